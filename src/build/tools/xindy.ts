// xindy reads its styles and its entries as Lisp, so a document could have it run anything. What the glossaries
// package writes is only data, and that much can be told.
import path from "node:path";
import { nameFrom, type PassFiles, type ToolSource } from "./tool.ts";

const TOKEN = /;.*|"(?:[^"\\]|\\[\s\S])*"|[()]|[^\s()";]+|"/g;
const COMMAND = /^(indexentry|require|(define|markup)-[a-z-]+|(sort|merge)-rule|merge-to|use-rule-set)$/;
const VALUE = /^(:[a-z-]+|\d+|".*")$/s;
const MODULE = /^"[\w-]+(\/[\w-]+)*\.xdy"$/;

/** Whether a text has only xindy's own commands, with nothing in them but strings, numbers, keywords and lists. */
export function isOnlyData(text: string, isStyle: boolean): boolean {
  // A style has other escapes than Lisp. Without these, both agree on where a string ends.
  if (isStyle && /[\\~]"/.test(text)) return false;
  let [depth, previous] = [0, ""];
  for (const [token] of text.matchAll(TOKEN)) {
    if (token.startsWith(";")) continue;
    const expected = depth === 1 && previous === "(" ? COMMAND : previous === "require" ? MODULE : VALUE;
    const isBracket = token === "(" || token === ")";
    if (isBracket ? expected !== VALUE : !expected.test(token)) return false;
    depth += Number(token === "(") - Number(token === ")");
    if (depth < 0) return false;
    previous = token;
  }
  return true;
}

export const requiredBy = (style: string): string[] =>
  [...style.replace(/^[ \t]*;.*/gm, "").matchAll(/\(require\s+"([^"]+)"/g)].map(([, name = ""]) => nameFrom(name));

/** The texts of these modules and of all that they require, by name. One that is not the author's has an empty text. */
export function modulesFrom(names: string[], read: PassFiles["read"]): Map<string, string> {
  const modules = new Map(names.map((name) => [path.posix.normalize(name), ""]));
  for (const name of modules.keys()) {
    const text = read(name);
    modules.set(name, text);
    for (const other of requiredBy(text).map(path.posix.normalize)) if (!modules.has(other)) modules.set(other, "");
  }
  return modules;
}

export const moduleSource = (name: string): ToolSource => ({
  name: path.isAbsolute(name) ? name : `./${name}`,
  variable: "TEXINPUTS",
  isOptional: true,
});
