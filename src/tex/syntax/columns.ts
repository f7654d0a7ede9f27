// The columns of a table, and how TeX reads the cells in each.
import { Cursor } from "./cursor.ts";
import type { Reading } from "./vocabulary.ts";

const MAX_PREAMBLE = 1000;
/** In a `>{…}`, these change how the cell is read. */
const CHANGES_CELL = /\$|\\(\(|collectcell|num)/;

/**
 * A letter for each column: `lSS` for `@{}l*{2}{S[round-mode=places]}`. It is `?` where the letter would mislead, and
 * there are none if a macro stands for some columns. `own` has the author's types.
 */
export function columnTypes(preamble: string, own: Map<string, string>): string {
  if (preamble.length > MAX_PREAMBLE) return "";
  const cursor = new Cursor(preamble, 0);
  let [types, isChanged] = ["", false];
  while (cursor.next() !== undefined) {
    if (cursor.group() || cursor.group("[]")) continue;
    const sign = cursor.sign() ?? "";
    if (sign.startsWith("\\")) return "";
    if (sign === ">") isChanged = CHANGES_CELL.test(cursor.group()?.value ?? "") || isChanged;
    else if (sign === "*") {
      const count = Number(cursor.group()?.value ?? cursor.sign());
      if (!(count >= 0 && count < MAX_PREAMBLE)) return "";
      types = (types + columnTypes(cursor.group()?.value ?? cursor.sign() ?? "", own).repeat(count)).slice(
        0,
        MAX_PREAMBLE,
      );
    } else if (/[a-z]/i.test(sign)) [types, isChanged] = [types + (isChanged ? "?" : (own.get(sign) ?? sign)), false];
  }
  return types;
}

/** The same for tabularray, whose argument may be a list of keys, some of which change how cells are read. */
export function tabularrayTypes(settings: string, own: Map<string, string>): string {
  if (/\b(mode|cmd|si)\s*=/.test(settings)) return "";
  if (!settings.replace(/\[[^\]]{0,200}\]/g, "").includes("=")) return columnTypes(settings, own);
  const key = /colspec\s*=/.exec(settings);
  return key ? columnTypes(new Cursor(settings, key.index + key[0].length).group()?.value ?? "", own) : "";
}

/** `table` is how the table itself is read: an `array` as maths. */
export function readingOfCell(type: string | undefined, table: Reading): Reading {
  if (type === "S") return "number";
  if (type === undefined || !"lcrpmbwWXLCRJQ".includes(type)) return "unknown";
  return "lcr".includes(type) ? table : "text";
}
