// Columns whose text runs over several lines. They share what the other columns leave of the line.
import { sum } from "d3-array";
import { EjstexError } from "../../base/error.ts";
import { defer } from "../../runtime/forms/deferred.ts";
import { visibleLength, visibleText } from "../../runtime/visible-text.ts";
import { type ColumnList, chosenColumns } from "./columns.ts";
import { type TypesetColumn, widest, widthOfText, widthTerms } from "./width.ts";

export interface Wrapping {
  /** The definitions that the types need. */
  setup: string;
  types: string[];
  /** What each column's cells start with. */
  starts: string[];
}

/** With `wrap: true`, text of more characters than this is long. */
const LONG = 20;
/** The other columns must find room, also in a font that is wider than the estimate. */
const WIDE_FONT = 1.08;

/** In em: the usual gap between columns, and the line of a page with two columns. */
const [GAP, NARROW_LINE] = [1.2, 22];

/** For a table whose columns may leave no room. A negative width would print one column over the next. */
const ROOM = [
  "% The room that a table has left for its wrapped columns: this length, but at least 0pt.",
  "\\providecommand{\\ejstexRoom}[1]{\\dimexpr\\ifdim\\dimexpr#1\\relax\\string<0pt 0pt\\else#1\\fi\\relax}",
];

const ragged: Record<string, string> = { l: "\\raggedright", c: "\\centering", r: "\\raggedleft" };

const longest = (cells: string[]): number => cells.reduce((most, cell) => Math.max(most, visibleLength(cell)), 0);

const wordsOf = ({ header, cells }: TypesetColumn): string[] =>
  [header, ...cells].flatMap((cell) => visibleText(cell).split(/[ -]/));

const longestWord = (column: TypesetColumn): number =>
  wordsOf(column).reduce((most, word) => Math.max(most, word.length), 0);

/** In em. In a narrower column, a word would run into the next one. */
const leastWidth = (column: TypesetColumn): number =>
  Math.ceil(10 * WIDE_FONT * wordsOf(column).reduce((most, word) => Math.max(most, widthOfText(word)), 0)) / 10;

/** A column's claim on the room that is left. It grows slower than its text, so that long text squeezes no other. */
function weightOf(column: TypesetColumn): number {
  const text = Math.max(longest(column.cells), visibleLength(column.header) / 2);
  return Math.max(Math.round((text < LONG ? text : Math.sqrt(text * LONG)) - longestWord(column)), 1);
}

function wrappedColumns(columns: TypesetColumn[], wrap: boolean | ColumnList): TypesetColumn[] {
  if (!wrap) return [];
  if (wrap === true) {
    const isLong = (one: TypesetColumn): boolean =>
      longest([one.header, ...one.cells]) > Math.max(LONG, longestWord(one));
    return columns.filter((column) => column.type in ragged && isLong(column));
  }
  const named = chosenColumns("wrap", wrap, columns);
  const odd = named.find(({ type }) => !(type in ragged));
  if (!odd) return named;
  throw new EjstexError(`table() cannot wrap column "${odd.key}", whose type is ${odd.type}`, {
    hint: 'Align it as "l", "c" or "r", or leave it out of `wrap`.',
  });
}

export function wrappingOf(columns: TypesetColumn[], wrap: boolean | ColumnList = false): Wrapping {
  const wrapped = wrappedColumns(columns, wrap);
  if (wrapped.length === 0) return { setup: "", types: columns.map(({ type }) => type), starts: [] };
  const shares = new Map(wrapped.map((column) => [column, { least: leastWidth(column), weight: weightOf(column) }]));
  const [least, whole] = [sum(shares.values(), (share) => share.least), sum(shares.values(), (share) => share.weight)];
  const others = columns.filter((column) => !shares.has(column));
  const isCrowded = least + sum(others, widest) + GAP * (columns.length - 1) > NARROW_LINE;
  const isOnlyOne = wrapped.length === 1 && !isCrowded;
  const rest = ["\\linewidth", ...widthTerms(others, columns.length - 1, WIDE_FONT, isOnlyOne ? 0 : least + 0.05)];
  const room = isCrowded ? `\\ejstexRoom{${rest.join("-")}}` : `(${rest.join("-")})`;
  const typeOf = (column: TypesetColumn): string => {
    const share = shares.get(column);
    if (!share) return column.type;
    const part = wrapped.length > 1 ? `*${share.weight}/${whole}` : "";
    return `p{\\dimexpr${isOnlyOne ? rest.join("-") : ` ${share.least}em+${room}${part}`}\\relax}`;
  };
  return {
    setup: isCrowded ? defer("definitions", ROOM) : "",
    types: columns.map(typeOf),
    starts: columns.map((column) => (shares.has(column) ? `${ragged[column.type]} ` : "")),
  };
}
