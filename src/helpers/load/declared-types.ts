// Reads the columns that the option `types` names. A cell that is not of its column's type is an error.
import { undress } from "./amounts.ts";
import { type DateOrder, readDate } from "./dates.ts";
import { type Cell, cellFault, type Grid, type GridColumn, isFilled, type RawCell, textOf } from "./grid.ts";
import { INFINITY, PLACEHOLDER } from "./numbers.ts";
import { showOptions } from "./options.ts";

const FLAGS: Record<string, boolean> = Object.fromEntries([
  ...["true", "t", "yes", "y", "1"].map((word) => [word, true]),
  ...["false", "f", "no", "n", "0"].map((word) => [word, false]),
]);

export const isNumeric = ({ type }: GridColumn): boolean =>
  type === "number" || type === "percent" || type === "currency";

export function refuseCell(grid: Grid, column: GridColumn, at: number, wanted: string, remedy = "Correct it"): never {
  const cell = textOf(column.cells[at]);
  const hint = PLACEHOLDER.test(cell)
    ? `${remedy}, or pass ${showOptions({ missing: [cell] })} to make it null.`
    : `${remedy}, leave out its row if that is no data, or list it in \`missing\` if it means no value.${grid.layoutHint()}`;
  throw cellFault(grid, column, at, `is not ${wanted}`, hint);
}

/** The cells of a numeric column as plain numerals, whose decimal mark is still to be found. */
export function numeralsOf(column: GridColumn, grid: Grid): RawCell[] {
  const { type, cells } = column;
  let currency = "";
  return cells.map((cell, at) => {
    if (!isFilled(cell) || typeof cell === "number") return cell;
    if (type === "number" && INFINITY.test(textOf(cell))) return textOf(cell)[0] === "-" ? -Infinity : Infinity;
    const { numeral, unit } = undress(String(cell)) ?? refuseCell(grid, column, at, "a number");
    const actual = unit === "" ? "number" : unit === "%" ? "percent" : "currency";
    // Without its sign, 5 could be 5% or 500%.
    const isBare = actual === "number" && (type === "currency" || !/[1-9]/.test(numeral));
    if (actual !== type && !isBare) {
      const wanted = type === "percent" ? "a percentage with a % sign" : type === "number" ? "a plain number" : "money";
      refuseCell(grid, column, at, wanted, `Give the column the type "${actual}"`);
    }
    currency ||= unit;
    if (unit === "" || unit === currency) return numeral;
    const hint = `Use one currency in a column, or pass ${showOptions({ text: [column.name] })}.`;
    throw cellFault(grid, column, at, `is not in ${currency}, as the amounts above it are`, hint);
  });
}

/** A sheet already stores 12.5% as 0.125. */
export function toFractions({ cells }: GridColumn, numbers: (number | null)[]): Cell[] {
  return numbers.map((value, at) =>
    value && typeof cells[at] === "string" ? Number((value / 100).toPrecision(15)) : value,
  );
}

export function readFlags(column: GridColumn, grid: Grid): Cell[] {
  return column.cells.map((cell, at) => {
    if (!isFilled(cell)) return null;
    const word = textOf(cell).toLowerCase();
    return Object.hasOwn(FLAGS, word)
      ? (FLAGS[word] as boolean)
      : refuseCell(grid, column, at, "true, false, yes, no, 1 or 0");
  });
}

export function readDates(column: GridColumn, grid: Grid, order: DateOrder): Cell[] {
  const words: Record<string, string> = { d: "day", m: "month", y: "year" };
  const wanted = `a date in the order ${[...order].map((letter) => words[letter]).join(", ")}`;
  return column.cells.map((cell, at) => {
    if (!isFilled(cell)) return null;
    const date = readDate(textOf(cell), order);
    if (date) return date;
    const other = (["dmy", "mdy", "ymd"] as const).find((one) => readDate(textOf(cell), one));
    return refuseCell(grid, column, at, wanted, other && `Give the column the type "${other}"`);
  });
}
