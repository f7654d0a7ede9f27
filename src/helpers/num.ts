import { EjstexError } from "../base/error.ts";
import { aBoolean, aString, aWholeNumber, checkOptions, isNumeral, type Rule, show } from "../runtime/arguments.ts";
import { optionalContext } from "../runtime/context.ts";
import { defer } from "../runtime/forms/deferred.ts";
import { escapeTeX } from "../runtime/forms/escape-tex.ts";
import type { Numeral } from "../runtime/forms/numbers.ts";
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

const bareMarks: Record<string, string> = {
  minusSign: "-",
  group: "",
  decimal: ".",
  exponentSeparator: "e",
  exponentMinusSign: "-",
  literal: "",
};

const shownOf = (parts: Intl.NumberFormatPart[]): string =>
  parts.map(({ type, value }) => (type === "exponentSeparator" ? "e" : value)).join("");

/** `options` have been checked. */
export function numeralOf(value: Numeric, options: NumOptions): Numeral {
  const parts = partsOf(value, options, true);
  const bare = parts.map(({ type, value }) => bareMarks[type] ?? value).join("");
  const shown = shownOf(parts)
    .replace(/[\u061c\u200e\u200f]/g, "")
    .replaceAll("\u2212", "-");
  return [shown, isNumeral(bare) ? bare : ""];
}

/** A number as TeX, deferred unless it is the same in every place. */
export function deferNumber(value: Numeric, options: NumOptions): string {
  const numeral = numeralOf(value, options);
  const [shown, bare] = numeral;
  return shown === bare && /^[\d.]+$/.test(shown) ? shown : defer("number", numeral);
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
  if (escaper("%") === "\\%") return new Markup(deferNumber(value as Numeric, options));
  return new Markup(escaper(shownOf(partsOf(value as Numeric, options, false))));
}
