// JavaScript lists a key such as "2024" before all others, wherever it was written. A table must not.
import { optionalContext } from "./context.ts";

type Order = readonly string[];

const ofRow = new WeakMap<object, Order>();
/** For rows that code has copied or made anew: the orders of a run's files, or of those loaded outside any run. */
const ofRun = new WeakMap<object, Order[]>();
const NO_RUN = {};
const MOST_ORDERS = 100;

const isIndex = (key: string): boolean => /^(?:0|[1-9]\d*)$/.test(key);
const currentRun = (): object => optionalContext()?.run ?? NO_RUN;

/** The orders noted so far, the latest first. */
export const notedOrders = (): Order[] => ofRun.get(currentRun()) ?? [];

/** Notes the order that the columns of `rows` had in their file. */
export function keepOrder(rows: object[], names: Order): void {
  if (!names.some(isIndex)) return;
  for (const row of rows) ofRow.set(row, names);
  ofRun.set(currentRun(), [names, ...notedOrders()].slice(0, MOST_ORDERS));
}

/** The order of the file that has the most of `keys`; of two such files, the later. */
function closestOrder(keys: Set<string>): Order {
  const shared = (order: Order): number => order.filter((key) => keys.has(key)).length;
  return notedOrders().reduce((best, order) => (shared(order) > shared(best) ? order : best), []);
}

/** The order for a table whose options go by position, where no file gives one for these very rows: names, then numbers. */
export function keysByKind(rows: object[], keys: string[]): string[] {
  if (!rows[0] || Array.isArray(rows[0]) || ofRow.has(rows[0])) return keys;
  return [...keys.filter((key) => !isIndex(key)), ...keys.filter(isIndex).sort((a, b) => Number(a) - Number(b))];
}

/** Every key that any row has. A number stands by its neighbours in its file if that is known, else after the names. */
export function keysInOrder(rows: object[]): string[] {
  const found = new Set<string>();
  for (const row of rows) for (const key of Object.keys(row)) found.add(key);
  if (Array.isArray(rows[0])) return [...found];
  const order = (rows[0] && ofRow.get(rows[0])) ?? closestOrder(found);
  const present = [...new Set(order)].filter((key) => found.has(key));
  const keys = [...found].filter((key) => !isIndex(key));
  for (const [index, key] of present.entries()) {
    if (!isIndex(key)) continue;
    const neighbour = present[index - 1] ?? present.find((other) => !isIndex(other));
    const alone = key === order[0] ? 0 : keys.length;
    keys.splice(neighbour === undefined ? alone : keys.indexOf(neighbour) + (index > 0 ? 1 : 0), 0, key);
  }
  return [...new Set([...keys, ...found])];
}
