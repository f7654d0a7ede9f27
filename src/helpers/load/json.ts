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

/** `JSON.parse`, except that it drops neither the digits of a large integer nor the first of two equal keys. */
function parse(source: DataSource, json: string, start: number): unknown {
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    throw syntaxFault(source, json, start);
  }
  const open: (Set<string> | undefined)[] = [];
  const large: RegExpExecArray[] = [];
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
      if (!Number.isSafeInteger(Number(token))) large.push(match);
    } else if (!string && !Number.isFinite(Number(token))) {
      throw faultAtOffset(source, start + match.index, `${token} is too large a number`, "Put it in quotes.");
    }
  }
  return large.length === 0 ? value : withBigInts(json, large);
}

/** Node 20 does not show a reviver the source text, so the integers pass through as marked strings. */
function withBigInts(json: string, integers: RegExpExecArray[]): unknown {
  const mark = `${crypto.randomUUID()}:`;
  let [marked, done] = ["", 0];
  for (const { 0: digits, index } of integers) {
    marked += `${json.slice(done, index)}"${mark}${digits}"`;
    done = index + digits.length;
  }
  return JSON.parse(marked + json.slice(done), (_, value) =>
    typeof value === "string" && value.startsWith(mark) ? BigInt(value.slice(mark.length)) : value,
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
