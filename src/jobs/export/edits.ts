// Optional edits to the files of a tree. Texts have one character for each byte, so that any encoding survives them.
import { decode, encodeLike } from "../../base/encoding.ts";
import { readBytes } from "../../base/files.ts";
import type { Syntax } from "../../template/syntax.ts";
import { Dialect } from "../../tex/syntax/dialect.ts";
import { TexLexer } from "../../tex/syntax/lexer.ts";
import type { Choice } from "./checks.ts";
import { PACKAGE, type TreeEntry } from "./entries.ts";
import { keptPlain } from "./plain.ts";
import type { Tree } from "./tree.ts";

/** Enough to find three edits that fail among a thousand. */
export const MAX_TRIALS = 64;

export interface TreeEdit {
  start: number;
  end: number;
  text(form: number, choose: Choice): string;
}

export const textOf = ({ content, origin }: TreeEntry): string => (content ?? readBytes(origin)).toString("latin1");

export const changeName = (file: string, { start, end }: TreeEdit): string => `${start}-${end} ${file}`;

/** The text of `file` with the chosen edits. One that starts inside another is passed over. */
export function edited(file: string, text: string, edits: TreeEdit[], choose: Choice): string {
  let [result, done] = ["", 0];
  for (const edit of edits.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    const form = choose(changeName(file, edit));
    if (form === undefined || edit.start < done) continue;
    result += text.slice(done, edit.start) + edit.text(form, choose);
    done = edit.end;
  }
  return result + text.slice(done);
}

/** An edit may have moved or removed the comment that keeps a file from being a template under `syntaxes`. */
export function withText(entry: TreeEntry, text: string, syntaxes: Syntax[]): TreeEntry {
  const content = Buffer.from(text, "latin1");
  if (PACKAGE.test(entry.origin)) return { ...entry, content };
  const decoded = decode(content);
  const plain = keptPlain({ file: entry.origin, text: decoded.text }, syntaxes);
  return { ...entry, content: plain === decoded.text ? content : encodeLike(plain, decoded) };
}

/** Gives lexers that know the listings which any file of the tree declares. */
export function lexersFor({ files }: Tree): (text: string) => TexLexer {
  const dialect = new Dialect();
  for (const entry of files.values()) if (entry.content) Array.from(new TexLexer(dialect, []).push(textOf(entry)));
  return (text) => new TexLexer(dialect.forLexing()).push(text);
}

/** Where the line starts, if only blanks stand before `offset` in it. */
export function blankLineStart(text: string, offset: number): number | undefined {
  let start = offset;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return start === 0 || /[\r\n]/.test(text.charAt(start - 1)) ? start : undefined;
}

const BLANK_REST = /[ \t]*(\r\n|\r|\n|$)/y;

/** Where the next line starts, if only blanks follow `offset` in this one. */
export function blankLineEnd(text: string, offset: number): number | undefined {
  BLANK_REST.lastIndex = offset;
  return BLANK_REST.test(text) ? BLANK_REST.lastIndex : undefined;
}
