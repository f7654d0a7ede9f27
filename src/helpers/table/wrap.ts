// Columns whose text runs over several lines. They share what the other columns leave of the line.
import { sum } from "d3-array";
import { EjstexError } from "../../base/error.ts";
import { visibleLength, visibleText } from "../../runtime/visible-text.ts";
import { type ColumnList, chosenColumns } from "./columns.ts";

/** A column as TeX. */
export interface Typeset {
  key: string;
  type: string;
  header: string;
  cells: string[];
}

export interface Wrapping {
  /** Source that must come before the table. */
  setup: string[];
  types: string[];
  /** What each column's cells start with. */
  starts: string[];
}

/** With `wrap: true`, text of more characters than this is long. */
const LONG = 20;
/** How many of a column's longest cells TeX measures. */
const SAMPLE = 20;
/** The width of a letter in em, rather more than the mean. */
const LETTER = 0.55;

const ragged: Record<string, string> = { l: "\\raggedright", c: "\\centering", r: "\\raggedleft" };

const longest = (cells: string[]): number => cells.reduce((most, cell) => Math.max(most, visibleLength(cell)), 0);

/** The length of a column's longest word, below which its text would run into the next column. */
function longestWord({ header, cells }: Typeset): number {
  return longest([header, ...cells].flatMap((cell) => visibleText(cell).split(/[ -]/)));
}

/** A column's claim on the room that is left. It grows slower than its text, so that long text squeezes no other. */
function weightOf(column: Typeset): number {
  const text = Math.max(longest(column.cells), visibleLength(column.header) / 2);
  return Math.max(Math.round((text < LONG ? text : Math.sqrt(text * LONG)) - longestWord(column)), 1);
}

/** A table of the longest cells of the columns that do not wrap, as wide as those and all the gaps. */
function skeletonOf(columns: Typeset[], wrapped: Typeset[]): string {
  const samples = columns.map((column) => {
    if (wrapped.includes(column)) return [];
    const sized = [...new Set(column.cells)].map((cell) => ({ cell, size: visibleLength(cell) }));
    const cells = sized.sort((a, b) => b.size - a.size).slice(0, SAMPLE);
    return [column.header, ...cells.map(({ cell }) => cell)];
  });
  const count = Math.max(1, ...samples.map(({ length }) => length));
  const lines = Array.from({ length: count }, (_, row) => samples.map((cells) => cells[row] ?? "").join("&"));
  const types = columns.map((column) => (wrapped.includes(column) ? "l" : column.type)).join("");
  return `\\begin{tabular}{@{}${types}@{}}${lines.join("\\\\\\relax\n")}\\end{tabular}`;
}

function wrappedColumns(columns: Typeset[], wrap: boolean | ColumnList): Typeset[] {
  if (!wrap) return [];
  if (wrap === true) {
    const isLong = (one: Typeset): boolean => longest([one.header, ...one.cells]) > Math.max(LONG, longestWord(one));
    return columns.filter((column) => column.type in ragged && isLong(column));
  }
  const named = chosenColumns("wrap", wrap, columns);
  const odd = named.find(({ type }) => !(type in ragged));
  if (!odd) return named;
  throw new EjstexError(`table() cannot wrap column "${odd.key}", whose type is ${odd.type}`, {
    hint: 'Align it as "l", "c" or "r", or leave it out of `wrap`.',
  });
}

export function wrappingOf(columns: Typeset[], wrap: boolean | ColumnList = false): Wrapping {
  const wrapped = wrappedColumns(columns, wrap);
  if (wrapped.length === 0) return { setup: [], types: columns.map(({ type }) => type), starts: [] };
  const shares = new Map(
    wrapped.map((column) => [column, { least: longestWord(column) * LETTER, weight: weightOf(column) }]),
  );
  const [least, whole] = [sum(shares.values(), (share) => share.least), sum(shares.values(), (share) => share.weight)];
  const typeOf = (column: Typeset): string => {
    const share = shares.get(column);
    if (!share) return column.type;
    return `p{\\dimexpr${share.least.toFixed(2)}em+\\ejstexRoom*${share.weight}/${whole}\\relax}`;
  };
  return {
    setup: [
      `\\setbox0\\hbox{${skeletonOf(columns, wrapped)}}%`,
      // With no room left the table is too wide, and gets its warning.
      `\\dimen0\\dimexpr\\linewidth-\\wd0-${(least + 0.01).toFixed(2)}em\\relax\\ifdim\\dimen0\\string<0pt\\relax\\dimen0 0pt\\relax\\fi`,
      "\\edef\\ejstexRoom{\\the\\dimen0}%",
    ],
    types: columns.map(typeOf),
    // TeX hyphenates only a word that follows a space.
    starts: columns.map((column) => (shares.has(column) ? `${ragged[column.type]}\\hspace{0pt}` : "")),
  };
}
