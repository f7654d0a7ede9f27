// A value whose TeX depends on its place travels in the output as its data, between two of Unicode's noncharacters.
// It gets its form when the text before it is known. Code never sees these marks: a string has the self-checking form.
import { endingAfter, startsWithLetter } from "../control-word.ts";
import { anywhere, type Destination } from "./destination.ts";
import { dependsOnPlace, escapeTeX, formOfText } from "./escape-tex.ts";
import {
  formOfAnchors,
  formOfCarry,
  formOfClosing,
  formOfDefinitions,
  formOfNeeds,
  formOfOpening,
  formOfPlacement,
  formOfShorthands,
} from "./frames.ts";
import { formOfNumber } from "./numbers.ts";

/** Each kind of value, with the function that writes it. Its data must be JSON. */
const FORMS = {
  text: formOfText,
  number: formOfNumber,
  needs: formOfNeeds,
  opening: formOfOpening,
  closing: formOfClosing,
  placement: formOfPlacement,
  shorthands: formOfShorthands,
  definitions: formOfDefinitions,
  carry: formOfCarry,
  anchors: formOfAnchors,
};

type ValueKind = keyof typeof FORMS;

const [OPEN, CLOSE] = ["\ufdd3", "\ufdd4"];
const DEFERRED = /(\ufdd3\[[^\ufdd3\ufdd4]*\ufdd4)/;

export const defer = <Kind extends ValueKind>(kind: Kind, data: Parameters<(typeof FORMS)[Kind]>[0]): string =>
  `${OPEN}${JSON.stringify([kind, data])}${CLOSE}`;

/** Whether a deferred value is words or a number, whose form opens nothing and leaves no command waiting. */
export const isPhrase = (deferred: string): boolean => /^.\["(text|number)"/.test(deferred);

/** The bare number that `text` defers, or else the text. */
export const numberIn = (text: string): string =>
  /^\ufdd3\["number",\["[^"]*","([^"]*)"\]\]\ufdd4$/.exec(text)?.[1] ?? text;

/** As `escapeTeX`, but with the form left open where the place matters. */
export function deferText(text: string): string {
  if (!dependsOnPlace(text)) return text;
  // A captured text may hold the marks of `layout`, which must stay in the output.
  return /[\ufdd0-\ufdef]/.test(text) ? escapeTeX(text) : defer("text", text);
}

/** The items with an odd index are the deferred values. */
export const splitDeferred = (text: string): string[] => (text.includes(OPEN) ? text.split(DEFERRED) : [text]);

/** `before` is the end of the text that it follows. */
export function formOf(deferred: string, to: Destination, before: string): string {
  let form: string;
  try {
    const [kind, data]: [ValueKind, never] = JSON.parse(deferred.slice(1, -1));
    form = Object.hasOwn(FORMS, kind) ? FORMS[kind](data, to) : deferred;
  } catch (error) {
    // Unescaped data may hold anything, even what looks like a mark.
    if (error instanceof SyntaxError || error instanceof TypeError) return deferred;
    throw error;
  }
  const mayJoin = to.mode !== "verbatim" && to.mode !== "address" && endingAfter("other", before) === "word";
  return mayJoin && startsWithLetter(form) ? `{}${form}` : form;
}

/** The text with the self-checking form of each deferred value. */
export function withoutDeferred(text: string): string {
  if (!text.includes(OPEN)) return text;
  const [pieces, to] = [splitDeferred(text), anywhere()];
  for (let index = 1; index < pieces.length; index += 2)
    pieces[index] = formOf(pieces[index] as string, to, pieces[index - 1] as string);
  return pieces.join("");
}
