// A data file as text, and errors that point into it.
import { isUtf8 } from "node:buffer";
import { decode } from "../../base/encoding.ts";
import { EjstexError, type Problem, toProblem } from "../../base/error.ts";
import { findForeignText } from "./code-page.ts";

export interface DataFile {
  /** Absolute path. */
  file: string;
  bytes: Buffer;
  warn(warning: Problem): void;
}

export interface DataSource extends Omit<DataFile, "bytes"> {
  /** Every line end in it is `\n`. */
  text: string;
}

const EXCERPT_WIDTH = 160;

export function faultAt(source: DataSource, line: number, message: string, hint: string, column?: number): EjstexError {
  const whole = source.text.split("\n", line)[line - 1] ?? "";
  // Minified JSON is one line of any length. A column beyond the excerpt goes into the message.
  const isBeyond = column !== undefined && column > EXCERPT_WIDTH;
  const start = isBeyond ? column - EXCERPT_WIDTH / 2 : 0;
  return new EjstexError(isBeyond ? `${message}, at column ${column}` : message, {
    file: source.file,
    line,
    column: isBeyond ? undefined : column,
    excerpt: whole.slice(start, start + EXCERPT_WIDTH),
    hint,
  });
}

export function faultAtOffset(source: DataSource, offset: number, message: string, hint: string): EjstexError {
  const lines = source.text.slice(0, offset).split("\n");
  return faultAt(source, lines.length, message, hint, (lines.at(-1) as string).length + 1);
}

/** How deep lists and objects may lie in each other. The parsers, and most code that uses the data, are recursive. */
export const MAX_DEPTH = 500;

export function tooDeep(source: DataSource, offset?: number): EjstexError {
  const message = `the data is nested deeper than the limit of ${MAX_DEPTH} levels`;
  const hint = "Store it as a flat list, in which each item names its parent.";
  if (offset === undefined) return new EjstexError(message, { file: source.file, hint });
  return faultAtOffset(source, offset, message, hint);
}

export const quoted = (names: readonly unknown[]): string => names.map((name) => JSON.stringify(name)).join(", ");

/** Latin text in UTF-16 has a zero in every other byte, which no other text has. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 256);
  const hasZeros = (side: number): boolean =>
    start.filter((byte, at) => byte === 0 && at % 2 === side).length > start.length / 8;
  if (hasZeros(0) === hasZeros(1)) return undefined;
  return hasZeros(1) ? "utf-16le" : "utf-16be";
}

function checkCodePage(source: DataSource): void {
  const foreign = findForeignText(source.text);
  if (!foreign) return;
  const { offset, word, isCertain, guess } = foreign;
  const remedy = guess
    ? `pass { encoding: "${guess.encoding}" } if it should read "${guess.word}"`
    : 'name its encoding, as in { encoding: "windows-1250" } or "shift_jis"';
  const hint = `Save the file as UTF-8, or ${remedy}. If "${word}" is right, pass { encoding: "windows-1252" }.`;
  const message = `the text is not UTF-8, and "${word}" does not look like Windows-1252`;
  const fault = faultAtOffset(source, offset, message, hint);
  if (isCertain) throw fault;
  source.warn(toProblem(fault));
}

export function toSource({ file, bytes, warn }: DataFile, named: string | undefined): DataSource {
  const isUtf32 = bytes.length >= 4 && [0xfffe0000, 0x0000feff].includes(bytes.readUInt32BE(0));
  const decoded = isUtf32
    ? { text: (require("iconv-lite") as typeof import("iconv-lite")).decode(bytes, "utf-32"), encoding: "utf-32" }
    : decode(bytes, named ?? unmarkedUtf16(bytes));
  // DOS programs end a file with Ctrl-Z, and a second byte-order mark comes of saving twice.
  const source = { file, warn, text: decoded.text.replace(/\r+\n?/g, toLineEnds).replace(/^\ufeff+|\x1a\n?$/g, "") };
  const check = (offset: number, message: string, hint: string): void => {
    if (offset >= 0) throw faultAtOffset(source, offset, message, hint);
  };
  if (/^(?:PK\x03\x04|ÐÏ\x11à)/.test(source.text)) {
    const hint = 'If it is a workbook, save it as .xlsx, or pass { format: "xlsx" }.';
    throw new EjstexError("this is not a text file", { file, hint });
  }
  const zeroHint = 'Delete it, or name the encoding, as in { encoding: "utf-16le" }.';
  check(source.text.indexOf("\0"), "the text holds a zero byte", zeroHint);
  if (named === undefined && decoded.encoding === "windows-1252") {
    checkCodePage(source);
  } else if (named !== undefined && !(decoded.encoding === "utf-8" && isUtf8(bytes))) {
    const hint = 'Save the file as UTF-8, or name its encoding, as in { encoding: "windows-1252" } or "shift_jis".';
    check(source.text.indexOf("\ufffd"), `the text is not valid ${decoded.encoding}`, hint);
  }
  return source;
}

/** Python's csv module writes CR CR LF on Windows, for one line end; the old Mac OS wrote CR alone. */
function toLineEnds(run: string): string {
  return run.endsWith("\n") ? "\n" : "\n".repeat(run.length);
}
