// Turns what R, NumPy and Stata write by default into ordinary text tables. No line changes its number.
import { splitAtBlanks } from "./csv-rows.ts";

const QUOTED = /^"(?:[^"\\]|\\.|"")*"$/;

/** R's write.table quotes all names, and leaves out the one above the row names. Here that is "", as write.csv has it. */
export function withRowNamesHeader(text: string): string {
  if (!text.startsWith('"')) return text;
  const [names = [], ...rows] = text.trimEnd().split("\n").map(splitAtBlanks);
  const isQuoted = (cell = ""): boolean => QUOTED.test(cell);
  const isFromR =
    rows.length > 0 &&
    names.every(isQuoted) &&
    rows.every((row) => row.length === names.length + 1 && isQuoted(row[0])) &&
    // One quoted cell may as well be a title above the header.
    (names.length > 1 || rows[0]?.[0] === '"1"' || !isQuoted(rows[0]?.[1]));
  return isFromR ? `"" ${text}` : text;
}

const EXPONENTIAL = /^(?:-?\d\.\d+e[-+]\d{2,3}|nan|-?inf)$/;

/** numpy.savetxt puts `# ` before a header, and writes every number with an exponent. */
export function withoutNumPyMark(header: string, firstRow: string[] = []): string {
  return firstRow.length > 0 && firstRow.every((cell) => EXPONENTIAL.test(cell)) ? header.replace(/^# /, "") : header;
}

/** Stata's esttab writes each cell of a CSV file as `="text"`, so that a spreadsheet leaves it as it is. */
export const withoutFormulaSigns = (text: string): string =>
  text.startsWith('="') ? text.replace(/(?<=^|[,;\n])=?("[^"]*(?:""[^"]*)*")/g, "$1") : text;
