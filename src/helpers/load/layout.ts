// Which rows of a grid are its header and its body.
import { findTable, layoutHint } from "./find-table.ts";
import { filledWidth, type Grid, type GridRows, isFilled, type RawCell, textOf } from "./grid.ts";
import { countTitles, likenessToData, rowAtLine } from "./header.ts";
import { isNumeral } from "./numbers.ts";
import { type LoadOptions, showOptions } from "./options.ts";

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

function checkHeader(grid: Grid, at: number, layout: GridRows): void {
  const row = grid.rows[at] as RawCell[];
  const likeness = likenessToData(row, layout.rows);
  const isBelowTitle = at > 0 && row.some((cell) => isNumeral(textOf(cell)) && !/^(?:19|20)\d\d$/.test(textOf(cell)));
  if (!likeness && !isBelowTitle) return;
  const table = findTable(grid.rows);
  const isElsewhere = table && table.header !== at && (at > 0 || table.start > 0 || table.end < grid.rows.length);
  const none = showOptions({ header: false, skip: at || undefined });
  const isSplit = at > 0 && grid.kind === "separator" && row.length === 2 && /^[-+]?[\d.]+,\d+$/.test(row.join());
  const hint =
    (isElsewhere ? layoutHint(grid, layout) : `Pass ${none} if no line names the columns; "columns" can name them. `) +
    `If this line does name them, pass { header: ${grid.lineOf(row)} }.` +
    (isSplit ? ' For one column with decimal commas, pass { separator: ";" }.' : "");
  if (likeness === "certain" || isBelowTitle)
    throw grid.fault(row, "this line should name the columns, but it holds numbers or dates", hint);
  grid.warn(row, "the first row was taken for the header, but it looks like the rows under it", hint);
}

/** A note under a table in a sheet is as wide as any row, and would be loaded as one. */
export function warnOfNotes(grid: Grid, { header, rows }: GridRows): void {
  const end = rows.findLastIndex((row) => filledWidth(row) > 1) + 1;
  const [last, note] = [rows[end - 1], rows[end]];
  if (!header || !last || !note || !isFilled(note[0])) return;
  const isApart = grid.lineOf(note) > grid.lineOf(last) + 1;
  if (!isApart && !/^\p{L}+ ?:|^[*©_(]/u.test(textOf(note[0]))) return;
  const hint = `Pass { footer: ${rows.length - end} } to leave out the notes, or { footer: 0 } to keep all.`;
  grid.warn(note, "a line that looks like a note under the table was loaded as a row", hint);
}

/** `grid` has at least one row. */
export function findLayout(grid: Grid, { header: line, skip = 0, footer = 0 }: LoadOptions): GridRows {
  const at = line === false ? -1 : line === undefined ? countTitles(grid.rows) : rowAtLine(grid, line);
  const count = grid.rows.length - at - 1;
  if (skip + footer > count) {
    const message = `"skip" and "footer" leave out ${counted(skip + footer, "row")}, but the table has ${count}`;
    throw grid.fault(grid.rows.at(-1) as RawCell[], message, "Count rows, without empty lines and comments.");
  }
  const layout = { header: grid.rows[at], rows: grid.rows.slice(at + 1 + skip, grid.rows.length - footer) };
  if (line === undefined) checkHeader(grid, at, layout);
  return layout;
}
