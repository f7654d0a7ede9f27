// Lines up a column's numbers at their decimal marks, where errors, stars or brackets stand around them.
import { defer, parseDeferred, splitDeferred } from "../../runtime/forms/deferred.ts";
import { inColumnS, type Numeral } from "../../runtime/forms/numbers.ts";
import { visibleText } from "../../runtime/visible-text.ts";

/** The first deferred number in a cell. */
export function numeralIn(cell: string): Numeral | undefined {
  const values = splitDeferred(cell).map(parseDeferred);
  return values.find((value) => value?.[0] === "number")?.[1];
}

/** Whether a cell holds a number with an error, stars or their like. The search for the key spares most cells the parsing. */
export const holdsResult = (cell: string): boolean =>
  cell.includes("integerDigits") && numeralIn(cell)?.[2] !== undefined;

/** A cell's TeX without its deferred values. */
export const typedIn = (cell: string): string =>
  splitDeferred(cell)
    .filter((_, index) => index % 2 === 0)
    .join("");

/** What a cell shows before its decimal mark, and from there on. Nothing for words, or for TeX of unknown width. */
function halvesOf(cell: string): [head: string, tail: string] | undefined {
  if (/[\\{}$]/.test(typedIn(cell).replaceAll("\\%", ""))) return undefined;
  const [text, [, bare = "", result] = []] = [visibleText(cell), numeralIn(cell)];
  if (!result && !/^[^\p{L}\d]*\d/u.test(text)) return undefined;
  const count = result?.integerDigits ?? /\d+/.exec(bare || text)?.[0].length;
  const [head = text] = new RegExp(`^(?:\\D*\\d){${count || 1}}`).exec(text) ?? [];
  return [head, text.slice(head.length)];
}

/** The signs that are typeset as one. All digits have the width of a zero. */
const signsOf = (text: string): string[] =>
  text.replace(/\d/g, "0").match(/^p [=<] | ± |< | \[|[,;] |e-?0+|[\s\S]/gu) ?? [];

/** Those of `signs` that are left when each of `present` has taken one away. */
function lacking(signs: string[], present: string[]): string[] {
  const rest = [...signs];
  for (const sign of present) if (rest.includes(sign)) rest.splice(rest.indexOf(sign), 1);
  return rest;
}

/** For each text, the `\phantom` with which all have the same signs, and so the same width in any font. */
function paddings(texts: (string | undefined)[]): string[] {
  const lists = texts.map((text) => signsOf(text ?? ""));
  const all: string[] = [];
  for (const list of lists.toSorted((a, b) => b.length - a.length)) all.push(...lacking(list, all));
  return lists.map((list, index) => {
    const rest = texts[index] === undefined ? "" : lacking(all, list).join("");
    return rest && `\\phantom{${/^[0.*()]+$/.test(rest) ? rest : defer("number", [rest, ""])}}`;
  });
}

/** What goes before and after each cell of a column of type `l`, `c` or `r`. */
export function paddingsFor(cells: string[], type: string): [before: string, after: string][] {
  const halves = cells.map(halvesOf);
  // A word, such as "Yes", ends where the decimals do.
  const decimals = /^[.,]\d+/.exec(halves.find((pair) => pair)?.[1] ?? "")?.[0] ?? "";
  const heads = type === "r" ? [] : paddings(halves.map((pair) => pair?.[0]));
  const tailOf = (cell: string, index: number): string | undefined =>
    halves[index]?.[1] ?? (cell && type === "r" ? decimals : undefined);
  const tails = type === "l" ? [] : paddings(cells.map(tailOf));
  return cells.map((_, index) => [heads[index] ?? "", tails[index] ?? ""]);
}

/** A cell for siunitx's column `S`, which lines up the number itself. Nothing if it does not hold exactly one. */
export function forSiunitx(cell: string): string | undefined {
  const [pieces, numeral] = [splitDeferred(cell), numeralIn(cell)];
  const [, before = "", digits, after = ""] =
    /^([([]?)(?:(\d+(?:\.\d+)?)|\0)([)\]]?\**)$/.exec(numeral ? pieces.with(1, "\0").join("") : cell) ?? [];
  const number = digits ?? (numeral?.[1] && pieces[0] === before && pieces[2] === after && inColumnS(numeral));
  return number ? `${before && `{${before}}`}${number}${after && `{${after}}`}` : undefined;
}
