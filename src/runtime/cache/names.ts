// The paths and patterns that a string in code may stand for. A wrong guess costs only a look at a folder.
import path from "node:path";
import { unescape as decode } from "node:querystring";

/** A path or a pattern, in which `*` is the only wildcard, and the folder that it starts from. */
export type Name = [folder: string, pattern: string];

const LONGEST_PATH = 1024;
/** What parts the words of a command, a query or a connection string. */
const BETWEEN_WORDS = /[\s"'`=?;,:#()<>|&!]+/;
const ADDRESS = /^[\w+.-]{2,}:([^?]*).*/;
/** A wildcard, or a field that is filled in later: `?`, `[ab]`, `{n}`, `${n}` and `%03d`. */
const BLANK = /\?|\[[^[\]]*\]|\$?\{[^{}]*\}|%[\d.]*[dfis]/g;

function* spellingsOf(word: string): Generator<string> {
  const local = word.replace(ADDRESS, (_, rest: string) => decode(rest));
  for (const one of new Set([word, local, local.replace(BLANK, "*")])) {
    const name = one.replaceAll(path.sep, "/");
    // In `sqlite:///a.db`, and after a folder that is computed, a leading slash starts a relative path.
    for (const start of new Set([name, name.replace(/^\/+/, "")])) {
      yield start;
      // The pieces of a computed name, such as "runs/fit" + n + ".h5".
      if (/\/[^/.]+$/.test(name)) yield `${start}*`;
      if (/^(?=[._-])[^/]*\.\w+$/.test(name)) yield `*${start}`;
    }
  }
}

/** Strings without a letter or digit, such as "." and "*", are far more often separators and markers than names. */
export function namesIn(texts: Iterable<string>, folders: string[]): Name[] {
  const words = new Set<string>();
  for (const text of texts) {
    for (const word of [text, ...text.split(/["'`]/), ...text.split(BETWEEN_WORDS)]) {
      if (word.length < LONGEST_PATH) words.add(word);
    }
  }
  const patterns = new Set([...words].flatMap((word) => [...spellingsOf(word)]));
  const plausible = [...patterns].filter((pattern) => /[\p{L}\p{N}]/u.test(pattern) && !/[\n\0]/.test(pattern));
  return [...new Set(folders)].flatMap((folder) => plausible.map((pattern): Name => [folder, pattern]));
}

/** The contents of the string literals in JavaScript or JSON. */
export function literalsIn(source: string): string[] {
  return [...source.matchAll(/"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\.)*`/gs)].map(([literal]) =>
    literal.slice(1, -1).replace(/\\(\W)/g, "$1"),
  );
}
