import { EjstexError } from "../base/error.ts";
import { aBoolean, aString, aWholeNumber, checkOptions, isNumeral, type Rule, show } from "../runtime/arguments.ts";
import { BEFORE_IF, END_IF } from "../runtime/forms/characters.ts";
import { optionalContext } from "../runtime/context.ts";
import { escapeTeX, THIN_SPACE } from "../runtime/forms/escape-tex.ts";
import { isMarkup, Markup } from "../runtime/markup.ts";
import { plainParts } from "./plain-parts.ts";

export interface NumOptions {
  /** Digits after the decimal mark. Default: as many as the number has, or as the currency has. */
  digits?: number;
  /** Significant figures, in place of `digits`. */
  significant?: number;
  /** Whether to part the thousands. Default: as the locale does. */
  group?: boolean;
  /** A language tag, such as `de` or `en-IN`. Default: `en-US`, on every machine. */
  locale?: string;
  /** Prints 0.25 as 25%. */
  percent?: boolean;
  /** A currency's three-letter code, such as `EUR`. */
  currency?: string;
  /** Whether to print a power of ten. Default: below 1e-6 and from 1e21, unless `digits` is given. */
  scientific?: boolean;
}

/** A number, or its decimal digits in a string. */
export type Numeric = number | bigint | `${number}`;

/** As many decimals as Intl gives on Node 20. */
export const MAX_DIGITS = 20;

const rules: Record<keyof NumOptions, Rule> = {
  digits: aWholeNumber(0, MAX_DIGITS),
  significant: aWholeNumber(1, 21),
  group: aBoolean,
  locale: aString,
  percent: aBoolean,
  currency: ['a three-letter code, such as "EUR"', (value) => typeof value === "string" && /^[a-z]{3}$/i.test(value)],
  scientific: aBoolean,
};

export { rules as numRules };

export function checkNumOptions(helper: string, options: NumOptions): void {
  checkOptions(helper, options, rules);
  const conflict =
    (options.digits !== undefined && options.significant !== undefined && "digits and significant") ||
    (options.percent && options.currency && "percent and currency");
  if (conflict) throw new EjstexError(`${helper} was given both ${conflict}`, { hint: "Leave one of them out." });
}

/** A double holds 15 digits for sure. What follows is the noise of arithmetic, as in 0.1 + 0.2. */
export function withoutNoise(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(15));
}

/** Whether a number is too small or too large to read without a power of ten. The bounds are JavaScript's own. */
export function isExtreme(value: Numeric): boolean {
  const size = typeof value === "bigint" ? 0 : Math.abs(Number(value));
  return size !== 0 && (size < 1e-6 || size >= 1e21);
}

function knownLocale(locale: string): string {
  const tag = locale.replaceAll("_", "-");
  try {
    // Intl would take the machine's locale in place of one that it lacks.
    if (Intl.NumberFormat.supportedLocalesOf(tag).length > 0) return tag;
  } catch {
    // A malformed tag gets the same message.
  }
  throw new EjstexError(`unknown locale "${locale}"`, { hint: 'Use a language tag such as "de", "fr-CA" or "en-IN".' });
}

function precisionOf({ digits, significant, currency }: NumOptions): Intl.NumberFormatOptions {
  if (digits !== undefined) return { minimumFractionDigits: digits, maximumFractionDigits: digits };
  if (significant !== undefined)
    return { minimumSignificantDigits: significant, maximumSignificantDigits: significant };
  // Every decimal of a small number, and every digit of a long one.
  return currency ? {} : { maximumSignificantDigits: 21, maximumFractionDigits: 20, roundingPriority: "morePrecision" };
}

/** Currency signs that LaTeX's standard fonts have. Any other would stop pdflatex, and vanish under xelatex. */
const SAFE_CURRENCY = /^[ -\u017f€]+$/;
const formats = new Map<string, Intl.NumberFormat>();

function formatFor(options: NumOptions, isScientific: boolean, isTeX: boolean): Intl.NumberFormat {
  const { digits, significant, group, locale = "en-US", percent, currency } = options;
  const key = `${digits} ${significant} ${group} ${locale} ${percent} ${currency} ${isScientific} ${isTeX}`;
  let format = formats.get(key);
  if (format) return format;
  const tag = knownLocale(locale);
  const settings: Intl.NumberFormatOptions = {
    ...precisionOf(options),
    style: currency ? "currency" : percent ? "percent" : "decimal",
    currency,
    useGrouping: group,
    notation: isScientific ? "scientific" : "standard",
    numberingSystem: "latn",
    signDisplay: "negative",
  };
  format = new Intl.NumberFormat(tag, settings);
  const sign = format.formatToParts(1).find((part) => part.type === "currency");
  if (isTeX && sign && !SAFE_CURRENCY.test(sign.value)) {
    format = new Intl.NumberFormat(tag, { ...settings, currencyDisplay: "code" });
  }
  formats.set(key, format);
  return format;
}

const MINUS = "\\ensuremath{-}";

/** Pieces of a number that read the same in text and in maths, in a source file of any encoding. */
const pieces: Record<string, string> = {
  ".": ".",
  ",": "{,}",
  "%": "\\%",
  $: "\\$",
  "€": "\\mbox{\\texteuro}",
  "£": "\\mbox{\\textsterling}",
  "¥": "\\mbox{\\textyen}",
  "∞": "\\ensuremath{\\infty}",
  "\xa0": "~",
  "\u202f": THIN_SPACE,
};

