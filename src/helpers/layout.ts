import { EjstexError } from "../base/error.ts";
import { show } from "../runtime/arguments.ts";
import { requireContext } from "../runtime/context.ts";
import { escapeTeX } from "../runtime/forms/escape-tex.ts";
import { withoutMarks } from "../runtime/marks.ts";
import { Markup } from "../runtime/markup.ts";
import { ask, type Kind } from "../runtime/questions.ts";
import { stringify } from "../runtime/value.ts";

/** What TeX knows at the place of the call. Sizes are in TeX's points, of which 72.27 make an inch. */
export interface Layout {
  /** A length, such as `"linewidth"`, without its stretch and shrink. */
  length(name: string): number;
  counter(name: string): number;
  /** What a macro without arguments stands for. */
  macro(name: string): string | Markup;
  /** The number of the page on which this place is printed. */
  page(): number;
  /** As `\ref` and `\pageref` print them. */
  ref(label: string): { number: string | Markup; page: string | Markup };
  /** The size of text, or of TeX made by `tex`, set on one line. */
  measure(material: unknown): { width: number; height: number; depth: number };
}

const unknown: Partial<Record<Kind, (name: string) => [message: string, hint: string]>> = {
  length: (name) => [
    `TeX has no length \\${name} at this place`,
    "Check the spelling, and ask after its \\newlength. For a size that a macro holds, use layout.macro().",
  ],
  counter: (name) => [
    `TeX has no counter "${name}" at this place`,
    "Check the spelling, and ask after its \\newcounter.",
  ],
  macro: (name) => [
    `TeX has no macro \\${name} without arguments at this place`,
    "Check the spelling, and ask after its definition. For a length, use layout.length().",
  ],
  ref: (name) => [`the document has no label "${name}"`, `Check the spelling, or add \\label{${name}}.`],
};

function answerTo(kind: Kind, subject: string): string {
  const { engine } = requireContext(`layout.${kind}()`).run.job;
  const answer = ask(kind, subject);
  if (!answer && engine !== null) {
    const hint = "Build the document with pdflatex, xelatex or lualatex.";
    throw new EjstexError(`layout.${kind}() needs LaTeX, and the engine is ${engine}`, { hint });
  }
  if (!answer) {
    const hint = "Build the document with pdflatex. For its text with the answers written in, use `ejstex export`.";
    throw new EjstexError(`layout.${kind}() has no answer: only text is rendered, so there is no TeX to ask`, { hint });
  }
  if (answer.text !== null) return answer.text;
  const [message = "", hint] = unknown[kind]?.(subject) ?? [];
  throw new EjstexError(message, { hint });
}

function named(kind: Kind, given: unknown, example: string): string {
  const name = typeof given === "string" || given instanceof String ? String(given) : "";
  if (kind === "ref" ? /^[^\0-\x1f]+$/.test(name) : /^\\?[\w@:*.-]+$/.test(name))
    return answerTo(kind, name.replace(/^\\/, ""));
  throw new EjstexError(`layout.${kind}() needs a name, not ${show(given)}`, {
    hint: `Write it without a backslash, as in layout.${kind}("${example}").`,
  });
}

/** A string where text and TeX are the same, so that `===` works on it. */
const asTeX = (source: string): string | Markup => (escapeTeX(source) === source ? source : new Markup(source));

/** TeX reads it within a line of the document, whose number must not move. */
function onOneLine(material: unknown): string {
  const source = withoutMarks(stringify(material, "the argument of layout.measure()", escapeTeX))
    .replace(/\\[^\r\n]|%.*(?:\r\n?|\n)?[ \t]*/g, (found) => (found[0] === "%" ? " \0" : found))
    .replace(/(\\[a-zA-Z@]+ )\0| \0/g, "$1")
    .replace(/(?:[ \t]*(?:\r\n|\r(?!\n)|\n)){2,}/g, "\\par ")
    .replace(/[\r\n]+/g, " ");
  let depth = 0;
  for (const [sign] of source.matchAll(/\\.?|[{}]/g)) {
    depth += sign === "{" ? 1 : sign === "}" ? -1 : 0;
    if (depth < 0 || sign === "\\") depth = Number.NaN;
  }
  if (depth === 0) return source;
  throw new EjstexError("the braces of the TeX in layout.measure() do not match", { hint: "Close each { with a }." });
}

export const layout: Layout = {
  length: (name) => Number.parseFloat(named("length", name, "linewidth")),
  counter: (name) => Number(named("counter", name, "section")),
  macro: (name) => asTeX(named("macro", name, "thesection")),
  page: () => Number(answerTo("page", "")),
  ref(label) {
    const [number = "", page = ""] = named("ref", label, "sec:end").split("\n");
    return { number: asTeX(number), page: asTeX(page) };
  },
  measure(material) {
    const [width = 0, height = 0, depth = 0] = answerTo("measure", onOneLine(material))
      .split(" ")
      .map(Number.parseFloat);
    return { width, height, depth };
  },
};
