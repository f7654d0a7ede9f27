// Warns of columns that are loaded as text but hold numbers, since `+` would join their cells.
import { undress } from "./amounts.ts";
import { type Grid, type GridColumn, isFilled, type RawCell, textOf } from "./grid.ts";
import { INFINITY, isNumeral, PLACEHOLDER, TELEPHONE } from "./numbers.ts";
import { type ColumnType, type LoadOptions, showOptions } from "./options.ts";
import { quoted } from "./source.ts";

/** Why a column is text, and the option that would give numbers. */
interface Finding {
  column: GridColumn;
  /** The index of the cell to show. */
  at: number;
  remedy: "comment" | "missing" | "types" | "none";
  /** The indexes of the cells that are no amounts. */
  strays: number[];
  type: ColumnType;
}

/** More different words than this in a column are its content, and not placeholders. */
const MAX_PLACEHOLDERS = 3;

/** A quick test for common text: a word, or a date. */
const NO_AMOUNT = /[a-z]{4}|\d[-/:]\d/i;

/** The unit of a cell that holds an amount, which is empty for a bare number. */
function unitOf(cell: string): string | undefined {
  if (NO_AMOUNT.test(cell)) return undefined;
  if (isNumeral(cell)) return "";
  const amount = undress(cell);
  // More digits than a double holds still make a number.
  return amount && isNumeral(amount.numeral.replace(/(\d{8})\d+/g, "$1")) ? amount.unit : undefined;
}

/** Postcodes, identifiers and telephone numbers, which are text on purpose. */
function holdsCodes(cells: string[]): boolean {
  const figures = cells.filter((cell) => !PLACEHOLDER.test(cell));
  if (figures.every((cell) => /^\d+$/.test(cell))) {
    // One 07 among numbers of any length is a slip.
    const codes = figures.filter((cell) => /^0\d|^\d{16}/.test(cell));
    return codes.length * 2 >= figures.length || figures.every(({ length }) => length === codes[0]?.length);
  }
  const isTelephone = (cell: string): boolean => cell.length > 7 && (TELEPHONE.test(cell) || /^0\d[\d ]+$/.test(cell));
  if (figures.some(isTelephone) && figures.every((cell) => /^\+?[\d ]{7,}$/.test(cell))) return true;
  return figures.every((cell) => /^\d{3} \d{3} \d{3}$|^\d{1,3}(?:\.\d{1,3}){3}$/.test(cell));
}

function remedyFor(texts: string[]): Finding["remedy"] {
  if (texts.every((text) => INFINITY.test(text))) return "types";
  if (texts.every((text) => PLACEHOLDER.test(text))) return "missing";
  return texts.every((text) => /^#(?![A-Z])/.test(text)) ? "comment" : "none";
}

function examine(column: GridColumn): Finding | undefined {
  const { cells } = column;
  if (cells.every((cell) => typeof cell !== "string" || /^\d*$/.test(cell))) {
    if (holdsCodes(cells.filter(isFilled).map(textOf))) return undefined;
  }
  const strays: number[] = [];
  const words = new Set<string>();
  let [amounts, wordCount, others, unit] = [0, 0, 0, ""];
  for (let at = 0; at < cells.length; at++) {
    const text = textOf(cells[at]);
    if (text === "") continue;
    const hasDigit = /[\d０-９]/.test(text);
    const found = hasDigit ? unitOf(text) : undefined;
    if (found !== undefined) {
      amounts++;
      unit ||= found;
      continue;
    }
    strays.push(at);
    if (hasDigit) others++;
    else if (!PLACEHOLDER.test(text)) {
      wordCount++;
      if (words.size <= MAX_PLACEHOLDERS) words.add(text);
    }
    if ((others + (words.size > MAX_PLACEHOLDERS ? wordCount : 0)) * 2 > cells.length) return undefined;
  }
  if (amounts === 0 || amounts < others + (words.size > MAX_PLACEHOLDERS ? wordCount : 0)) return undefined;
  if (holdsCodes(cells.filter(isFilled).map(textOf))) return undefined;
  const odd = cells.findIndex((cell) => isFilled(cell) && !/^-?(?:0|[1-9]\d*)(?:\.\d{1,12})?$/.test(String(cell)));
  const type = unit === "" ? "number" : unit === "%" ? "percent" : "currency";
  return {
    column,
    at: strays[0] ?? Math.max(odd, 0),
    remedy: remedyFor(strays.map((at) => textOf(cells[at]))),
    strays,
    type,
  };
}

function hintFor(findings: Finding[], given: LoadOptions): string {
  const pass = (options: LoadOptions, result: string): string => `Pass ${showOptions(options)} to ${result}, or`;
  switch (findings[0]?.remedy) {
    case "comment":
      return pass({ comment: "#" }, "leave out such lines");
    case "missing": {
      const texts = findings.flatMap(({ column, strays }) => strays.map((at) => textOf(column.cells[at])));
      const gaps = texts.filter((text) => !INFINITY.test(text));
      return pass({ missing: [...new Set([...(given.missing ?? []), ...gaps])] }, "make such cells null");
    }
    case "types":
      return pass(
        { types: Object.fromEntries(findings.map(({ column, type }) => [column.name, type])) },
        "get numbers",
      );
    default:
      return "Write each cell as a plain number, leave out rows that are no data, list words for no value in `missing`, or pass";
  }
}

/** Columns with the same remedy share a warning, as a survey has hundreds. */
export function warnOfTextColumns(columns: GridColumn[], grid: Grid, given: LoadOptions): void {
  const findings = columns.flatMap((column) => examine(column) ?? []);
  for (const remedy of new Set(findings.map((finding) => finding.remedy))) {
    const alike = findings.filter((finding) => finding.remedy === remedy);
    const { column, at } = alike[0] as Finding;
    const names = alike.map((finding) => finding.column.name);
    const others = names.length > 4 ? `${names.length - 1} more columns` : quoted(names.slice(1));
    grid.warn(
      grid.rows[at] as RawCell[],
      `column "${column.name}" has numbers but was loaded as text, because it holds ${quoted([textOf(column.cells[at])])}` +
        (others && `; likewise ${others}`),
      `${hintFor(alike, given)} ${showOptions({ text: names.length > 10 ? true : names })} to keep the text.` +
        (remedy === "none" ? grid.layoutHint() : ""),
    );
  }
}
