// The width and height of a plot.
import { withoutDeferred } from "../../runtime/forms/deferred.ts";
import { visibleText } from "../../runtime/visible-text.ts";
import type { PlotOptions } from "./options.ts";
import type { Naming } from "./place.ts";
import type { Series } from "./series.ts";

/** A horizontal bar's name of more characters than this runs over several lines. */
const LONG_NAME = 36;
const DEFAULT_HEIGHT_PT = 170;

/** How many bars stand side by side in one category. */
export const barsAbreast = (series: Series[], { stacked }: PlotOptions): number =>
  stacked ? 1 : series.filter(({ type }) => type === "bar").length;

/** About how many em of the text's size a name takes in `\small`. */
function emsOf(name: string): number {
  const count = (pattern: RegExp): number => name.match(pattern)?.length ?? 0;
  return 0.47 * name.length + 0.25 * count(/[\p{Lu}mw%&]/gu) - 0.17 * count(/[ .,:fijlrt]/g) + 0.5 * count(/\p{Lo}/gu);
}

/** Horizontal bars need room for their names. */
export function sizeOf(series: Series[], naming: Naming | undefined, options: PlotOptions): string {
  const { width = "0.9\\linewidth", height, horizontal } = options;
  const names =
    horizontal && naming ? naming.positions.map((at) => visibleText(withoutDeferred(naming.nameAt(at)))) : [];
  if (names.length === 0) return `width=${width}, height=${height ?? "6cm"}`;
  const lines = Math.ceil(Math.max(...names.map((name) => name.length)) / LONG_NAME);
  const needed = 45 + names.length * Math.max(lines * 11 + 4, barsAbreast(series, options) * 8);
  const grown = needed > DEFAULT_HEIGHT_PT ? `{min(\\textheight-4cm,${Math.min(needed, 2000)}pt)}` : "6cm";
  const room = lines > 1 ? 15 : Number(Math.max(...names.map(emsOf)).toFixed(1));
  const wrapping = lines > 1 ? `, yticklabel style={text width=${room}em, align=flush right}` : "";
  // pgfplots counts 45pt for the labels, whatever their width.
  return `width=${width}-${room}em+30pt, height=${height ?? grown}${wrapping}`;
}
