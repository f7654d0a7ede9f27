// Warns of columns that are loaded as text but hold numbers, since `+` would join their cells.
import { undress } from "./amounts.ts";
import { type Grid, type GridColumn, isFilled, type RawCell, textOf } from "./grid.ts";
import { isNumeral, PLACEHOLDER, TELEPHONE } from "./numbers.ts";
import { type ColumnType, type LoadOptions, showOptions } from "./options.ts";
import { quoted } from "./source.ts";

/** Why a column is text, and the option that would give numbers. */
interface Finding {
  column: GridColumn;
  /** The index of the cell to show. */
  at: number;
  remedy: "skip" | "footer" | "comment" | "missing" | "types" | "none";
  /** The indexes of the cells that are no amounts. */
  strays: number[];
  type: ColumnType;
}

/** More different words than this in a column are its content, and not placeholders. */
const MAX_PLACEHOLDERS = 3;
const MAX_EDGE_ROWS = 5;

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

/** Whether a row may be one of units, labels, totals or notes: not data with a cell such as `<5`. */
function isRemark(row: RawCell[], stray: string): boolean {
  if (/^(?:[<>~≈≤≥]=?|\p{L}+\.? )? ?[\d.,]+ ?\p{L}{0,3}\*?$/u.test(stray)) return false;
  return /total|sum|mean|average/i.test(stray) || !row.some((cell) => isNumeral(textOf(cell)));
}

function remedyFor(strays: number[], cells: RawCell[], grid: Grid): Finding["remedy"] {
  const texts = strays.map((at) => textOf(cells[at]));
  if (texts.length === 0) return "types";
  if (texts.every((text) => PLACEHOLDER.test(text))) return "missing";
  if (texts.every((text) => /^#(?![A-Z])/.test(text))) return "comment";
  const isApart = (from: number, to: number): boolean =>
    cells.slice(from, to).filter(isFilled).length === strays.length &&
    strays.every((at) => isRemark(grid.rows[at] as RawCell[], textOf(cells[at])));
  const [first, last] = [strays[0] as number, strays.at(-1) as number];
  if (last < MAX_EDGE_ROWS && isApart(0, last + 1)) return "skip";
  if (first >= cells.length - MAX_EDGE_ROWS && isApart(first, cells.length)) return "footer";
  return texts.every((text) => !/\d/.test(text) || text[0] === "#") && new Set(texts).size <= 10 ? "missing" : "none";
}

function examine(column: GridColumn, grid: Grid): Finding | undefined {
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
  return { column, at: strays[0] ?? Math.max(odd, 0), remedy: remedyFor(strays, cells, grid), strays, type };
}

function hintFor(findings: Finding[], count: number, given: LoadOptions): string {
  const strays = findings.flatMap(({ strays }) => strays);
  const [first, last] = [strays.reduce((a, b) => Math.min(a, b), count), strays.reduce((a, b) => Math.max(a, b), 0)];
  const pass = (options: LoadOptions, result: string): string => `Pass ${showOptions(options)} to ${result}, or`;
  switch (findings[0]?.remedy) {
    case "skip":
      return pass({ skip: (given.skip ?? 0) + last + 1 }, "leave out the rows under the header");
    case "footer":
      return pass({ footer: (given.footer ?? 0) + count - first }, "leave out the rows at the end");
    case "comment":
      return pass({ comment: "#" }, "leave out such lines");
    case "missing": {
      const texts = findings.flatMap(({ column, strays }) => strays.map((at) => textOf(column.cells[at])));
      return pass({ missing: [...new Set([...(given.missing ?? []), ...texts])] }, "make such cells null");
    }
    case "types":
      return pass(
        { types: Object.fromEntries(findings.map(({ column, type }) => [column.name, type])) },
        "get numbers",
      );
    default:
      return "Write each cell as a plain number, or pass";
  }
}

/** Columns with the same remedy share a warning, as a survey has hundreds. */
export function warnOfTextColumns(columns: GridColumn[], grid: Grid, given: LoadOptions): void {
  const findings = columns.flatMap((column) => examine(column, grid) ?? []);
  for (const remedy of new Set(findings.map((finding) => finding.remedy))) {
    const alike = findings.filter((finding) => finding.remedy === remedy);
    const { column, at } = alike[0] as Finding;
    const names = alike.map((finding) => finding.column.name);
    const others = names.length > 4 ? `${names.length - 1} more columns` : quoted(names.slice(1));
    grid.warn(
      grid.rows[at] as RawCell[],
      `column "${column.name}" has numbers but was loaded as text, because it holds ${quoted([textOf(column.cells[at])])}` +
        (others && `; likewise ${others}`),
      `${hintFor(alike, grid.rows.length, given)} ${showOptions({ text: names.length > 10 ? true : names })} to keep the text.`,
    );
  }
}
