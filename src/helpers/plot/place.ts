// Where each x lies on its axis.
import { EjstexError } from "../../base/error.ts";
import { escapeTeX } from "../../runtime/forms/escape-tex.ts";
import { isoDay, stringify } from "../../runtime/value.ts";
import type { Series } from "./series.ts";

/** Series with a number for each x. `names` has TeX for those numbers that stand for a date or a category. */
export interface Placed {
  series: Series[];
  names?: Map<number, string>;
  isTime?: boolean;
}

const DAY = 86_400_000;

const isMonth = (x: unknown): boolean => typeof x === "string" && /^\d{4}-(?:0[1-9]|1[0-2])$/.test(x);

function timeOf(x: unknown): number {
  if (x instanceof Date) return x.getTime();
  if (isMonth(x)) return Date.parse(x as string);
  return typeof x === "string" && /^\d{4}-\d\d-\d\d(?:$|[T ]\d\d:)/.test(x) ? Date.parse(x) : NaN;
}

/** Names instants by their day, and by the local clock too where days would not tell the ticks apart. */
function timeNamer(times: number[]): (time: number) => string {
  const dayOf = (time: number): string => isoDay(new Date(time));
  const distinct = [...new Set(times)];
  const isBrief = distinct.every((time) => Math.abs(time - (times[0] as number)) < 5 * DAY);
  if (!isBrief || new Set(distinct.map(dayOf)).size === distinct.length) return dayOf;
  return (time) => {
    const local = new Date(time - new Date(time).getTimezoneOffset() * 60_000);
    return local.toISOString().slice(0, 19).replace("T", " ").replace(/:00$/, "");
  };
}

/** Numbers and dates keep their distances. All else, and whatever is under a bar, is a category in order of coming. */
export function place(all: Series<unknown>[]): Placed {
  const isBar = all.some(({ type }) => type === "bar");
  const xs = all.flatMap(({ points }) => points.map(([x]) => x));
  const by = (position: (x: unknown) => number): Series[] =>
    all.map((one) => ({ ...one, points: one.points.map(([x, y, error]) => [position(x), y, error]) }));
  if (!isBar && xs.every((x) => typeof x === "number" || typeof x === "bigint")) return { series: by(Number) };
  if (!isBar && xs.every((x) => !Number.isNaN(timeOf(x)))) {
    const times = xs.map(timeOf);
    const days = (time: number): number => (time - (times[0] as number)) / DAY;
    const name = xs.every(isMonth) ? (time: number) => isoDay(new Date(time)).slice(0, 7) : timeNamer(times);
    const names = new Map(times.map((time) => [days(time), name(time)]));
    return { series: by((x) => days(timeOf(x))), names, isTime: true };
  }
  if (all.some(({ type }) => type === "histogram")) {
    throw new EjstexError("plot() cannot draw a histogram beside bars, dates or categories", {
      hint: "Give each other series numbers as its x, or a plot of its own.",
    });
  }
  const nameOf = (x: unknown): string => stringify(x, "an x in plot()", escapeTeX);
  const positions = new Map([...new Set(xs.map(nameOf))].map((name, index) => [name, index]));
  const series = by((x) => positions.get(nameOf(x)) as number);
  const names = new Map([...positions].map(([name, index]) => [index, name]));
  for (const one of series) if (one.type === "bar") checkBars(one, names);
  return { series, names };
}

function checkBars({ points }: Series, names: Map<number, string>): void {
  const seen = new Set<number>();
  for (const [x] of points) {
    if (seen.has(x)) {
      throw new EjstexError(`plot() has two bars for "${names.get(x)}" in one series, and one would hide the other`, {
        hint: "Add them up first, or put them in series of their own.",
      });
    }
    seen.add(x);
  }
}
