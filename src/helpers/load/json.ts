import { messageOf } from "../../base/error.ts";
import { firstIndex } from "../../base/span-map.ts";
import { type DataSource, faultAtOffset, MAX_DEPTH, tooDeep } from "./source.ts";

// Strings (with the colon that makes one a key), brackets, and numbers long enough to be more than a double holds.
const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}[\]]|-?\d[\d.]*[eE][-+]?\d+|-?\d[\d.]{15,}/g;

/** V8 gives no position for an unexpected token, so look for the shortest beginning that is more than unfinished. */
function faultOffset(json: string): number {
  const isBroken = (length: number): boolean => {
    try {
      JSON.parse(json.slice(0, length));
      return false;
    } catch (error) {
      const position = /JSON at position (\d+)/.exec(messageOf(error))?.[1];
      return position ? Number(position) < length : !messageOf(error).startsWith("Unexpected end");
    }
  };
  if (!isBroken(json.length)) return json.trimEnd().length;
  return firstIndex(json, (_, at) => isBroken(at + 1));
}

function syntaxFault(source: DataSource, json: string, start: number): Error {
  const offset = faultOffset(json);
  const rest = json.slice(offset).trim();
  const found = rest === "" ? "it ends too early" : `unexpected ${JSON.stringify(json[offset])}`;
  const isLines = /^[[{]/.test(rest) && /^[[{].*[\]}]\s*$/.test(json.slice(0, offset));
  const hint = isLines
    ? 'For a file with one value on each line, pass { format: "jsonl" }.'
    : 'JSON needs double quotes and matching brackets, and allows no comment or comma at the end. { format: "yaml" } is more lenient.';
  return faultAtOffset(source, start + offset, `invalid JSON: ${found}`, hint);
}

/** Python's json writes these numbers, which JSON lacks. A string matches too, so that nothing in one is found. */
const NOT_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<=^|[\s[,:])(NaN|-?Infinity)(?=$|[\s\],}])/g;

/** `JSON.parse`, except that it drops neither the digits of a large integer nor the first of two equal keys. */
function parse(source: DataSource, json: string, start: number): unknown {
  const special = /NaN|Infinity/.test(json) ? [...json.matchAll(NOT_FINITE)].filter(([, word]) => word) : [];
  const strict = replaced(json, special, (word) => "0".padEnd(word.length));
  let value: unknown;
  try {
    value = JSON.parse(strict);
  } catch {
    throw syntaxFault(source, strict, start);
  }
  const open: (Set<string> | undefined)[] = [];
  for (const match of json.matchAll(TOKEN)) {
    const [token, string, colon] = match;
    if (token === "{" || token === "[") {
      if (open.push(token === "{" ? new Set() : undefined) > MAX_DEPTH) throw tooDeep(source, start + match.index);
    } else if (token === "}" || token === "]") open.pop();
    else if (string && colon) {
      const key: string = string.includes("\\") ? JSON.parse(string) : string.slice(1, -1);
      if (open.at(-1)?.has(key)) {
        throw faultAtOffset(source, start + match.index, `the key ${string} is repeated`, "Rename or delete one.");
      }
      open.at(-1)?.add(key);
    } else if (/^-?\d+$/.test(token)) {
      if (!Number.isSafeInteger(Number(token))) special.push(match);
    } else if (!string && !Number.isFinite(Number(token))) {
      throw faultAtOffset(source, start + match.index, `${token} is too large a number`, "Put it in quotes.");
    }
  }
  return special.length === 0 ? value : withSpecialNumbers(json, special);
}

function replaced(json: string, matches: RegExpExecArray[], replace: (text: string) => string): string {
  let [result, done] = ["", 0];
  for (const { 0: text, index } of matches.toSorted((a, b) => a.index - b.index)) {
    result += json.slice(done, index) + replace(text);
    done = index + text.length;
  }
  return result + json.slice(done);
}

/** Node 20 does not show a reviver the source text, so large integers, NaN and Infinity pass through as marked strings. */
function withSpecialNumbers(json: string, numbers: RegExpExecArray[]): unknown {
  const mark = `${crypto.randomUUID()}:`;
  const revive = (text: string): bigint | number => (/\d/.test(text) ? BigInt(text) : Number(text));
  const marked = replaced(json, numbers, (text) => `"${mark}${text}"`);
  return JSON.parse(marked, (_, value) =>
    typeof value === "string" && value.startsWith(mark) ? revive(value.slice(mark.length)) : value,
  );
}

export function readJson(source: DataSource): unknown {
  return parse(source, source.text, 0);
}

export function readJsonLines(source: DataSource): unknown[] {
  const values: unknown[] = [];
  let start = 0;
  for (const line of source.text.split("\n")) {
    if (line.trim() !== "") values.push(parse(source, line, start));
    start += line.length + 1;
  }
  return values;
}
