import { aBoolean, isRecord, printable, type Rule } from "../../runtime/arguments.ts";
import { type CaptionOptions, captionRules } from "../../runtime/float.ts";
import { numRules } from "../num.ts";
import type { CellFormat } from "./cells.ts";
import type { ColumnList, PerColumn, TableRow } from "./columns.ts";

export interface TableOptions<R = TableRow> extends CaptionOptions {
  /** The keys to print, or the indexes if the rows are arrays. Default: all. */
  columns?: ColumnList;
  /** Default: the keys of objects, and none for arrays. */
  headers?: PerColumn<unknown> | false;
  /** Titles above the headers, each with the neighbouring columns that it covers. */
  spans?: Readonly<Record<string, ColumnList>> | ReadonlyMap<unknown, ColumnList>;
  /** A letter for each column, such as `"lrr"`, or column types such as `p{4cm}`. Default: numbers right, text left. */
  align?: string | PerColumn<string>;
  formats?: PerColumn<CellFormat<R>>;
  /** The decimals of each column that has fractions, unless its format says otherwise. */
  digits?: number;
  /** The locale of each column, unless its format says otherwise. */
  locale?: string;
  /** The columns to add up in a last row; `true` for all that hold only numbers. */
  totals?: boolean | ColumnList;
  /** The text in the first column of that row, unless it holds a sum. Default: `Total`. */
  totalsLabel?: unknown;
  /** The column whose values sort the rows into groups, each under a heading. */
  groupBy?: string | number;
  /** The columns to add up under each group; `true` for those of `totals`, or else all that hold only numbers. */
  subtotals?: boolean | ColumnList;
  /** Default: `Subtotal`. */
  subtotalsLabel?: unknown;
  /** A note under the table, or an array of them. */
  notes?: unknown;
  /** The columns whose text runs over several lines; `true` for all with long text. */
  wrap?: boolean | ColumnList;
  /** Shrinks a table that is wider than the line. */
  fit?: boolean;
  /** Lets the table run over pages, with its head on each. */
  long?: boolean;
  /** The columns whose running sums end each page and start the next; `true` as for `subtotals`. It implies `long`. */
  carry?: boolean | ColumnList;
  /** For the foot and for the head. Default: `Carried forward` and `Brought forward`. */
  carryLabels?: readonly [unknown, unknown];
}

const isPerColumn = (value: unknown): boolean => Array.isArray(value) || isRecord(value);
const someColumns: Rule = [
  "true, or an array of columns",
  (value) => typeof value === "boolean" || Array.isArray(value),
];

export const rules: Record<keyof TableOptions, Rule> = {
  columns: ["an array of keys", Array.isArray],
  headers: ["an array, an object or false", (value) => value === false || isPerColumn(value)],
  spans: [
    'an object of titles and their columns, such as { Size: ["width", "height"] }',
    (value) =>
      (value instanceof Map || isRecord(value)) &&
      [...(value instanceof Map ? value.values() : Object.values(value))].every(
        (columns) => Array.isArray(columns) && columns.length > 0,
      ),
  ],
  align: [
    'one of l, c and r for each column, an array, or an object such as { note: "p{4cm}" }',
    (value) => (typeof value === "string" ? /^[lcr]+$/.test(value) : isPerColumn(value)),
  ],
  formats: ["an array, or an object such as { price: { digits: 2 } }", isPerColumn],
  digits: numRules.digits,
  locale: numRules.locale,
  totals: someColumns,
  totalsLabel: printable,
  groupBy: ["the key of one column", (value) => typeof value === "string" || typeof value === "number"],
  subtotals: someColumns,
  subtotalsLabel: printable,
  notes: printable,
  wrap: someColumns,
  fit: aBoolean,
  long: aBoolean,
  carry: someColumns,
  carryLabels: [
    "an array of two texts, for the foot and the head",
    (value) => Array.isArray(value) && value.length === 2,
  ],
  ...captionRules,
};
