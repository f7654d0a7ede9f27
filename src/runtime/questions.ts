// What a run asks TeX, and how a helper gets the answer.
import type { Place } from "../base/error.ts";
import { optionalContext } from "./context.ts";

export const KINDS = ["length", "counter", "macro", "page", "ref", "measure"] as const;
export type Kind = (typeof KINDS)[number];

export interface Question extends Place {
  kind: Kind;
  /** A name, or the TeX to measure. */
  subject: string;
  /** It tells the same question in another run: the kind, how many like it came before, and the subject. */
  key: string;
  /** A helper asks for its own use, so the answer cannot make the author's code fail. */
  isInternal?: boolean;
}

/** As TeX wrote them, by key. `null` says that TeX knows no such name. */
export type Answers = Record<string, string | null>;

/** Records a question at the place that the output has reached. */
export type Asker = (kind: Kind, subject: string, isInternal?: boolean) => Answer;

/** Goes to the console at the first question: what follows there may rest on a wrong answer. */
export const CONSOLE_MARK = "\ufdd2";

export interface Answer {
  text: string | null;
  /** TeX has not answered yet. The code will run again, so costly work can wait. */
  isStandIn: boolean;
}

/** Values of the usual size, on which code and TeX are least likely to fail. */
export const standIns: Record<Kind, (subject: string) => string> = {
  length: (name) => (/height|vsize|goal/.test(name) ? "550" : /width|hsize/.test(name) ? "345" : "12"),
  counter: () => "1",
  macro: (name) => (name === "f@size" ? "10" : "1"),
  page: () => "1",
  ref: () => "1\n1",
  measure: (source) => `${Math.min(5 * source.length, 100)} 7 2`,
};

/** Nothing where there is no LaTeX to ask. */
export function ask(kind: Kind, subject: string, isInternal?: boolean): Answer | undefined {
  const context = optionalContext();
  if (context?.run.ask) context.onUncacheable?.("asks `layout`", "Ask first, and put the answer in the key.");
  return context?.run.ask?.(kind, subject, isInternal);
}
