import { EjstexError, toProblem } from "../../base/error.ts";
import { Formulas } from "./formulas.ts";
import { type Grid, isFilled, type RawCell, textOf } from "./grid.ts";
import { layoutHint } from "./layout-hint.ts";
import { readerFor, trimIso } from "./sheet-numbers.ts";
import { type DataFile, quoted } from "./source.ts";
import { type Attributes, cellText, isTrue, openWorkbook, type Workbook } from "./workbook.ts";

type Sheet = Workbook["sheets"][number];

const MAX_COLUMNS = 16_384;

/** 0 for `A7`, 26 for `AA7`. */
function columnOf(reference: string): number {
  const letters = reference.toUpperCase().replace(/[^A-Z]/g, "");
  return [...letters].reduce((number, letter) => number * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

/** The function that gives a cell its value, from its attributes and the text that is stored for it. */
function cellReader(book: Workbook): (attributes: Attributes, stored: string) => RawCell {
  const readers = new Map<string | number, ReturnType<typeof readerFor>>();
  return ({ t: type = "n", s: style = "0", r: place }, stored) => {
    if (type === "s") {
      const text = book.strings[Number(stored)];
      if (text === undefined) throw new Error(`the text of ${place ?? "a cell"} is missing`);
      return text;
    }
    if (type === "b") return isTrue(stored.trim());
    if (type === "d") return trimIso(stored);
    if (type !== "n" || stored.trim() === "" || !Number.isFinite(Number(stored))) return cellText(stored);
    if (/^-?\d+$/.test(stored) && !Number.isSafeInteger(Number(stored))) return stored;
    const format = book.formats[Number(style)] ?? 0;
    const read = readers.get(format) ?? readerFor(format, book.is1904);
    readers.set(format, read);
    return read(Number(stored));
  };
}

function readSheet(book: Workbook, sheet: Sheet, warn: DataFile["warn"]): Grid {
  const lines = new Map<RawCell[], number>();
  const lineOf = (row: RawCell[]): number => lines.get(row) as number;
  const fault: Grid["fault"] = (row, message, hint) =>
    new EjstexError(`${message} (sheet "${sheet.name}")`, {
      file: book.file,
      line: lineOf(row),
      excerpt: row.join(" | "),
      hint,
    });
  const toCell = cellReader(book);
  const formulas = new Formulas(book.wantsComputing);

  let row: RawCell[] = [];
  let [line, column] = [0, -1];
  let cell: { value?: string; inline?: string; formula?: string } = {};
  book.read(sheet.part, {
    v(_, text) {
      cell.value = text;
    },
    t(_, text) {
      cell.inline = (cell.inline ?? "") + text;
    },
    f(_, text) {
      cell.formula = text;
    },
    c(attributes) {
      const { value, inline, formula } = cell;
      column = attributes.r ? columnOf(attributes.r) : column + 1;
      if (column < 0 || column >= MAX_COLUMNS) throw new Error(`there is no cell ${attributes.r}`);
      const isInline = inline !== undefined && (attributes.t === "inlineStr" || !value);
      if (isInline) row[column] = cellText(inline);
      else if (value) row[column] = toCell(attributes, value);
      if (formula !== undefined) {
        // Only a formula that gives text can have an empty result.
        const result = isInline ? inline : value || (attributes.t === "str" ? value : undefined);
        if (result === undefined) row[column] = `=${formula}`;
        formulas.add(row, attributes.r ?? "a cell", result);
      }
      cell = {};
    },
    row({ r }) {
      line = r ? Number(r) : line + 1;
      if (row.some(isFilled)) lines.set(row, line);
      [row, column] = [[], -1];
    },
  });

  // A table may start in any column, and a sheet does not store the empty cells at a row's end.
  const rows = [...lines.keys()].sort((one, other) => lineOf(one) - lineOf(other));
  const start = rows.reduce((least, cells) => Math.min(least, cells.findIndex(isFilled)), MAX_COLUMNS);
  const end = rows.reduce((most, cells) => Math.max(most, cells.findLastIndex(isFilled) + 1), 0);
  for (const cells of rows) {
    cells.length = end;
    cells.splice(0, start);
  }
  const grid: Grid = {
    ...{ rows, kind: "sheet", usualMark: ".", lineOf, fault },
    warn: (row, message, hint) => warn(toProblem(fault(row, message, hint))),
    layoutHint: () => layoutHint(rows, (row) => [lineOf(row), Array.from(row, textOf).join(", ")]),
    checkRows: (used) => formulas.check(used, grid),
  };
  return grid;
}

export function readXlsx({ file, bytes, warn }: DataFile, wanted: string | number | undefined): Grid {
  const book = openWorkbook(file, bytes);
  const fail = (message: string, sheets: Sheet[]): never => {
    const names = sheets.map(({ name }) => name);
    const hint = `Choose one of ${quoted(names)}, as in { sheet: ${quoted(names.slice(0, 1))} }.`;
    throw new EjstexError(message, { file, hint });
  };
  if (book.sheets.length === 0) throw new EjstexError("the workbook has no sheet", { file, hint: "Save it as .xlsx." });
  if (wanted !== undefined) {
    const plain = (name: string): string => name.trim().toLowerCase();
    const sheet =
      typeof wanted === "number"
        ? book.sheets[wanted - 1]
        : (book.sheets.find(({ name }) => name === wanted) ??
          book.sheets.find(({ name }) => plain(name) === plain(wanted)));
    return readSheet(book, sheet ?? fail(`the workbook has no sheet ${quoted([wanted])}`, book.sheets), warn);
  }
  const shown = book.sheets.filter(({ isHidden }) => !isHidden);
  const filled = shown.length < 2 ? shown : shown.filter((sheet) => hasCells(book, sheet));
  if (filled.length > 1) fail(`the workbook has ${filled.length} sheets with data`, filled);
  return readSheet(book, filled[0] ?? shown[0] ?? fail("all sheets of the workbook are hidden", book.sheets), warn);
}

function hasCells(book: Workbook, sheet: Sheet): boolean {
  let found = false;
  const note = (_: Attributes, _text: string, parent: string | undefined): void => {
    found ||= parent === "c";
  };
  book.read(sheet.part, { v: note, is: note, f: note });
  return found;
}
