import { groups } from "d3-array";
import { EjstexError } from "../../base/error.ts";
import { checkOptions, isRecord, show } from "../../runtime/arguments.ts";
import { keysByKind } from "../../runtime/column-order.ts";
import { warn } from "../../runtime/context.ts";
import { withoutDeferred } from "../../runtime/forms/deferred.ts";
import type { Markup } from "../../runtime/markup.ts";
import { deferredSource, stringify } from "../../runtime/value.ts";
import { isNumber } from "../sum.ts";
import { Carry } from "./carry.ts";
import { type CellFormat, isSiunitx, TYPES_HINT, type Typesetter, typesetterFor } from "./cells.ts";
import { type Column, columnOf, keysOf, rowsOf, settingsOf, type TableRow } from "./columns.ts";
import { framed } from "./frame.ts";
import { spanLines } from "./head.ts";
import { rules, type TableOptions } from "./options.ts";
import { spanCell } from "./span-cell.ts";
import { summedColumns, sumsOf } from "./totals.ts";
import { wrappingOf } from "./wrap.ts";

export type { CellFormat, TableOptions };

interface Printed extends Column {
  type: string;
  typeset: Typesetter;
}

/** The cells of a row, or a line of TeX such as a rule. */
type Line = string[] | string;

function alignmentOf({ key, values }: Column, given: unknown, hasNumberFormat: boolean): string {
  if (given === undefined) return hasNumberFormat || values.some(isNumber) ? "r" : "l";
  const type = stringify(given, `the alignment of column "${key}"`);
  // One letter may be a type of the author's own, but a word is a mistake that TeX would answer with many errors.
  if (!/^(?:[a-z]{2,}|)$/i.test(type)) return type;
  throw new EjstexError(`table() cannot align column "${key}" as ${show(type)}`, {
    hint: 'Use "l", "c", "r", or a column type such as "p{4cm}".',
  });
}

function printedColumns(rows: TableRow[], keys: string[], options: TableOptions): Printed[] {
  const { align, digits, locale } = options;
  const formats = settingsOf("formats", options.formats, keys);
  const aligns = settingsOf("align", typeof align === "string" ? [...align] : align, keys);
  const columns = keys.map((key, index) => {
    const column = columnOf(rows, key);
    const type = alignmentOf(column, aligns[index], isRecord(formats[index]));
    return { ...column, type, typeset: typesetterFor(column, formats[index], type, { digits, locale }) };
  });
  const hasNumbers = columns.some(({ values }, index) => formats[index] !== undefined || values.some(isNumber));
  if (rows.length > 0 && !hasNumbers && (digits ?? locale) !== undefined)
    warn(`table() has no numbers to which \`${digits === undefined ? "locale" : "digits"}\` could apply`, TYPES_HINT);
  return columns;
}

function cellsOf(columns: Printed[], row: TableRow, where: string, valueIn: (column: Column) => unknown): string[] {
  return columns.map((column) => {
    const value = valueIn(column);
    try {
      return value === null ? "" : column.typeset(value, row);
    } catch (error) {
      if (error instanceof EjstexError) error.message = `${where}, column "${column.key}" of table(): ${error.message}`;
      throw error;
    }
  });
}

/** A header or a label. siunitx would look for a number in it. */
function titleIn({ type }: Printed, title: unknown, subject: string): string {
  const text = deferredSource(title, subject);
  return isSiunitx(type) ? `{${text}}` : text;
}

const sumCells = (columns: Printed[], sums: TableRow, option: string): string[] =>
  cellsOf(columns, sums, `the ${option}`, ({ key }) => (Object.hasOwn(sums, key) ? sums[key] : null));

function carryOf(columns: Printed[], { carry, carryLabels, totals }: TableOptions): Carry | undefined {
  if (!carry) return undefined;
  const summed =
    carry === true && totals ? summedColumns("totals", totals, columns) : summedColumns("carry", carry, columns);
  return new Carry(summed, columns, carryLabels, (sums) => sumCells(columns, sums, "carry"));
}

function bodyOf(rows: TableRow[], columns: Printed[], options: TableOptions, carry: Carry | undefined): Line[] {
  const { totals, subtotals, groupBy, totalsLabel = "Total", subtotalsLabel = "Subtotal" } = options;
  const all = [...rows.keys()];
  const plain = (index: number): Line[] => {
    const cells = cellsOf(columns, rows[index] as TableRow, `row ${index + 1}`, ({ values }) => values[index]);
    return carry ? [cells, carry.markAfter(index)] : [cells];
  };
  const sumRow = (summed: Column[], indexes: number[], option: string, label: unknown): string[] => {
    const cells = sumCells(columns, sumsOf(summed, indexes), option);
    if (columns[0]) cells[0] ||= titleIn(columns[0], label, `the ${option}Label of table()`);
    return cells;
  };
  const inTotal = totals && summedColumns("totals", totals, columns);
  const inGroup = subtotals && ((subtotals === true && inTotal) || summedColumns("subtotals", subtotals, columns));
  const rule = rows.length > 0 ? ["\\midrule"] : [];
  const total = inTotal ? [...rule, sumRow(inTotal, all, "totals", totalsLabel)] : [];
  if (groupBy === undefined) return [...all.flatMap(plain), ...total];

  const names = columnOf(rows, String(groupBy)).values;
  const nameOf = (index: number): string => deferredSource(names[index], `the group of row ${index + 1}`);
  const grouped = groups(all, (index) => withoutDeferred(nameOf(index))).flatMap(([, indexes], place): Line[] => [
    ...(place > 0 ? ["\\addlinespace"] : []),
    // The star keeps a long table's heading on the page of its first row.
    `${spanCell(columns.length, "l", `\\textbf{${nameOf(indexes[0] as number) || "---"}}`, { left: true })} \\\\${options.long ? "*" : ""}`,
    ...indexes.flatMap(plain),
    ...(inGroup ? [`\\cmidrule{1-${columns.length || 1}}`, sumRow(inGroup, indexes, "subtotals", subtotalsLabel)] : []),
  ]);
  return [...grouped, ...total];
}

