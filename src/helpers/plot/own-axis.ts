// The options that the author gives in `axis`.
import { splitDeferred, withoutDeferred } from "../../runtime/forms/deferred.ts";
import { isMarkup, Markup } from "../../runtime/markup.ts";

export type AxisName = "x" | "y";

export interface OwnOption {
  /** Without its path. */
  key: string;
  /** Without the braces around it. */
  value: string;
  /** As it was written. */
  source: string;
}

export interface Scale {
  name: AxisName;
  isLog: boolean;
  /** Unset where the data decide, and NaN where only TeX can tell, as for a macro. */
  min: number | undefined;
  max: number | undefined;
}

/** The items of a comma-separated list. */
export function itemsIn(list: string): string[] {
  const tokens = splitDeferred(list).flatMap((piece, index) =>
    index % 2 === 1 ? piece : (piece.match(/\\[\s\S]|%.*\n?|[\s\S]/g) ?? []),
  );
  const items = [""];
  let depth = 0;
  for (const token of tokens) {
    depth += Number(token === "{") - Number(token === "}");
    if (token === "," && depth === 0) items.push("");
    else if (!token.startsWith("%")) items[items.length - 1] += token;
  }
  return items.flatMap((item) => item.trim() || []);
}

export const unbraced = (value: string): string => value.trim().replace(/^\{\s*([^{}]*?)\s*\}$/, "$1");

export function ownOptionsOf(axis: string | Markup = ""): OwnOption[] {
  return itemsIn(isMarkup(axis) ? Markup.sourceOf(axis) : axis).flatMap((source) => {
    const [name = "", ...rest] = withoutDeferred(source).split("=");
    const key = name.trim().replace(/^\/(pgfplots|tikz)\//, "");
    const value = unbraced(rest.join("="));
    // These set the limits of both axes.
    if (key === "min" || key === "max") return ["x", "y"].map((axis) => ownOption(axis + key, value));
    return { key: key.replace(/\s+/g, " "), value, source };
  });
}

export const ownOption = (key: string, value: string): OwnOption => ({
  key,
  value,
  source: /[,=\]]/.test(value) ? `${key}={${value}}` : `${key}=${value}`,
});

/** The last one counts. */
export const ownValue = (own: OwnOption[], key: string): string | undefined =>
  own.filter((option) => option.key === key).at(-1)?.value;

export const hasKey = (own: OwnOption[], pattern: RegExp): boolean => own.some(({ key }) => pattern.test(key));

/** The value of a number, or of arithmetic such as `2*pi` or `10^3`. Else NaN. */
export function numberIn(text: string): number {
  if (text !== "" && !Number.isNaN(Number(text))) return Number(text);
  const arithmetic = text.replace(/\bpi\b/g, String(Math.PI)).replaceAll("^", "**");
  if (!/^(?:[-+*/()\d. ]|(?<=\d)e(?=[-+\d]))+$/i.test(arithmetic)) return NaN;
  try {
    return Number(new Function(`"use strict"; return ${arithmetic}`)());
  } catch {
    return NaN;
  }
}

export function scaleOf(own: OwnOption[], name: AxisName): Scale {
  const isLog = ownValue(own, `${name}mode`) === "log";
  const [min, max] = ["min", "max"].map((end) => {
    const text = ownValue(own, name + end);
    const limit = text ? numberIn(text) : undefined;
    // pgfplots ignores a limit that has no logarithm.
    return isLog && (limit ?? 1) <= 0 ? undefined : limit;
  });
  return { name, isLog, min, max };
}

/** How far along its axis a value lies, and the reverse. */
export const distanceOn = ({ isLog }: Scale, value: number): number => (isLog ? Math.log10(value) : value);
export const valueOn = ({ isLog }: Scale, distance: number): number => (isLog ? 10 ** distance : distance);
