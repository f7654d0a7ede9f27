// Sees every path that code gives to node:fs: to report what was read, and to keep restricted code in its bounds.
// Node's own check goes by a path's spelling, so a link in the project would lead out of it.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { isInside, showPath } from "../../../base/files.ts";
import { allEntriesOf } from "../../../base/folders.ts";
import { refusal } from "../../../runtime/refusal.ts";
import type { Rights } from "../../protocol.ts";
import { intercept } from "./intercept.ts";

/** What a function does with each of its leading arguments. `open` goes by the flags after it; `link` does not follow one. */
type Use = "read" | "write" | "open" | "link";

const USES: [Use[], string][] = [
  [["read"], "access exists opendir readdir realpath stat statfs watch watchFile openAsBlob"],
  [["link"], "lstat readlink"],
  [["open"], "open readFile"],
  [["write"], "appendFile chmod chown lchmod lchown lutimes mkdir mkdtemp rm rmdir truncate unlink utimes writeFile"],
  [["write"], "mkdtempDisposable mkstemp"],
  [["read", "write"], "copyFile"],
  [["write", "write"], "rename"],
];

/** Not among them: those that make links, walk trees through links, or change a file that is only open for reading. */
export const SUPERVISED: string = USES.map(([, names]) => names).join(" ");

/** They tell more of a path than its content. */
const ASKS_STATUS = /^(access|l?stat|readlink|realpath)/;

const { lstatSync } = fs;
const { native: realPath } = fs.realpathSync;
const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = fs.constants;

function pathOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (value instanceof Uint8Array) return Buffer.from(value).toString();
  return (value as URL | null | undefined)?.protocol === "file:" ? fileURLToPath(value as URL) : undefined;
}

/** What opening a file with these options does with it. */
function usesOf(options: unknown): Use[] {
  const flags = typeof options === "object" ? (options as { flag?: unknown } | null)?.flag : options;
  if (typeof flags === "number") {
    if ((flags & (O_WRONLY | O_TRUNC)) !== 0) return ["write"];
    return (flags & (O_RDWR | O_CREAT)) !== 0 ? ["write", "read"] : ["read"];
  }
  if (typeof flags !== "string" || !/^[rwasx+]+$/.test(flags) || !/[wa+]/.test(flags)) return ["read"];
  return /^[^w]*\+/.test(flags) ? ["write", "read"] : ["write"];
}

/** Node walks a tree without its public functions. This walk goes through them, so each folder is seen. */
function walk(folder: string, onFile?: (file: string) => void): void {
  for (const entry of allEntriesOf(folder)) {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) walk(file, onFile);
    else onFile?.(file);
  }
}

/** Where a path leads, or would once it is made. Nothing for a link to nowhere: writing would create its target. */
function destinationOf(file: string): string | undefined {
  try {
    return realPath(file);
  } catch {
    const parent = path.dirname(file);
    if (parent === file) return path.resolve(file);
    const folder = destinationOf(parent);
    return folder === undefined || isLink(file) ? undefined : path.join(folder, path.basename(file));
  }
}

function isLink(file: string): boolean {
  try {
    return lstatSync(file).isSymbolicLink();
  } catch {
    return false;
  }
}

function guard({ readable, writable }: Rights, file: string, use: Use): void {
  const folder = use === "link" && path.basename(file) !== ".." ? destinationOf(path.dirname(file)) : undefined;
  const real = folder === undefined ? destinationOf(file) : path.join(folder, path.basename(file));
  const absolute = path.resolve(file);
  const shown = showPath(absolute) + (real === undefined || real === absolute ? "" : ` (which leads to ${real})`);
  if (use === "write") {
    if (real !== undefined && isInside(writable, real)) return;
    throw refusal(`write ${shown}, only files in ${showPath(writable)}`);
  }
  if (real !== undefined && !readable.some((one) => isInside(one, real))) {
    throw refusal(`read ${shown}, which is outside the project`);
  }
}

/** `onRead` gets absolute paths. Without `rights`, nothing is refused. */
export function superviseFiles(rights: Rights | undefined, onRead: (file: string, isStatus: boolean) => void): void {
  const forms = (names: string): [object, string][] =>
    names.split(" ").flatMap((name): [object, string][] => [
      [fs, name],
      [fs, `${name}Sync`],
      [fs.promises, name],
    ]);
  const checkFor = (uses: Use[], name: string) => (args: unknown[]) => {
    for (const [index, listed] of uses.entries()) {
      const file = pathOf(args[index]);
      if (file === undefined) continue;
      const options = args[index + 1] as { recursive?: unknown } | null | undefined;
      for (const use of listed === "open" ? usesOf(options) : [listed]) {
        if (rights) guard(rights, file, use);
        if (use !== "write") onRead(path.resolve(file), ASKS_STATUS.test(name));
      }
      if (/^(open|read)dir/.test(name) && options?.recursive) walk(file);
      if (name.startsWith("cp")) walk(file, (one) => onRead(path.resolve(one), false));
    }
  };
  for (const [uses, names] of rights ? USES : [...USES, [["read"], "cp"] as (typeof USES)[number]]) {
    for (const [owner, name] of forms(names)) intercept(owner, name, checkFor(uses, name), owner === fs.promises);
  }
  for (const owner of [fs.realpath, fs.realpathSync]) intercept(owner, "native", checkFor(["read"], "realpath"));
}
