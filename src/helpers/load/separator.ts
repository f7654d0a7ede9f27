// Finds what stands between the cells of a text file.
import { sampleRows, splitAtBlanks } from "./csv-rows.ts";
import { commonWidth } from "./grid.ts";
import { isNumeral } from "./numbers.ts";
import { type DataSource, faultAt, quoted } from "./source.ts";

const SEPARATORS = ["\t", ";", ",", "|"];

/** Stands for any run of spaces and tabs. */
export const BLANKS = Symbol("blanks");

/** How many of the rows have the same number of cells, two or more. */
function agreement(rows: string[][]): number {
  const { count } = commonWidth(rows.filter(({ length }) => length > 1));
  // One row further down proves nothing: it is a cell that holds the character.
  return count > 1 || (rows[0]?.length ?? 0) > 1 ? count : 0;
}

/** `sample` is the start of the table, of which `count` rows are looked at. */
export function findSeparator(
  source: DataSource,
  sample: string,
  count: number,
  mayBeBlanks: boolean,
): string | typeof BLANKS {
  const scores = SEPARATORS.map((one) => (sample.includes(one) ? agreement(sampleRows(sample, one, count)) : 0));
  const best = Math.max(...scores);
  const tied = SEPARATORS.filter((_, index) => scores[index] === best);
  const [first] = tied as [string];
  if (mayBeBlanks) {
    const rows = (sample.match(/^.*\S.*$/gm) ?? []).slice(0, count).map(splitAtBlanks);
    const lead = agreement(rows) - best;
    // In `1,5 2,5` the commas are decimal marks, and tabs may only pad.
    const isWeak = first === "\t" || best * 2 <= rows.length;
    const isDecimal = first === "," && rows.at(-1)?.every(isNumeral);
    if (best === 0 || (lead > 0 && isWeak) || (lead >= 0 && isDecimal)) return BLANKS;
  }
  if (best === 0) return ",";
  // `Item;Price, net` above `Tea;1,5`: below the header, every comma is a decimal mark.
  const isDecimal = tied[1] === "," && !/\D,|,\D/.test(sample.slice(sample.indexOf("\n"), -1));
  if (tied.length === 1 || first === "\t" || isDecimal) return first;
  const hint = `Name it, as in { separator: ${quoted([first])} }.`;
  throw faultAt(source, 1, `the separator could be any of ${quoted(tied)}`, hint);
}
