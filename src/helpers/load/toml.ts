import { type DataSource, faultAt, faultAtOffset, MAX_DEPTH, tooDeep } from "./source.ts";

/** Dates become ISO text, as in every other format: a `Date` cannot hold a time without a day or a zone. */
function toPlain(value: unknown, source: DataSource, depth: number): unknown {
  if (value instanceof Date) return value.toISOString().replace(".000", "");
  if (typeof value !== "object" || value === null) return value;
  if (depth > MAX_DEPTH) throw tooDeep(source);
  if (Array.isArray(value)) return value.map((item) => toPlain(item, source, depth + 1));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, toPlain(item, source, depth + 1)]));
}

// Strings and comments are matched only to step over them.
const DAY =
  /"""[\s\S]*?"""|'''[\s\S]*?'''|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#.*|(?<![\w-])(\d{4}-\d\d-(?:29|30|31))(?![\w-]* *=)/g;

export function readToml(source: DataSource): unknown {
  const toml: typeof import("smol-toml") = require("smol-toml");
  let table: unknown;
  try {
    table = toml.parse(source.text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof toml.TomlError)) throw error;
    if (error.message.includes("excessively nested")) throw tooDeep(source);
    const message = (error.message.split("\n")[0] as string).replace("Invalid TOML document", "invalid TOML");
    const hint = "Use each key once, and put text in quotes: 'single' ones if it holds a backslash.";
    throw faultAt(source, error.line, message, hint, error.column);
  }
  // The parser turns 30 February into a day in March.
  for (const { 1: day, index } of source.text.matchAll(DAY)) {
    if (day && new Date(day).getUTCDate() < 29) {
      throw faultAtOffset(source, index, `invalid TOML: there is no day ${day}`, "Correct the date.");
    }
  }
  return toPlain(table, source, 1);
}
