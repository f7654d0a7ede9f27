// From a function to the points of its curve.
import { median, pairs } from "d3-array";
import { EjstexError } from "../../base/error.ts";
import { show } from "../../runtime/arguments.ts";
import type { PlotOptions } from "./options.ts";
import { distanceOn, type Scale, valueOn } from "./own-axis.ts";
import type { Point } from "./series.ts";

function evenlySpaced(scale: Scale, from: number, to: number, count: number): number[] {
  const used = { ...scale, isLog: scale.isLog && from > 0 };
  const [start, end] = [distanceOn(used, from), distanceOn(used, to)];
  const at = (index: number): number => valueOn(used, start + ((end - start) * index) / (count - 1));
  return Array.from({ length: count }, (_, index) => (index === 0 ? from : index === count - 1 ? to : at(index)));
}

/** Limits that show little of the domain get as many samples again. */
function placesOf(scale: Scale, [from, to]: readonly [number, number], count: number): number[] {
  const all = evenlySpaced(scale, from, to, count);
  const [low, high] = [Math.max(scale.min ?? from, from), Math.min(scale.max ?? to, to)];
  const outside = all.filter((x) => x < low || x > high);
  if (!(low < high) || outside.length < count / 2) return all;
  return [...outside, ...evenlySpaced(scale, low, high, count)].sort((a, b) => a - b);
}

/** Climbs the peak of `height` from `x`, in steps that halve. At a pole it still gains more than `rise` at the end. */
function poleNear(height: (x: number) => number, x: number, from: number, to: number, rise: number): Point[] {
  let [at, top, earlier] = [x, height(x), 0];
  for (let round = 1; round <= 30; round++) {
    const step = Math.max(x - from, to - x) / 2 ** round;
    for (const next of [at - step, at + step].filter((one) => one > from && one < to)) {
      const reached = height(next);
      if (reached > top) [at, top] = [next, reached];
    }
    if (round === 20) earlier = top;
  }
  return top === Infinity || top - earlier > rise ? [[at, NaN]] : [];
}

/** A gap for each pole that lies between two samples. Only a peak that is far steeper than the rest is searched. */
function polesOf(points: Point[], valueAt: (x: number) => number): Point[] {
  const usual = median(pairs(points, (a, b) => Math.abs(b[1] - a[1]))) ?? 0;
  return points.flatMap(([x, y], index) => {
    const [[from, before], [to, after]] = [points[index - 1] ?? [x, y], points[index + 1] ?? [x, y]];
    const rise = Math.max(Math.abs(y - before), Math.abs(y - after));
    if (!((y - before) * (y - after) >= 0 && rise > 8 * usual)) return [];
    const sign = Math.sign(2 * y - before - after);
    return poleNear((at) => sign * valueAt(at), x, from, to, rise);
  });
}

export function sample(subject: string, curve: (x: number) => unknown, options: PlotOptions, scale: Scale): Point[] {
  const { domain, samples = 201 } = options;
  if (!domain)
    throw new EjstexError(`${subject} is a function, and needs a domain`, { hint: "Add { domain: [0, 10] }." });
  const valueAt = (x: number): number => {
    const y = curve(x);
    if (y === null || typeof y === "number") return y ?? NaN;
    throw new EjstexError(`${subject} gave ${show(y)} for ${x}`, { hint: "Return a number, or null for a gap." });
  };
  const points = placesOf(scale, domain, samples).map((x): Point => {
    const y = valueAt(x);
    return [x, Number.isFinite(y) ? y : NaN];
  });
  if (points.every(([, y]) => Number.isNaN(y))) {
    throw new EjstexError(`${subject} has no value from ${domain[0]} to ${domain[1]}`, {
      hint: "Check the function and its domain.",
    });
  }
  const poles = polesOf(points, valueAt);
  const all = [...points, ...poles].sort((a, b) => a[0] - b[0]);
  // The peaks on both sides of a pole each find it.
  return all.filter((point, index) => !(poles.includes(point) && poles.includes(all[index - 1] as Point)));
}
