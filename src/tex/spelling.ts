// On Windows, one file has many spellings: `/` or `\` between the parts, and any case. TeX Live writes `c:/Users`,
// MiKTeX writes `C:\Users`, and VS Code starts them in `c:\Users`. Elsewhere, these functions change nothing.
import path from "node:path";
import { isInside } from "../base/files.ts";
import { escapeRegExp } from "../base/regexp.ts";

const isWindows = process.platform === "win32";

/** What to look up a resolved path by. */
export const pathKey = (file: string): string => (isWindows ? file.toLowerCase() : file);

/** Like `path.resolve`, but what the result shares with `cwd` is spelt as it is there, so that paths can be compared. */
export function resolveFrom(cwd: string, ...names: string[]): string {
  const file = path.resolve(cwd, ...names);
  if (!isWindows) return file;
  if (isInside(cwd, file)) return path.join(cwd, path.relative(cwd, file));
  return file.replace(/^[a-z]:/i, (drive) =>
    cwd.startsWith(drive.toLowerCase()) ? cwd.slice(0, 2) : drive.toUpperCase(),
  );
}

/** Finds each spelling of a path in a text. `before` is a pattern for what must precede it. */
export function spellingsOf(file: string, before = ""): RegExp {
  const escaped = isWindows ? file.split(/[\\/]/).map(escapeRegExp).join("[\\\\/]") : escapeRegExp(file);
  return new RegExp(before + escaped, isWindows ? "gi" : "g");
}
