// Finds the self-checking forms in TeX source, and the plain forms that may give the same page in their place.
import { endingAfter, startsWithLetter } from "../control-word.ts";

const END_IF = String.raw`\\fi\\unexpanded\{\}`;
const around = (inner: string): string => String.raw`(?:[^{}\n]|\{${inner}\})*`;
const GROUPS = around(around(around(String.raw`[^{}\n]*`)));
const SIGN = String.raw`\\relax|\\ensuremath\{-\}`;

/** Each kind of form. They also match what earlier releases wrote, which a co-author's copy may still hold. */
const KINDS = {
  number: String.raw`\\empty\\ifx\\,\\relax (?<bare>[-+<\d.e]+)\\else (?<typeset>.+?)${END_IF}`,
  amount: String.raw`(?:${SIGN})\{(?=[^\s\d]{0,30}\d[\d.]*(?:\{,\}|\\mbox|\\%~|[~’]|\.\d{3}))${GROUPS}\}`,
  power: String.raw`\\csname\\ifdefined\\texorpdfstring texorpdfstring\\else @firstoftwo\\fi\\endcsname\{(?<page>${GROUPS})\}\{(?:e-?\d+|±|p [=<] [^{}]*)\}`,
  character: String.raw`\\empty\\ifcase0\\if[^\n]{0,400}?\\ifincsname (?<sign>.)\\else (?<drawn>.*?)${END_IF}\}\}\\else .${END_IF}`,
  quote: String.raw`\\ifcsname\\csname cf@encoding\\endcsname\\string\\textquotedbl\\endcsname.+?\\fi\{\}`,
};

export const SELF_CHECKING = new RegExp(
  Object.entries(KINDS)
    .map(([kind, pattern]) => `(?<${kind}>${pattern})`)
    .join("|"),
  "gu",
);

const POWER = new RegExp(KINDS.power, "gu");
const WRAPPED = /^(?:\\relax|(\\ensuremath\{-\}))\{(.*)\}$/;

/** How many plain forms each self-checking one has. */
export const STYLES = 3;

const inText = (source: string): string =>
  source
    .replace(new RegExp(String.raw`\\ensuremath\{(${GROUPS})\}|\{,\}`, "g"), (_, maths) => (maths ? `$${maths}$` : ","))
    .replaceAll("\\mbox{\\hspace{.1667em}}", "\\,");

/** The forms for running text, for a package that parses it or a font that has it, and for text or maths. */
function plainForms({ 0: form, groups = {} }: RegExpExecArray): string[] {
  const { bare, typeset = form, sign, drawn, quote } = groups;
  if (quote) return Array(STYLES).fill("\\textquotedbl{}");
  const anywhere = drawn ?? typeset.replace(WRAPPED, "$1$2").replace(POWER, "$<page>");
  return [inText(anywhere), bare ?? sign ?? anywhere, anywhere];
}

/**
 * `styleOf` picks one of the plain forms by its index, or nothing to keep the check. Forms of one kind after one
 * command share a `group`, since what is right for one of them is most likely right for all.
 */
export function withoutChecks(text: string, styleOf: (group: string) => number | undefined): string {
  let [result, done, command] = ["", 0, ""];
  for (const match of text.matchAll(SELF_CHECKING)) {
    const before = text.slice(done, match.index);
    command = /\\([a-zA-Z@]+)[^\\]*$/.exec(before)?.[1] ?? command;
    const style = styleOf(`${Object.keys(KINDS).find((kind) => match.groups?.[kind])} ${command}`);
    const form = style === undefined ? match[0] : (plainForms(match)[style] as string);
    const joins = endingAfter("other", before) === "word" && startsWithLetter(form);
    result += before + (joins ? "{}" : "") + form;
    done = match.index + match[0].length;
  }
  return result + text.slice(done);
}
