import { inspect } from "node:util";
import { EjstexError } from "../../base/error.ts";
import { aBoolean, isRecord, type Rule } from "../../runtime/arguments.ts";

export type DataFormat = "csv" | "tsv" | "dat" | "xlsx" | "json" | "jsonl" | "yaml" | "toml";
export type DecimalMark = "." | ",";

const COLUMN_TYPES = ["number", "percent", "currency", "boolean", "text", "dmy", "mdy", "ymd"] as const;
export type ColumnType = (typeof COLUMN_TYPES)[number];

export interface LoadOptions {
  /** The file's format, where its extension does not tell. */
  format?: DataFormat;
  /** The encoding of a text file that has no byte-order mark, such as `shift_jis`. */
  encoding?: string;
  /** What stands between the cells of a CSV file. */
  separator?: string;
  /** The decimal mark in a table. The other of the two groups thousands. */
  decimal?: DecimalMark;
  /** The columns, or keys of a YAML file, whose values stay text; `true` for all. */
  text?: boolean | readonly string[];
  /** What columns hold, by name. `dmy`, `mdy` and `ymd` are dates, by the order of day, month and year. */
  types?: Readonly<Record<string, ColumnType>>;
  /** What stands for "no value" in a table, such as `NA`. Such cells are `null`. */
  missing?: readonly string[];
  /** The line that holds the column names; `false` if there is none. */
  header?: number | false;
  /** How many rows under the header to leave out, such as a row of units. */
  skip?: number;
  /** How many rows at the end to leave out, such as totals and notes. */
  footer?: number;
  /** What starts a comment line; `false` if the file has none. */
  comment?: string | false;
  /** Names for the columns, in place of the header's. */
  columns?: readonly string[];
  /** Whether a row may end early. Its missing cells are `null`. */
  ragged?: boolean;
  /** A workbook's sheet, by name or counted from 1. */
  sheet?: string | number;
}

export type OptionName = Exclude<keyof LoadOptions, "format">;

const isWord = (value: unknown): boolean => typeof value === "string" && value !== "";
const isPosition = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 1;
const isCount = (value: unknown): boolean => value === 0 || isPosition(value);
const isMark = (value: unknown): boolean => isWord(value) && !/["\r\n]/.test(value as string);
const isNames = (value: unknown): boolean => Array.isArray(value) && value.every((name) => typeof name === "string");

const rules: Record<OptionName, Rule> = {
  encoding: ['a name such as "utf-8"', isWord],
  separator: ['a string such as ";"', isMark],
  decimal: ['"." or ","', (value) => value === "." || value === ","],
  text: ["true or an array of names", (value) => typeof value === "boolean" || isNames(value)],
  types: [`an object such as { price: "currency" }, with the types ${COLUMN_TYPES.join(", ")}`, isTypes],
  missing: ["an array of strings", isNames],
  header: ["a line number or false", (value) => value === false || isPosition(value)],
  skip: ["a number of rows", isCount],
  footer: ["a number of rows", isCount],
  comment: ['a string such as "%", or false', (value) => value === false || isMark(value)],
  columns: ["an array of different names", (value) => isNames(value) && isDistinct(value as string[])],
  ragged: aBoolean,
  sheet: ["a name, or a number from 1", (value) => isWord(value) || isPosition(value)],
};

function isDistinct(names: string[]): boolean {
  return new Set(names).size === names.length;
}

function isTypes(value: unknown): boolean {
  return isRecord(value) && Object.values(value).every((type) => COLUMN_TYPES.includes(type as ColumnType));
}

/** Options as an author would write them, for hints. */
export function showOptions(options: LoadOptions): string {
  const show = (value: unknown): string => {
    if (Array.isArray(value)) return `[${value.map(show).join(", ")}]`;
    if (typeof value !== "object" || value === null) return JSON.stringify(value);
    const key = (name: string): string => (/^[a-z_]\w*$/i.test(name) ? name : JSON.stringify(name));
    const entries = Object.entries(value).filter(([, item]) => item !== undefined);
    return `{ ${entries.map(([name, item]) => `${key(name)}: ${show(item)}`).join(", ")} }`;
  };
  return show(options);
}

/** An option that is misspelt, or means nothing for the format, would otherwise be ignored in silence. */
export function checkOptions(options: LoadOptions, format: string, allowed: readonly OptionName[]): void {
  for (const [name, value] of Object.entries(options) as [keyof LoadOptions, unknown][]) {
    if (value === undefined || name === "format") continue;
    if (!allowed.includes(name)) {
      throw new EjstexError(`load() has no option "${name}" for ${format.toUpperCase()} files`, {
        hint: `The options for them are: format, ${allowed.join(", ")}.`,
      });
    }
    const [wanted, accepts] = rules[name];
    if (!accepts(value)) {
      throw new EjstexError(`the option "${name}" of load() is ${inspect(value)}`, { hint: `It takes ${wanted}.` });
    }
  }
}
