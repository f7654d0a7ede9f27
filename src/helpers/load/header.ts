// Finds the row that names the columns.
import { EjstexError } from "../../base/error.ts";
import { firstIndex } from "../../base/span-map.ts";
import { undress } from "./amounts.ts";
import { looksLikeDate } from "./dates.ts";
import { countFilled, type Grid, isFilled, type RawCell, SAMPLE_ROWS, textOf } from "./grid.ts";
import { isNumeral, PLACEHOLDER } from "./numbers.ts";

type Kind = "year" | "number" | "date" | "text";

function kindOf(cell: RawCell): Kind | undefined {
  const text = textOf(cell);
  if (text === "" || PLACEHOLDER.test(text.length > 1 ? text : text.replace(/x/i, "y"))) return undefined;
  if (/^(?:1[89]|20)\d\d$/.test(text)) return "year";
  return looksLikeDate(text) ? "date" : undress(text) ? "number" : "text";
}

/** Whether a cell is a number, an amount or a date. */
export const isFigure = (cell: RawCell): boolean => (kindOf(cell) ?? "text") !== "text";

/** The kind of each filled cell of `row`, with that of most cells under it. */
function kindsAbove(row: RawCell[], rows: RawCell[][]): [top: Kind, below: Kind | undefined][] {
  const sample = rows.slice(0, SAMPLE_ROWS / 2);
  return row.flatMap((cell, at) => {
    const top = kindOf(cell);
    if (!top) return [];
    const kinds = sample.flatMap((other) => kindOf(other[at]) ?? []);
    const share = (...wanted: Kind[]): number => kinds.filter((kind) => wanted.includes(kind)).length / kinds.length;
    const below = (["year", "date", "text"] as const).find((kind) => share(kind) > 0.5);
    return [[top, below ?? (share("year", "number") > 0.5 ? "number" : undefined)]];
  });
}

/** Whether `row` has words above the numbers and dates of `rows`, as only a header has. */
export function namesColumns(row: RawCell[], rows: RawCell[][]): boolean {
  const tops = kindsAbove(row, rows).filter(([, below]) => below && below !== "text");
  return (
    tops.some(([top]) => top === "text") &&
    tops.every(([top, below]) => top === "text" || (top !== below && top !== "number"))
  );
}

/** How surely `row` is the first of `rows` and not their header, which may name columns by years, dates or doses. */
export function likenessToData(row: RawCell[], rows: RawCell[][]): "certain" | "likely" | undefined {
  const kinds = kindsAbove(row, rows);
  const count = (kind: Kind): number => kinds.filter(([top]) => top === kind).length;
  const has = (top: Kind, ...below: Kind[]): boolean =>
    kinds.some((pair) => pair[0] === top && below.includes(pair[1] as Kind));
  if (count("number") > 0 && row.every((cell) => !isFilled(cell) || isNumeral(textOf(cell)))) return "certain";
  const isHeaded = has("text", "number", "year", "date") || has("date", "number", "year");
  if (has("date", "date") && count("number") > 0) return isHeaded ? "likely" : "certain";
  if (isHeaded) return undefined;
  if (has("date", "date") || has("year", "year") || count("number") > 0) return "likely";
  // One year alone may be an amount, as in `Rent,2000`.
  return count("year") === 1 && has("year", "number") ? "likely" : undefined;
}

/** The number of rows at the top that hold one cell each, above a wider table. */
export function countTitles(rows: RawCell[][]): number {
  const sample = rows.slice(0, SAMPLE_ROWS);
  const first = sample.findIndex((row) => countFilled(row) > 1);
  if (first <= 0) return 0;
  // pandas and R leave the first of two columns unnamed.
  const above = sample[first - 1] as RawCell[];
  return sample[first]?.length === 2 && isFilled(above[1]) ? first - 1 : first;
}

/** The index of the row that starts on this line. */
export function rowAtLine(grid: Grid, line: number): number {
  const rows = grid.rows.slice(0, line);
  const at = firstIndex(rows, (row) => grid.lineOf(row) >= line);
  if (rows[at] && grid.lineOf(rows[at]) === line) return at;
  throw new EjstexError(`the option "header" of load() names line ${line}, where no row starts`, {
    hint: "Count the file's lines from 1, with the empty ones.",
  });
}
