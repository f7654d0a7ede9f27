// Where a plot's ticks go, and how they read.

import { visibleLength } from "../../runtime/visible-text.ts";
import { typesetNumber } from "../num.ts";
import type { Placed } from "./place.ts";
import { isFilled, type Point, type Series } from "./series.ts";

/** The axes along which the points' x and y run. Horizontal bars swap them. */
export type Axes = readonly ["x", "y"] | readonly ["y", "x"];

type Extent = [least: number, most: number];
type Tick = [at: number, label: string];

/** The options for one axis, and the value that lies at its zero. */
interface Scale {
  options: string[];
  origin: number;
}

export function extentOf(series: Series[], axis: 0 | 1): Extent {
  const reach = ([x, y, error]: Point): number[] => (axis === 0 ? [x] : error ? [y - error[0], y + error[1]] : [y]);
  const values = series.flatMap(({ points }) => points.flatMap(reach)).filter(Number.isFinite);
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

function moved(series: Series[], moveX: (x: number) => number, moveY: (y: number) => number): Series[] {
  return series.map((one) => ({ ...one, points: one.points.map(([x, y, error]) => [moveX(x), moveY(y), error]) }));
}

/** How many times its length a point may lie beyond an axis, and still be at a distance that TeX can reckon with. */
const REACH = 10;

/** Pulls in the points far outside the author's limits, as near a pole of tan. pgfplots fails on them. */
export function nearLimits(placed: Placed, own: string, axes: Axes): Placed {
  const [pullX, pullY] = axes.map((name, axis) => {
    const limit = (end: string): string | undefined =>
      new RegExp(`\\b${name}${end} *= *([-+.\\de]+) *(,|$)`).exec(own)?.[1];
    const [least, most] = extentOf(placed.series, axis as 0 | 1);
    const [low, high] = [Number(limit("min") ?? least), Number(limit("max") ?? most)];
    const room = (high - low) * REACH;
    if (!(room > 0) || own.includes(`${name}mode`)) return Number;
    return (value: number) => Math.min(Math.max(value, low - room), high + room);
  }) as [(x: number) => number, (y: number) => number];
  return { ...placed, series: moved(placed.series, pullX, pullY) };
}

const SLANTED = "xticklabel style={rotate=40, anchor=east}";

function listed(name: "x" | "y", ticks: Tick[]): string[] {
  const lengths = ticks.map(([, label]) => visibleLength(label));
  return [
    ...(name === "x" && Math.max(...lengths) * ticks.length > 55 ? [SLANTED] : []),
    `scaled ${name} ticks=false`,
    `${name}tick={${ticks.map(([at]) => at).join(",")}}`,
    `${name}ticklabels={${ticks.map(([, label]) => `{\\strut ${label}}`).join(",")}}`,
  ];
}

/** pgfplots reckons with about five digits, and fails on timestamps. They are drawn as distances from the least. */
function shiftedScale(name: "x" | "y", [least, most]: Extent): Scale {
  const power = Math.floor(Math.log10((most - least) / 2));
  const step = 10 ** power * ([1, 2, 5].find((factor) => factor * 10 ** power * 5 > most - least) ?? 5);
  const values = Array.from({ length: 6 }, (_, index) => (Math.ceil(least / step) + index) * step);
  const format = { digits: Math.min(Math.max(-power, 0), 20) };
  const ticks = values.map((value): Tick => [value - least, typesetNumber(value, format)]);
  return { options: listed(name, ticks), origin: least };
}

function numberScale(name: "x" | "y", [least, most]: Extent, mayShift: boolean, isValue: boolean): Scale {
  const [size, span] = [Math.max(Math.abs(least), Math.abs(most)), most - least];
  if (mayShift && span > size * 1e-14 && span < size * 1e-4) return shiftedScale(name, [least, most]);
  if (!(size >= 1e-3 && size < 1e9)) return { options: [], origin: 0 };
  // In full, where pgfplots would write 5·10⁻², or round 1.001 and 1.002 to the same label.
  const precision = Math.max(2 - Math.floor(Math.log10(span || size)), 0);
  // Along x, four digits are most often a year.
  const groups = !isValue && size < 1e4 ? ", 1000 sep={}" : "";
  const style = `${name}ticklabel style={/pgf/number format/.cd, fixed, precision=${precision}${groups}}`;
  const slant = name === "x" && size >= 1e6 ? [SLANTED] : [];
  return { options: [`scaled ${name} ticks=false`, ...slant, style], origin: 0 };
}

function namedScale(name: "x" | "y", names: Map<number, string>, [least, most]: Extent, isTime: boolean): Scale {
  const gap = (most - least) / (isTime ? 3.5 : name === "x" ? 30 : Infinity);
  const ticks: Tick[] = [];
  for (const tick of [...names].sort((a, b) => a[0] - b[0])) {
    if (tick[0] - (ticks.at(-1)?.[0] ?? -Infinity) >= gap) ticks.push(tick);
  }
  return { options: listed(name, ticks), origin: 0 };
}

/** The series as pgfplots is to get them, and the options for their ticks. `own` is the author's `axis`. */
export function withTicks(placed: Placed, own: string, [along, up]: Axes): { series: Series[]; ticks: string[] } {
  const { series, names, isTime = false } = placed;
  // Limits and ticks of the author's are in the data's own numbers.
  const isFree = (name: string): boolean => !new RegExp(`\\b${name} ?(min|max|mode|tick\\b|to domain)`).test(own);
  const [across, heights] = [extentOf(series, 0), extentOf(series, 1)];
  const x = names ? namedScale(along, names, across, isTime) : numberScale(along, across, isFree(along), false);
  const y = numberScale(up, heights, !series.some(isFilled) && isFree(up), true);
  const span = across[1] - across[0];
  const isCounted = span > 0 && span < 10 && series.every(({ points }) => points.every(([at]) => Number.isInteger(at)));
  const steps = isCounted && !names && x.origin === 0 && isFree(along) ? [`${along}tick distance=1`] : [];
  const hasFewCounts = series.every(({ type }) => type === "histogram") && heights[1] < 6 && isFree(up);
  return {
    series: moved(
      series,
      (at) => at - x.origin,
      (height) => height - y.origin,
    ),
    ticks: [...x.options, ...y.options, ...steps, ...(hasFewCounts ? [`${up}tick distance=1`] : [])],
  };
}
