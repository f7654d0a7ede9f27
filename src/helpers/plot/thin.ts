import { group } from "d3-array";
import { EjstexError } from "../../base/error.ts";
import { distanceOn } from "./own-axis.ts";
import { isGap, type Point, type Series } from "./series.ts";
import type { View } from "./view.ts";

const STRIPS = 500;
/** About as many points as fit in pdflatex's memory. */
const MAX_POINTS = 10_000;

/**
 * A line that runs from left to right, with only the ends, the extremes and one gap of each narrow strip of the view.
 * It looks the same in print, and some ten thousand points would fill pdflatex's memory.
 */
export function thinned(series: Series, view: View): Series {
  const { type, points } = series;
  const isSorted = points.every(([x], index) => x >= (points[index - 1]?.[0] ?? x));
  if (type !== "line" || points.length <= 4 * STRIPS || !isSorted || points.some(([, , error]) => error)) return series;
  if (Number.isNaN(view.min) || Number.isNaN(view.max)) {
    if (points.length <= MAX_POINTS) return series;
    throw new EjstexError(`plot() must thin a line of ${points.length} points, but cannot read its limits in "axis"`, {
      hint: `Write ${view.name}min and ${view.name}max as numbers.`,
    });
  }
  const [low, high] = view.shown.map((value) => distanceOn(view, value)) as [number, number];
  const width = (high - low) / STRIPS || 1;
  const stripOf = ([x]: Point): number =>
    Math.min(Math.max(Math.floor((distanceOn(view, x) - low) / width), -1), STRIPS + 1);
  const kept = [...group(points, stripOf).values()].flatMap((strip) => {
    const byHeight = strip.filter((point) => !isGap(point)).sort((a, b) => a[1] - b[1]);
    const chosen = [strip[0], strip.at(-1), byHeight[0], byHeight.at(-1), strip.find(isGap)];
    return strip.filter((point) => chosen.includes(point));
  });
  return { ...series, points: kept };
}
