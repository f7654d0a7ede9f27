// Estimates of how wide a table's columns are, since a plain tabular cannot measure itself.
import { sum } from "d3-array";
import { visibleText } from "../../runtime/visible-text.ts";

/** A column as TeX. */
export interface TypesetColumn {
  key: string;
  type: string;
  header: string;
  cells: string[];
}

/** In em, as in Computer Modern. The first match counts, and any other character is half an em wide. */
const WIDTHS: [RegExp, number][] = [
  [/[ijl.,:;!'|[\]]/, 0.28],
  [/[ ftrsI()\-\xa0]/, 0.37],
  [/[MW\u2e80-\uffff]/, 1],
  [/[m%]/, 0.83],
  [/[\p{Lu}w&+=<>@#]/u, 0.73],
  [/[bdhnpqu]/, 0.56],
];
const known = new Map<string, number>();

export function widthOfText(text: string): number {
  // A minus sign is 0.41 em wider than a hyphen.
  let width = /^-\d/.test(text) ? 0.41 : 0;
  for (const character of text) {
    if (!known.has(character)) known.set(character, WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 0.5);
    width += known.get(character) as number;
  }
  return width;
}

/** The width that a type such as `p{4cm}` or `w{r}{2cm}` sets. */
const givenWidth = (type: string): string | undefined => /(?:^|[}|])(?:[pmb]|[wW]\{.\})\{([^{}]*)\}/.exec(type)?.[1];

/** In em. */
export const widest = ({ header, cells }: TypesetColumn): number =>
  cells.reduce((most, cell) => Math.max(most, widthOfText(visibleText(cell))), widthOfText(visibleText(header)));

/** The lengths that add up to the width of `columns` and of `gaps` between columns. `scale` applies to the estimates. */
export function widthTerms(columns: TypesetColumn[], gaps: number, scale: number, moreEms = 0): string[] {
  const given = columns.flatMap(({ type }) => givenWidth(type) ?? []);
  const ems = sum(columns, (column) => (givenWidth(column.type) ? 0 : widest(column))) * scale + moreEms;
  return [
    ...given.map((length) =>
      length.startsWith("\\dimexpr") ? `(${length.replace(/^\\dimexpr|\\relax$/g, "")})` : length,
    ),
    ...(ems > 0 ? [`${ems.toFixed(1)}em`] : []),
    ...(gaps > 0 ? [`${2 * gaps}\\tabcolsep`] : []),
  ];
}
