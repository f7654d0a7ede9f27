// Cuts text into rows of cells.
import type { Options } from "csv-parse/sync";
import { codeOf } from "../../base/error.ts";
import { escapeRegExp } from "../../base/regexp.ts";
import { SAMPLE_ROWS } from "./grid.ts";

export const isQuoteError = (error: unknown): boolean => /^CSV_.*QUOTE/.test(codeOf(error) ?? "");

function parse(text: string, delimiter: string, extra: Options): string[][] {
  const csv: typeof import("csv-parse/sync") = require("csv-parse/sync");
  const options = { delimiter, record_delimiter: "\n", relax_column_count: true, skip_empty_lines: true, ...extra };
  // Trimming slows the parser, and most files have nothing to trim.
  const edge = `(?:^|$|${escapeRegExp(delimiter)})`;
  const blank = delimiter === "\t" ? " " : "[ \\t]";
  const trim = delimiter.trim() !== "" || delimiter === "\t";
  const settings = { ...options, trim: trim && new RegExp(`${blank}(?:(?<=${edge}.)|${edge})`, "m").test(text) };
  try {
    return csv.parse(text, settings);
  } catch (error) {
    // A quote inside a cell, as in `3.5" disk`, can only be itself.
    if (codeOf(error) !== "INVALID_OPENING_QUOTE") throw error;
    return csv.parse(text, { ...settings, relax_quotes: true });
  }
}

const commentOptions = (comment: string | undefined): Options => (comment ? { comment, comment_no_infix: true } : {});

/** The first rows, less those that are broken. */
export function sampleRows(text: string, separator: string, count = SAMPLE_ROWS): string[][] {
  return parse(text, separator, { to: count, skip_records_with_error: true });
}

/** The parser builds an error object for each row that is not as wide as its first, so titles are parsed apart. */
export function allRows(text: string, separator: string, comment: string | undefined): string[][] {
  let end = 0;
  const head = parse(text, separator, {
    ...commentOptions(comment),
    to: SAMPLE_ROWS,
    on_record(row, info) {
      end = info.bytes;
      return row;
    },
  });
  if (head.length < SAMPLE_ROWS) return head;
  return head.concat(parse(Buffer.from(text).toString("utf8", end), separator, commentOptions(comment)));
}

/** The lines on which the first `count` rows start, and after them the line that follows the last row that was read. */
export function startLines(text: string, separator: string, comment: string | undefined, count?: number): number[] {
  let ends: number[] = [];
  try {
    parse(text, separator, {
      ...commentOptions(comment),
      to: count,
      on_record(row, info) {
        // The parser starts again when it meets a quote inside a cell.
        if (info.lines <= (ends.at(-1) ?? 0)) ends = [];
        ends.push(info.lines);
        return row;
      },
    });
  } catch (error) {
    if (!isQuoteError(error)) throw error;
  }
  const lines = text.split("\n", ends.length === count ? ends.at(-1) : undefined);
  const isSkipped = (line = ""): boolean => line.trim() === "" || (!!comment && line.trimStart().startsWith(comment));
  return [0, ...ends].map((end, index) => {
    let line = end + 1;
    while (line < (ends[index] ?? lines.length) && isSkipped(lines[line - 1])) line++;
    return line;
  });
}

/** The cells of a line whose columns are parted by runs of blanks. They keep their quotes. */
export const splitAtBlanks = (line: string): string[] => line.match(/"[^"]*(?:""[^"]*)*"(?![^ \t])|[^ \t]+/g) ?? [];
