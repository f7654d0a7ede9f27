// Which columns a table has, and what its options say about each.
import { EjstexError } from "../../base/error.ts";
import { isList, isRecord, show } from "../../runtime/arguments.ts";
import { keysInOrder } from "../../runtime/column-order.ts";

/** An object, or an array, whose keys are its indexes. */
export type TableRow = Record<string, unknown>;

/** Keys, or indexes if the rows are arrays. */
export type ColumnList = readonly (string | number)[];

export interface Column {
  key: string;
  /** `null` where a row lacks the key. */
  values: unknown[];
}

export function rowsOf(rows: unknown): TableRow[] {
  if (!isList(rows)) {
    throw new EjstexError(`table() needs a list of rows, not ${show(rows)}`, {
      hint: rows instanceof Promise ? "Put `await` before it." : "Pass an array of objects, or an array of arrays.",
    });
  }
  const list = [...rows];
  const isRow = Array.isArray(list[0]) ? Array.isArray : isRecord;
  const odd = list.findIndex((row) => !isRow(row));
  if (odd < 0) return list as TableRow[];
  throw new EjstexError(`row ${odd + 1} of table() is ${show(list[odd])}`, {
    hint: "Make every row an object, or every row an array.",
  });
}

function unknownColumn(option: string, key: string, keys: string[]): EjstexError {
  return new EjstexError(`the option "${option}" of table() names the column "${key}", which is not there`, {
    hint: `The columns are ${keys.map((known) => JSON.stringify(known)).join(", ")}.`,
  });
}

/** The keys of the columns to print: those `chosen`, else all that any row has but the one that makes the groups. */
export function keysOf(
  rows: TableRow[],
  chosen: ColumnList | undefined,
  groupBy: string | number | undefined,
): string[] {
  const check = (option: string, key: string): string => {
    // `in` also finds the getters of a class.
    if (rows.length === 0 || rows.some((row) => key in row)) return key;
    throw unknownColumn(option, key, keysInOrder(rows));
  };
  const grouping = groupBy === undefined ? undefined : check("groupBy", String(groupBy));
  return chosen?.map((key) => check("columns", String(key))) ?? keysInOrder(rows).filter((key) => key !== grouping);
}

export function columnOf(rows: TableRow[], key: string): Column {
  return { key, values: rows.map((row) => (key in row ? row[key] : null)) };
}

export function checkKeys(option: string, named: ColumnList, keys: string[]): void {
  const absent = named.map(String).find((key) => !keys.includes(key));
  if (absent !== undefined) throw unknownColumn(option, absent, keys);
}

/** Those of `columns` that `option` names. */
export function chosenColumns<C extends { key: string }>(option: string, named: ColumnList, columns: C[]): C[] {
  const keys = columns.map(({ key }) => key);
  checkKeys(option, named, keys);
  return columns.filter(({ key }) => named.map(String).includes(key));
}

/** One setting for each column, in order; or settings for some of them, by name. */
export type PerColumn<T> = readonly (T | null | undefined)[] | { readonly [column: string]: T | null | undefined };

/** An option's setting for each of `keys`. */
export function settingsOf<T>(option: string, settings: PerColumn<T> | undefined, keys: string[]): (T | undefined)[] {
  if (settings === undefined) return [];
  if (Array.isArray(settings)) {
    if (settings.length === keys.length) return settings.map((setting) => setting ?? undefined);
    throw new EjstexError(
      `the option "${option}" of table() has ${settings.length} entries for ${keys.length} columns`,
      {
        hint: `Give one for each of ${keys.join(", ")}; or name some in an object.`,
      },
    );
  }
  const byKey = new Map(Object.entries(settings));
  checkKeys(option, [...byKey.keys()], keys);
  return keys.map((key) => byKey.get(key) ?? undefined);
}
