// Guesses where a table lies among titles and notes, for the hint of a file that is refused.
import { countFilled, filledWidth, type Grid, type GridRows, isFilled, type RawCell, SAMPLE_ROWS } from "./grid.ts";
import { likenessToData, namesColumns } from "./header.ts";
import { showOptions } from "./options.ts";

/** Indexes of rows. The body runs from `start` up to `end`. */
interface Table {
  header: number | undefined;
  start: number;
  end: number;
}

/** How many rows, such as rulers, may stand between a header and its body. */
const MAX_GAP = 3;

/** The width of the rows that hold the most cells, since notes can outnumber the rows of a wide table. */
function mainWidth(rows: RawCell[][]): number {
  const cells = new Map<number, number>();
  for (const { length } of rows) cells.set(length, (cells.get(length) ?? 0) + length);
  return [...cells].sort(([a, inA], [b, inB]) => inB - inA || b - a)[0]?.[0] ?? 0;
}

export function findTable(rows: RawCell[][]): Table | undefined {
  const width = mainWidth(rows);
  const fullest = rows.reduce((most, row) => Math.max(most, row.length === width ? countFilled(row) : 0), 0);
  const least = Math.min(fullest, fullest > 4 ? 3 : 2);
  const last = rows.findLast((row) => row.length === width && countFilled(row) >= least) ?? [];
  // Some rows may have a separator at their end, and others none.
  const fits = (row: RawCell[]): boolean =>
    row.length === width ||
    (Math.abs(row.length - width) === 1 &&
      countFilled(row) >= least &&
      filledWidth(row) <= width &&
      !isFilled(last[row.length]));
  const end = rows.findLastIndex((row) => fits(row) && countFilled(row) >= least) + 1;
  const first = rows.findLastIndex((row, index) => index < end && !fits(row)) + 1;
  const names = (index: number): boolean =>
    namesColumns(rows[index] as RawCell[], rows.slice(Math.max(index + 1, first), Math.min(end, index + SAMPLE_ROWS)));
  const indexes = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, index) => from + index);
  const filled = (index: number): number => countFilled(rows[index] as RawCell[]);
  const candidates = indexes(Math.max(first - MAX_GAP - 1, 0), Math.min(end, first + SAMPLE_ROWS)).filter(
    (index) => fits(rows[index] as RawCell[]) && filled(index) >= fullest * 0.75,
  );
  const top = candidates.find((index) => index >= first);
  if (top === undefined) return undefined;
  const isData = likenessToData(rows[top] as RawCell[], rows.slice(top + 1, end)) !== undefined;
  const naming = candidates.filter((index) => (isData ? index < first : index >= first) && names(index));
  const header = naming.sort((one, other) => filled(other) - filled(one))[0] ?? (isData ? undefined : top);
  const start = header === undefined ? top : Math.max(header + 1, first);
  // With several rows of the same shape above, what lies between is a broken row or the start of a second table.
  const above = rows.slice(0, first).filter((row, index) => index !== header && fits(row)).length;
  const isAlone = above === 0 || (above * 2 < first && above * 4 <= end - first);
  return isAlone && start < end ? { header, start, end } : undefined;
}

/** For a table whose rows differ in width, below lines that are narrower than its header. */
function raggedHint(grid: Grid, { header = [], rows }: GridRows): string {
  const sample = rows.slice(0, SAMPLE_ROWS);
  const widest = Math.max(...sample.map(filledWidth));
  const at = sample.findIndex((row) => filledWidth(row) === widest);
  const names = sample[at];
  if (!names || widest <= header.length || !namesColumns(names, sample.slice(at + 1))) return "";
  const line = grid.lineOf(names);
  return `If line ${line} is the header, pass ${showOptions({ header: line, ragged: true })}. `;
}

/** The start of a hint: the options that cut the table out of the text around it, unless they are in force. */
export function layoutHint(grid: Grid, layout: GridRows): string {
  const table = findTable(grid.rows);
  if (!table) return raggedHint(grid, layout);
  const { header, start, end } = table;
  const names = header === undefined ? undefined : grid.rows[header];
  const [first, last] = [grid.rows[start], grid.rows[end - 1]] as [RawCell[], RawCell[]];
  if (names === layout.header && first === layout.rows[0] && last === layout.rows.at(-1)) return "";
  const options = showOptions({
    header: names ? grid.lineOf(names) : false,
    skip: start - (header ?? -1) - 1 || undefined,
    footer: grid.rows.length - end || undefined,
  });
  return `If the table is lines ${grid.lineOf(names ?? first)} to ${grid.lineOf(last)}, pass ${options}. `;
}