function headersOf(rows: TableRow[], columns: Printed[], { headers }: TableOptions): string[] | undefined {
  const hasNames = !Array.isArray(rows[0]) && !Array.isArray(headers);
  if (columns.length === 0 || !(headers ?? hasNames)) return undefined;
  const keys = columns.map(({ key }) => key);
  const titles = settingsOf("headers", headers || undefined, keys);
  return columns.map((column, index) =>
    titleIn(column, titles[index] ?? (hasNames ? column.key : ""), `the header of "${column.key}"`),
  );
}

function sourceOf(line: Line, starts: string[]): string {
  if (typeof line === "string") return line;
  const source = line.map((cell, index) => (starts[index] ?? "") + cell).join(" & ");
  // The `\\` or rule above would take a bracket or a star that `tex` made for its own. In ragged text, `\\` ends no row.
  const gap = source.endsWith(" ") ? "" : " ";
  return `${/^\s*[[*]/.test(source) ? "{}" : ""}${source}${gap}${starts.at(-1) ? "\\tabularnewline" : "\\\\"}`;
}

/** With no rows and no `columns`, the headers are all that tells what the columns are. */
function withoutRows({ headers, caption, label, long, notes, groupBy }: TableOptions): TableOptions {
  const columns = Object.keys(headers || {});
  return { columns, headers, caption, label, long, notes, groupBy };
}

/** Options that go by position were written for the order that rows from code have always had, so it must stay. */
function keysFor(rows: TableRow[], { columns, groupBy, headers, formats, align }: TableOptions): string[] {
  const keys = keysOf(rows, columns, groupBy);
  const isByPosition = [headers, formats, align].some(Array.isArray) || (typeof align === "string" && align.length > 1);
  const usual = isByPosition && !columns ? keysByKind(rows, keys) : keys;
  if (usual.some((key, index) => key !== keys[index]))
    warn(
      `table() puts the columns in the order ${usual.join(", ")}, which is not the file's`,
      "Name them in `columns`.",
    );
  return usual;
}

function checkConflicts({ subtotals, groupBy, fit, long, carry }: TableOptions): void {
  if (carry && !long)
    throw new EjstexError("table() has a carry but cannot run over pages", { hint: "Leave out `long: false`." });
  if (subtotals && groupBy === undefined)
    throw new EjstexError("table() has subtotals but no groups", { hint: 'Add a column, as in groupBy: "region".' });
  if (fit && long) {
    throw new EjstexError("table() cannot shrink a long table to fit", {
      hint: "Use `wrap` in place of `fit`, or a smaller font: {\\small … } around the fragment.",
    });
  }
}

/** A booktabs table of objects or arrays. Headers and cells are text, unless `tex` or another helper made them. */
export function table<R extends object>(rows: Iterable<R>, options?: TableOptions<R>): Markup;
export function table(data: unknown, chosen: TableOptions = {}): Markup {
  checkOptions("table()", chosen, rules);
  const given = { ...chosen, long: chosen.long ?? Boolean(chosen.carry) };
  checkConflicts(given);
  const rows = rowsOf(data);
  const options = rows.length === 0 && !given.columns ? withoutRows(given) : given;
  const keys = keysFor(rows, options);
  const columns = printedColumns(rows, keys, options);
  const headers = headersOf(rows, columns, options);
  const carry = carryOf(columns, options);
  const body = bodyOf(rows, columns, options, carry);

  const cellRows = body.filter((line) => typeof line !== "string");
  const typeset = columns.map(({ key, type }, index) => {
    return { key, type, header: headers?.[index] ?? "", cells: cellRows.map((cells) => cells[index] as string) };
  });
  const { setup, types, starts } = wrappingOf(typeset, options.wrap);
  const titles = [...spanLines(options.spans, keys), ...(headers ? [sourceOf(headers, starts), "\\midrule"] : [])];
  const lines = { head: ["\\toprule", ...titles], body: body.map((line) => sourceOf(line, starts)) };
  // pandoc drops a heading that follows \addlinespace. The other form adds no space to a row of several lines.
  if (types.every((type) => /^[lcr]$/.test(type)) && !options.long)
    lines.body = [lines.body.join("\n").replaceAll("\\\\\n\\addlinespace\n", "\\\\[\\defaultaddspace]\n")].filter(
      Boolean,
    );
  return framed(
    { columns: typeset, setup, types, wraps: starts.length > 0, ...lines, rows: cellRows.length, carry },
    options,
  );
}
