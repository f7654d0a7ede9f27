// TeX cannot place a point that lies far beyond the author's limits. What leads there is cut off, out of sight.
import { pairs } from "d3-array";
import { distanceOn, valueOn } from "./own-axis.ts";
import { isGap, type Point, type Series } from "./series.ts";
import { countedFrom, type Extent, extentOf, type View, type Views } from "./view.ts";

/** How many times its length a point may lie beyond an axis. */
const REACH = 10;

type Bounds = readonly [along: Extent, up: Extent];

function reachOf(view: View): Extent {
  const [low, high] = view.shown.map((value) => distanceOn(view, value)) as Extent;
  const room = (high - low) * REACH;
  const bound = (limit: number | undefined, distance: number, none: number): number =>
    room > 0 && Number.isFinite(limit) ? valueOn(view, distance) : none;
  return [bound(view.min, low - room, -Infinity), bound(view.max, high + room, Infinity)];
}

const clamp = (value: number, [least, most]: Extent): number => Math.min(Math.max(value, least), most);
const isWithin = ([x, y]: Point, [along, up]: Bounds): boolean => x === clamp(x, along) && y === clamp(y, up);

function clamped([x, y, error]: Point, [along, up]: Bounds): Point {
  const top = clamp(y, up);
  if (!error || (top === y && y - error[0] >= up[0] && y + error[1] <= up[1])) return [clamp(x, along), top, error];
  return [clamp(x, along), top, [top - clamp(y - error[0], up), clamp(y + error[1], up) - top]];
}

/** The part of a straight line that is within the bounds. */
function cutSegment(segment: [Point, Point], bounds: Bounds, views: Views): Point[] {
  let ends = segment;
  for (const [axis, other] of [[0, 1] as const, [1, 0] as const]) {
    const [least, most] = bounds[axis];
    if (ends.every((end) => end[axis] < least) || ends.every((end) => end[axis] > most)) return [];
    const on = (index: 0 | 1, value: number): number => distanceOn(views[index], value);
    const moved = (end: Point): Point => {
      const edge = clamp(end[axis], bounds[axis]);
      if (edge === end[axis]) return end;
      // From the nearer end, since the other may be so far off that all digits would cancel.
      const away = (point: Point): number => Math.abs(on(axis, point[axis]) - on(axis, edge));
      const [from, to] = [...ends].sort((a, b) => away(a) - away(b)) as [Point, Point];
      const start = on(other, from[other]);
      const rise = on(other, to[other]) - start;
      const across = valueOn(views[other], start + rise * (away(from) / (away(from) + away(to))));
      return axis === 0 ? [edge, across] : [across, edge];
    };
    ends = [moved(ends[0]), moved(ends[1])];
  }
  return ends;
}

function cutLine(points: Point[], bounds: Bounds, views: Views): Point[] {
  const line: Point[] = [];
  const interrupt = (): void => {
    const last = line.at(-1);
    if (last && !isGap(last)) line.push([last[0], NaN]);
  };
  points.forEach((point, index) => {
    const last = points[index - 1];
    const part = last && !isGap(last) && !isGap(point) ? cutSegment([last, point], bounds, views) : [];
    line.push(...part.filter((end) => end !== last && end !== point));
    if (isWithin(point, bounds)) line.push(point);
    else interrupt();
  });
  return line;
}

/** Each bar of a stack keeps the part of it that is within reach. pgfplots stacks negative ones apart. */
function cutStacks(series: Series[], up: Extent): Series[] {
  const sums = new Map<string, number>();
  const cutBar = (point: Point): Point => {
    const [x, y] = point;
    const stack = `${x} ${y < 0}`;
    const base = sums.get(stack) ?? 0;
    sums.set(stack, base + y);
    const reach: Extent = y < 0 ? [up[0], Infinity] : [-Infinity, up[1]];
    return base + y === clamp(base + y, reach) ? point : [x, clamp(base + y, reach) - clamp(base, reach)];
  };
  return series.map((one) => (one.type === "bar" ? { ...one, points: one.points.map(cutBar) } : one));
}

export interface Drawing {
  /** Whether bars stand on each other. */
  isStacked: boolean;
  /** Whether lines run only along the axes, as with `const plot`. */
  isStepped: boolean;
}

export function withinReach(series: Series[], views: Views, { isStacked, isStepped }: Drawing): Series[] {
  const bounds = [reachOf(views[0]), reachOf(views[1])] as const;
  const isNear = ([x]: Point): boolean => x === clamp(x, bounds[0]);
  const cut = ({ type, points }: Series): Point[] => {
    if (points.every((point) => (isGap(point) ? isNear(point) : isWithin(point, bounds)))) return points;
    if (type === "line" && !isStepped) return cutLine(points, bounds, views);
    if (type === "bar") return points.filter(isNear);
    if (type === "scatter") return points.filter((point) => isNear(point) && (point[2] || isWithin(point, bounds)));
    // Of the steps or bins that are out of reach, only those count that lead into it.
    const meets = pairs(points, ([from], [to]) => clamp(from, bounds[0]) !== clamp(to, bounds[0]));
    return points.filter((point, index) => isNear(point) || meets[index - 1] || meets[index]);
  };
  return (isStacked ? cutStacks(series, bounds[1]) : series).map((one) => {
    const isInStack = isStacked && one.type === "bar";
    const left = cut(one);
    // pgfplots would drop an empty series from the legend.
    const points = left.every(isGap) ? one.points.filter((point) => !isGap(point)).slice(0, 1) : left;
    return { ...one, points: points.map((point) => (isInStack && isNear(point) ? point : clamped(point, bounds))) };
  });
}

/** The limits that the whole data would have given an axis, where what is left of them would give others. */
export function keptLimits(left: Series[], view: View, axis: 0 | 1, origin: number): string[] {
  const { name, shown } = view;
  const reached = extentOf(left, axis);
  const free = ([0, 1] as const).filter((end) => [view.min, view.max][end] === undefined);
  if (free.every((end) => reached[end] === shown[end]) || !(shown[0] < shown[1])) return [];
  const limits = free.map((end) => `${name}${end ? "max" : "min"}=${countedFrom(shown[end], origin)}`);
  return [[...limits, `enlarge ${name} limits=${free.length > 1 ? "true" : free[0] ? "upper" : "lower"}`].join(", ")];
}
