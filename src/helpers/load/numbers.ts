// Which cells are numbers.
import type { DecimalMark } from "./options.ts";

const PLAIN = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

/** Rules out most text at its first character. */
const NUMERIC = /^\s*[-+−＋－]?[\d.,０-９．，][\d\s.,'’０-９．，]*(?:e[-+]?\d+\s*)?$/i;

/** Japanese and Chinese keyboards type full-width digits and signs. */
export const narrow = (cell: string): string => cell.replace(/[＄％＋-９]/g, (wide) => wide.normalize("NFKC"));

function grammar(mark: string, group: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${group}'’ \\xa0\\u2009\\u202f])\\d{3}(?:\\1\\d{3})*`;
  const lakhs = mark === "." ? "|[1-9]\\d?(?:,\\d\\d)+,\\d{3}" : "";
  return new RegExp(
    `^[-+−]?(?=.)(?:0|[1-9]\\d*|${grouped}${lakhs}|(?=[${mark}]))(?:[${mark}]\\d+)?(?:[eE][-+]?\\d+)?$`,
  );
}

const grammars: Record<DecimalMark, RegExp> = { ".": grammar(".", ","), ",": grammar(",", ".") };

const significant = (numeral: string): string => numeral.replace(/e.*|\D/gi, "").replace(/^0+|(?<!0)0+$/g, "");

/** Whether `value` holds every digit of `numeral`. Programs print doubles in the shortest form, or to a set length. */
function isExact(numeral: string, value: number): boolean {
  if (!/[.e]/i.test(numeral)) return Number.isSafeInteger(value);
  if (!Number.isFinite(value)) return false;
  const digits = significant(numeral);
  if (digits === significant(String(value))) return true;
  return digits.length > 15 && digits.length <= 100 && digits === significant(value.toPrecision(digits.length));
}

/**
 * The number that `cell` spells with this decimal mark. NaN if it spells none, or something would be lost.
 * With `mayRound`, a fraction may have more digits than a double holds.
 */
export function readNumber(cell: string, mark: DecimalMark, mayRound = false): number {
  if (mark === "." && cell.length <= 15 && PLAIN.test(cell)) return Number(cell);
  if (!NUMERIC.test(cell)) return Number.NaN;
  const text = narrow(cell).trim();
  // 12E3 is a part number or a seat: programs write 1.2E4.
  if (!grammars[mark].test(text) || /^\d{2,}e\d/i.test(text)) return Number.NaN;
  const numeral = text
    .replace("−", "-")
    .replace(mark === "." ? /[^-+\de.]/gi : /[^-+\de,]/gi, "")
    .replace(",", ".");
  const value = Number(numeral);
  const isRounded = mayRound && numeral.includes(".") && Number.isFinite(value);
  return isRounded || isExact(numeral, value) ? value : Number.NaN;
}

export function isNumeral(cell: string): boolean {
  return !Number.isNaN(readNumber(cell, ".")) || !Number.isNaN(readNumber(cell, ","));
}

export const hasDecimalMark = (cell: unknown): boolean => typeof cell === "string" && /[.,．，]/.test(cell);

/** `+4930123`, `+49 301 234` and `+1.5551234567`. */
export const TELEPHONE = /^\+(?:\d+|\d{1,3}([ .])\d{3}(?:\1\d{3})+|\d{1,3}\.\d{9,})$/;

/** As R, pandas and NumPy write it. */
export const INFINITY = /^[-+]?inf$/i;

/** What files write in place of a value that is missing. */
export const PLACEHOLDER = /^(?:[-–—−.…:?*/_#]+|\\N|n[./]?[ad]\.?|[-+]?(?:nan|inf)|null|none|nil|missing|x)$/iu;
