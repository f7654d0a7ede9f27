// Whether one opening tag shows that its file is a template. Code that parses is not enough: it must do something.
import { EjstexError } from "../../base/error.ts";
import type { Setting } from "../setting.ts";
import { DEFAULT_SYNTAX, type Syntax } from "../syntax.ts";
import { compileJavaScript } from "./compile.ts";
import { ASSIGNMENT, outlineOf } from "./outline.ts";

/** A `doubtful` tag counts only if the whole file compiles. */
export type Evidence = "sure" | "doubtful" | "none";

export interface Tag {
  kind: "code" | "output" | "comment";
  setting: Setting;
  /** Whether TeX would print it as it is. */
  isListed: boolean;
  /** A little of the text before the tag, and after it and its sign. */
  before: string;
  after: string;
  /** What it encloses, if it is closed. */
  code: string | undefined;
  /** Whether it starts a line, and its closing tag ends one. */
  fillsLines: boolean;
  /** Whether an earlier file of the document was a template, whose names this one may use. */
  followsTemplate: boolean;
}

/** Starts that no type, set or signal has. They count even if a typo follows. */
const STATEMENT_START =
  /^\s*((const|let|var)\s+([\w$]+|[[{][^=\r\n]*[\]}])\s*=|for\s*\(\s*(const|let|var)\s|print(ln)?\(|function\s+[\w$]+\(|import\s.*\sfrom\s*["'])/;
const KEYWORD =
  / (?<!\. )(const|let|var|function|class|enum|interface|import|if|for|while|switch|try|throw|return|await|=>|print|println) | type [\w$]+ [=<] /;
const GLOBAL_USE = new RegExp(
  ` (?<!\\. )(${[
    "(asset|cached|capture|escape|include|load|macro|num|plot|random|raw|require|sh|sprintf|table|setTimeout) \\(",
    "(console|globalThis|job|layout|Object|process|random|vars) \\.",
    "[\\w$]+ `",
  ].join("|")}) `,
);
const CALL = /[\w$)\]] \( /;
const EXPRESSION_START = /^[ \t]*[\w(["'`]/;
/** As in `<:= x : >` and `<:= x %>`. */
const MISTYPED_CLOSER = /^[^\r\n\\$]+?(: +|[ %;])>/;
const OPERAND_END = /(?<![\\\w])\w+[ \t]*$|[)\]}'][ \t]*$/;
const LINE_END = /[\r\n]/;

export function compiles(text: string, syntax: Syntax): boolean {
  try {
    compileJavaScript({ file: "", text }, syntax);
    return true;
  } catch (error) {
    if (error instanceof EjstexError) return false;
    throw error;
  }
}

const parses = (fragment: string): boolean => compiles(`<:${fragment}\n:>`, DEFAULT_SYNTAX);

/** `$S <: T$, $T :> S$` encloses `T$, $T`, which happens to parse. */
const holdsTeX = (tokens: string, setting: Setting): boolean =>
  tokens.includes("\\") || (setting !== "prose" && /\$(?![a-zA-Z_])|\w\$/.test(tokens));

/** As in a grammar's `'<:' | ':>'`. */
const isInQuotes = ({ before, after }: Tag): boolean => /^["']/.test(after) && before.at(-1) === after[0];

function isOutput(tag: Tag): boolean {
  const { setting, before, after, code, followsTemplate } = tag;
  if (setting === "prose") return true;
  const startsWell = EXPRESSION_START.test(after) && !isInQuotes(tag);
  if (code !== undefined && !isInQuotes(tag) && !holdsTeX(outlineOf(code).tokens, setting)) {
    if ((startsWell && !LINE_END.test(code)) || tag.fillsLines || parses(`=${code}`)) return true;
  }
  if (!startsWell) return false;
  // An operator has an operand before it.
  return MISTYPED_CLOSER.test(after) || (setting !== "quoted" && (followsTemplate || !OPERAND_END.test(before)));
}

function weighComment({ setting, code, fillsLines, isListed }: Tag): Evidence {
  // J has the verbs `<:#` and `:>`.
  if (code === undefined || isListed) return "none";
  const isOneLine = !LINE_END.test(code);
  if (fillsLines || /^\s/.test(code) || (setting === "prose" && isOneLine)) return "sure";
  // As in a definition's `#1<:#2`, and OCaml's `(x : 'a <:#shape)`.
  const isOperator = /^\d|^[^(]*\)/.test(code) || (setting === "quoted" && !isOneLine);
  return setting !== "prose" && isOperator ? "none" : "doubtful";
}

function weighCode({ setting, before, after, code, fillsLines, followsTemplate }: Tag): Evidence {
  const isProse = setting === "prose";
  if (STATEMENT_START.test(after) && (isProse || code !== undefined)) return "sure";
  if (code === undefined) return "none";
  const { tokens, completion } = outlineOf(code);
  if (holdsTeX(tokens, setting)) return "none";
  if (fillsLines && (isProse || (followsTemplate && setting === "unknown"))) return "sure";
  // It may hold a JavaScript comment, or be there for its `-:>`.
  if (tokens === " ") return code.trim() !== "" || (isProse && after[code.length] === "-") ? "doubtful" : "none";
  if (setting !== "quoted" && /^ +=+ *\w[^\r\n]*$/.test(code)) return "sure";
  const isEvident = KEYWORD.test(tokens) || GLOBAL_USE.test(tokens);
  const mayAct = CALL.test(tokens) || ASSIGNMENT.test(tokens);
  const counts = isEvident || (mayAct ? isProse || followsTemplate : isProse && followsTemplate);
  if (!counts || !parses(` ${code}\n${completion}`)) return "none";
  const mayBeListing = setting === "quoted" || (setting === "unknown" && OPERAND_END.test(before));
  return isEvident || (mayAct && !mayBeListing) ? "sure" : "doubtful";
}

export function weigh(tag: Tag): Evidence {
  if (tag.kind === "output") return isOutput(tag) ? "sure" : "none";
  return tag.kind === "code" ? weighCode(tag) : weighComment(tag);
}
