// The entries of a step's `reads` and `writes`: files, folders, and patterns with `*`, `?` and `**`.
import path from "node:path";
import { isFile, realPathOf, relativeName, statOf } from "../../base/files.ts";
import { allEntriesOf, isDesktopFile } from "../../base/folders.ts";
import { escapeRegExp } from "../../base/regexp.ts";

const WILDCARD = /[*?]/;
/** Hidden files, and what editors, Python and ejstex leave among an author's files. These differ between clones. */
const LITTER = /^[.#]|~$|^__pycache__$|^ejstex\.lock$|\.(etx|etx\.d|ejstex-tmp)$/;

const sourceOf = (part: string): string =>
  part
    .normalize()
    .split(/([*?])/)
    .map((piece) => (piece === "*" ? "[^/]*" : piece === "?" ? "[^/]" : escapeRegExp(piece)))
    .join("");

export class Pattern {
  /** The absolute path up to the first wildcard. */
  readonly base: string;
  /** Whether `base` can only be a folder. */
  readonly isInFolder: boolean;
  private readonly parts: string[];
  private readonly expression: RegExp;

  constructor(
    readonly text: string,
    folder: string,
  ) {
    const parts = text.split("/");
    const first = parts.findIndex((part) => WILDCARD.test(part));
    this.base = path.resolve(folder, first < 0 ? text : parts.slice(0, first).join("/"));
    this.parts = first < 0 ? [] : parts.slice(first).filter((part) => part !== "" && part !== ".");
    this.isInFolder = first >= 0 || text.endsWith("/");
    const sources = this.parts.map((part) => (part === "**" ? "([^/]+/)*" : `${sourceOf(part)}/`));
    this.expression = new RegExp(`^(?!\\.\\./)${sources.join("")}`, "u");
  }

  /** By the path alone, so the file need not exist. */
  covers(file: string): boolean {
    return this.expression.test(`${relativeName(this.base.normalize(), file.normalize())}/`);
  }

  /** The files that it names now. `onFolder` is told each folder that is listed for them. */
  files(onFolder?: (folder: string) => void): string[] {
    // `around` has the real paths of the folders above, since a link may lead back to one of them.
    const below = (entry: string, parts: string[], around: string[]): string[] => {
      if (!statOf(entry)?.isDirectory()) return isFile(entry) && this.covers(entry) ? [entry] : [];
      const real = realPathOf(entry);
      if (around.includes(real)) return [];
      onFolder?.(entry);
      const [part = "**", ...rest] = parts;
      const wanted = new RegExp(`^${sourceOf(part)}$`, "u");
      const isLitter = (name: string): boolean => !part.startsWith(".") && (LITTER.test(name) || isDesktopFile(name));
      return allEntriesOf(entry)
        .filter(({ name }) => wanted.test(name.normalize()) && !isLitter(name))
        .flatMap(({ name }) => below(path.join(entry, name), part === "**" ? [] : rest, [...around, real]));
    };
    return below(this.base, this.parts, []).sort();
  }
}
