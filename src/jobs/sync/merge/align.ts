// Pairs the equal items of two lists. Myers' method alone costs the square of the changes, so unique items go first.
import { firstIndex } from "../../../base/span-map.ts";

/** Items `a` to `a + length` of the first list are those from `b` on of the second. */
export interface Match {
  a: number;
  b: number;
  length: number;
}

export interface Method {
  /** What identifies the place at `index`, if anything may. */
  keyAt(items: string[], index: number): string | undefined;
  /** How many changes Myers' method may take on before anchors are sought, and where there are none. */
  limits: [first: number, last: number];
}

function uniqueKeys(items: string[], { keyAt }: Method): Map<string, number> {
  const places = new Map<string, number>();
  for (let index = 0; index < items.length; index++) {
    const key = keyAt(items, index);
    if (key !== undefined) places.set(key, places.has(key) ? -1 : index);
  }
  return places;
}

/** The longest subsequence in which `rankOf` rises. */
export function longestRising<T>(items: T[], rankOf: (item: T) => number): T[] {
  type Link = { item: T; before: Link | undefined };
  const ends: Link[] = [];
  for (const item of items) {
    const length = firstIndex(ends, (end) => rankOf(end.item) > rankOf(item));
    ends[length] = { item, before: ends[length - 1] };
  }
  const chain: T[] = [];
  for (let link = ends.at(-1); link; link = link.before) chain.push(link.item);
  return chain.reverse();
}

/** The longest run of places that each list has once, and that both have in the same order. */
function anchors(one: string[], other: string[], method: Method): Match[] {
  const places = uniqueKeys(other, method);
  const matches = [...uniqueKeys(one, method)].map(([key, a]) => ({ a, b: places.get(key) ?? -1, length: 1 }));
  return longestRising(
    matches.filter(({ a, b }) => a >= 0 && b >= 0),
    ({ b }) => b,
  );
}

function shortestEdit(one: string[], other: string[], maxEditLength: number): Match[] | undefined {
  if (maxEditLength === 0) return undefined;
  const { diffArrays }: typeof import("diff") = require("diff");
  let [a, b] = [0, 0];
  return diffArrays(one, other, { maxEditLength })?.flatMap(({ added, removed, count: length }) => {
    const match = { a, b, length };
    if (!added) a += length;
    if (!removed) b += length;
    return added || removed ? [] : match;
  });
}

/** The matches in order. The last is empty, and stands at the end of both lists. */
export function align(one: string[], other: string[], method: Method): Match[] {
  const matches: Match[] = [];
  const between = (a: number, aEnd: number, b: number, bEnd: number): void => {
    let [head, tail] = [0, 0];
    const most = Math.min(aEnd - a, bEnd - b);
    while (head < most && one[a + head] === other[b + head]) head++;
    while (head + tail < most && one[aEnd - 1 - tail] === other[bEnd - 1 - tail]) tail++;
    if (head > 0) matches.push({ a, b, length: head });
    if (head + tail < most) middle(a + head, aEnd - tail, b + head, bEnd - tail);
    if (tail > 0) matches.push({ a: aEnd - tail, b: bEnd - tail, length: tail });
  };
  const middle = (a: number, aEnd: number, b: number, bEnd: number): void => {
    const [left, right] = [one.slice(a, aEnd), other.slice(b, bEnd)];
    let found = shortestEdit(left, right, method.limits[0]);
    const fixed = found ? [] : anchors(left, right, method);
    if (fixed.length === 0) {
      found ??= shortestEdit(left, right, method.limits[1]);
      for (const match of found ?? []) matches.push({ a: a + match.a, b: b + match.b, length: match.length });
      return;
    }
    let [aDone, bDone] = [a, b];
    for (const anchor of fixed) {
      between(aDone, a + anchor.a, bDone, b + anchor.b);
      matches.push({ a: a + anchor.a, b: b + anchor.b, length: 1 });
      [aDone, bDone] = [a + anchor.a + 1, b + anchor.b + 1];
    }
    between(aDone, aEnd, bDone, bEnd);
  };
  between(0, one.length, 0, other.length);
  return [...matches, { a: one.length, b: other.length, length: 0 }];
}
