// How a formatted number is written in each place.
import { BEFORE_IF, END_IF } from "./characters.ts";
import { type Destination, formula, isInBookmark, isListed, isTypeset, PAGE_OR_BOOKMARK } from "./destination.ts";
import { escapeTeX, THIN_SPACE } from "./escape-tex.ts";
import { inAddress } from "./literal.ts";

/** `shown` is as a listing has it, such as `-1,234.5e3 €`. `bare` is as siunitx reads it, and empty if it cannot. */
export type Numeral = [shown: string, bare: string];

const MINUS = "\\ensuremath{-}";
const CURRENCIES: Record<string, string> = { "€": "\\texteuro", "£": "\\textsterling", "¥": "\\textyen" };
/** A number with its sign and power of ten, a currency's name, or any other character. */
const PIECE = /(-?)(\d(?:[\d.,’'\xa0\u202f]*\d)?)(?:e(-?\d+))?|[\p{L}.]+|[\s\S]/gu;

/** One of the signs around or among the digits. */
function signFor(sign: string, to: Destination): string {
  if (sign === "." || sign === "\xa0") return sign === "." ? sign : "~";
  if (sign === "%" || sign === "$") return `\\${sign}`;
  if (sign === ",") return to.mode === "text" || to.mode === "comment" ? "," : "{,}";
  if (sign === "\u202f") return isTypeset(to) && !isInBookmark(to) ? "\\," : THIN_SPACE;
  if (sign === "-" || sign === "∞") {
    const source = sign === "-" ? sign : "\\infty";
    return isTypeset(to) ? formula(source, sign, to) : `\\ensuremath{${source}}`;
  }
  const text = CURRENCIES[sign] ?? escapeTeX(sign);
  if (to.mode === "text" || to.mode === "comment") return CURRENCIES[sign] ? `${text}{}` : text;
  return `\\${to.mode === "maths" ? "textnormal" : "mbox"}{${text}}`;
}

function digitsFor(digits: string, to: Destination): string {
  if (to.mode === "text" && !/[^\d.,]/.test(digits)) return digits;
  const source = digits.replace(/[^\d.]/g, (sign) => signFor(sign, to));
  // In maths, babel's Spanish makes a comma of a point before a digit, which would be a second meaning for one mark.
  const isSpanish = to.site?.reader.dialect.speaks(/^(spanish|galician|mexican)/);
  return isSpanish && to.mode !== "text" && /,|\.\d{3}\./.test(digits) ? source.replaceAll(".", "{.}") : source;
}

const selfCheckingPower = (power: string): string =>
  `${PAGE_OR_BOOKMARK}{\\ensuremath{{}\\times10^{${power}}}}{e${power}}`;

/** The number as TeX, where no package parses it. */
export function typesetNumeral(shown: string, to: Destination): string {
  if (/^[\d.,]+$/.test(shown)) return digitsFor(shown, to);
  return shown.replace(PIECE, (whole, sign: string, digits: string | undefined, power: string | undefined) => {
    if (digits === undefined) return signFor(whole, to);
    if (power !== undefined && isTypeset(to))
      return formula(`${sign}${digitsFor(digits, { ...to, mode: "maths" })}\\times10^{${power}}`, whole, to);
    return (sign && signFor(sign, to)) + digitsFor(digits, to) + (power === undefined ? "" : selfCheckingPower(power));
  });
}

/** Right anywhere, also where siunitx would take 1,234 for 1.234. */
function selfChecking([shown, bare]: Numeral, { engine }: Destination): string {
  const source = typesetNumeral(shown, { engine, mode: "unknown" });
  // Knuth's TeX has neither siunitx nor the means to test for it.
  if (source === bare || engine === "tex") return source;
  const hasMarks = bare ? shown !== bare : /\d[^\d.e]\d/.test(shown);
  // An S column prints a group as it is. \num refuses one after a command, and would loop for ever on a bare one.
  const sign = source.startsWith(MINUS) ? MINUS : "";
  const whole = hasMarks ? `${sign || "\\relax"}{${source.slice(sign.length)}}` : source;
  // While siunitx parses a number, it makes \, mean \relax.
  return bare ? `${BEFORE_IF}\\ifx\\,\\relax ${bare}\\else ${whole}${END_IF}` : whole;
}

export function formOfNumber(numeral: Numeral, to: Destination): string {
  const [shown, bare] = numeral;
  const { mode, site } = to;
  const listed = (): string => shown.replace(/[\xa0\u202f]/g, " ");
  if (mode === "address") return inAddress(listed(), to);
  if (isListed(to) && !(site?.hasEscapes && /[%$]/.test(shown))) return listed();
  // Other packages have a `\num` or a `\qty` too.
  const packages = site?.reader.dialect.packages;
  const isSiunitx = site?.reader.column || (packages?.has("siunitx") && !packages.has("physics"));
  if (mode === "number" && isSiunitx && bare) return bare;
  // In one of siunitx's columns, braces mark text.
  if (mode === "number" && site?.reader.column) return `{${typesetNumeral(shown, { ...to, mode: "text" })}}`;
  // An environment that we do not know may be a table with such columns.
  const mayBeParsed = mode === "either" && packages?.has("siunitx");
  if (!isTypeset(to) || mayBeParsed || to.engine === "tex") return selfChecking(numeral, to);
  const source = typesetNumeral(shown, to);
  return mode !== "text" && /[\^_]\s*$/.test(site?.before ?? "") ? `{${source}}` : source;
}
