// Sees every path that code gives to node:fs: to report what was read, and to keep restricted code in its bounds.
// Node's own check goes by a path's spelling, so a link in the project would lead out of it.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { isInside, showPath } from "../../../base/files.ts";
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

const { lstatSync } = fs;
const { native: realPath } = fs.realpathSync;
const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = fs.constants;

function pathOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (value instanceof Uint8Array) return Buffer.from(value).toString();
  return (value as URL | null | undefined)?.protocol === "file:" ? fileURLToPath(value as URL) : undefined;
}

function writes(options: unknown): boolean {
  const flags = typeof options === "object" ? (options as { flag?: unknown } | null)?.flag : options;
  if (typeof flags === "number") return (flags & (O_WRONLY | O_RDWR | O_CREAT | O_TRUNC)) !== 0;
  return typeof flags === "string" && /^[rwasx+]+$/.test(flags) && /[wa+]/.test(flags);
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
export function superviseFiles(rights: Rights | undefined, onRead: (file: string) => void): void {
  const forms = (names: string): [object, string][] =>
    names.split(" ").flatMap((name): [object, string][] => [
      [fs, name],
      [fs, `${name}Sync`],
      [fs.promises, name],
    ]);
  for (const [uses, names] of USES) {
    const check = (args: unknown[]): void => {
      for (const [index, listed] of uses.entries()) {
        const file = pathOf(args[index]);
        if (file === undefined) continue;
        const use = listed !== "open" ? listed : writes(args[index + 1]) ? "write" : "read";
        if (rights) guard(rights, file, use);
        if (use !== "write") onRead(path.resolve(file));
      }
    };
    for (const [owner, name] of forms(names)) intercept(owner, name, check, owner === fs.promises);
    if (names.includes("realpath"))
      for (const owner of [fs.realpath, fs.realpathSync]) intercept(owner, "native", check);
  }
}