function pieceOf({ type, value }: Intl.NumberFormatPart): string {
  if (type === "integer" || type === "fraction") return value;
  if (type === "minusSign") return MINUS;
  const visible = value.replace(/[\u061c\u200e\u200f]/g, "");
  return visible && (pieces[visible] ?? `\\mbox{${escapeTeX(visible)}}`);
}

/** hyperref's `\texorpdfstring`, in a document that may not load hyperref. */
const PAGE_OR_BOOKMARK = "\\csname\\ifdefined\\texorpdfstring texorpdfstring\\else @firstoftwo\\fi\\endcsname";

function powerOfTen(power: string): string {
  const inText = `\\mbox{\\,\\texttimes\\,10\\textsuperscript{${power.replace("-", MINUS)}}}`;
  // A heading settles `\ifmmode` before it is typeset, so each branch must do in either mode.
  return `\\ifmmode\\ensuremath{\\times10^{${power}}}\\else${PAGE_OR_BOOKMARK}{${inText}}{e${power}}\\fi{}`;
}

function sourceOf(parts: Intl.NumberFormatPart[]): string {
  const sign = parts.some((part) => part.type === "exponentMinusSign") ? "-" : "";
  let source = "";
  for (const part of parts) {
    if (part.type === "exponentInteger") {
      source += powerOfTen(sign + part.value);
    } else if (!part.type.startsWith("exponent")) source += pieceOf(part);
  }
  return source;
}

/** A number as TeX. `options` have been checked. */
export function typesetNumber(value: Numeric, options: NumOptions): string {
  return sourceOf(partsOf(value, options, true));
}

const bareMarks: Record<string, string> = {
  minusSign: "-",
  group: "",
  decimal: ".",
  exponentSeparator: "e",
  exponentMinusSign: "-",
  literal: "",
};

/** The number as siunitx reads it. Nothing for a percentage, an amount of money or infinity. */
function bareOf(parts: Intl.NumberFormatPart[]): string | undefined {
  const bare = parts.map(({ type, value }) => bareMarks[type] ?? value).join("");
  return isNumeral(bare) ? bare : undefined;
}

/** A number for a cell of siunitx's column type S. One in braces is text to it. */
export function numberForSiunitx(value: Numeric, options: NumOptions): string {
  const parts = partsOf(value, options, true);
  return bareOf(parts) ?? `{${sourceOf(parts)}}`;
}

/** A number that may stand anywhere, also where siunitx would take 1,234 for 1.234. */
export function numberForAnywhere(value: Numeric, options: NumOptions): string {
  const parts = partsOf(value, options, true);
  const [source, bare] = [sourceOf(parts), bareOf(parts)];
  // Knuth's TeX has neither siunitx nor the means to test for it.
  if (source === bare || optionalContext()?.run?.job.engine === "tex") return source;
  const hasMarks = parts.some(({ type, value }) => type === "group" || (type === "decimal" && value !== "."));
  // An S column prints a group as it is. \num refuses one after a command, and would loop for ever on a bare one.
  const sign = source.startsWith(MINUS) ? MINUS : "";
  const whole = hasMarks ? `${sign || "\\relax"}{${source.slice(sign.length)}}` : source;
  // While siunitx parses a number, it makes \, mean \relax.
  return bare === undefined ? whole : `${BEFORE_IF}\\ifx\\,\\relax ${bare}\\else ${whole}${END_IF}`;
}

function partsOf(value: Numeric, options: NumOptions, isTeX: boolean): Intl.NumberFormatPart[] {
  const isScientific = options.scientific ?? (options.digits === undefined && !options.currency && isExtreme(value));
  const isNoisy = typeof value === "number" && Math.max(options.digits ?? 0, options.significant ?? 0) < 15;
  const clean = isNoisy ? withoutNoise(value) : value;
  const { digits, group, significant, locale, percent, currency } = options;
  const isPlain = !isScientific && !percent && [significant, locale, currency].every((one) => one === undefined);
  const plain = isPlain && typeof clean === "number" && plainParts(clean, digits, group);
  return plain || formatFor(options, isScientific, isTeX).formatToParts(clean);
}

/** A number, typeset for text and maths alike. `null`, as from an empty cell, prints nothing. */
export function num(value: number | bigint | string | null, options: NumOptions = {}): Markup {
  checkNumOptions("num()", options);
  if (value === null) return new Markup("");
  if (typeof value === "number" ? Number.isNaN(value) : typeof value !== "bigint" && !isNumeral(value)) {
    throw new EjstexError(`num() needs a number, not ${show(value)}`, {
      hint: isMarkup(value)
        ? "It is TeX already. Give the number itself: for a SymPy formula, put float() around it in Python."
        : "Check the name's spelling, and that each value behind it is a number.",
    });
  }
  const escaper = optionalContext()?.escaper ?? escapeTeX;
  // By what it does: the context may come from another copy of the package, with an escapeTeX of its own.
  if (escaper("%") === "\\%") return new Markup(numberForAnywhere(value as Numeric, options));
  const parts = partsOf(value as Numeric, options, false);
  return new Markup(escaper(parts.map((part) => (part.type === "exponentSeparator" ? "e" : part.value)).join("")));
}
