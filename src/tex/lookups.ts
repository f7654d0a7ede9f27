// The paths that a run of TeX has asked for. Its recording lists only the files that TeX itself has opened.
import fs from "node:fs";
import path from "node:path";
import { tryCall } from "../base/error.ts";
import { allEntriesOf } from "../base/folders.ts";
import { treeOf } from "./search-path.ts";

/** Names that were looked for. Case is ignored, as Kpathsea ignores it where no name matches exactly. */
export class SoughtNames {
  /** By folder. `top//sub` stands for `sub` in `top` and in each folder below it. */
  private readonly names: Map<string, Set<string>>;

  /** `stored` is what `toJSON` gave. */
  constructor(stored: [folder: string, names: Iterable<string>][] = []) {
    this.names = new Map(stored.map(([folder, names]) => [folder, new Set(names)]));
  }

  add(folder: string, name: string): void {
    const names = this.names.get(folder) ?? new Set();
    this.names.set(folder, names.add(name.toLowerCase()));
  }

  addFile(file: string): void {
    this.add(path.dirname(file), path.basename(file));
  }

  removeFile(file: string): void {
    const names = this.names.get(path.dirname(file));
    if (names?.delete(path.basename(file).toLowerCase()) && names.size === 0) this.names.delete(path.dirname(file));
  }

  addAll(other: SoughtNames): void {
    for (const [folder, names] of other.names) for (const name of names) this.add(folder, name);
  }

  /** Where one could appear. */
  get folders(): string[] {
    return [...this.names.keys()].flatMap(foldersFor);
  }

  /** The files and folders that have one of the names now. */
  present(): string[] {
    const found = [...this.names].flatMap(([pattern, names]) =>
      foldersFor(pattern).flatMap((folder) =>
        (fs.existsSync(folder) ? (tryCall(() => fs.readdirSync(folder)) ?? []) : [])
          .filter((name) => names.has(name.toLowerCase()))
          .map((name) => path.join(folder, name)),
      ),
    );
    return [...new Set(found)];
  }

  toJSON(): [folder: string, names: string[]][] {
    return [...this.names].map(([folder, names]) => [folder, [...names]]);
  }
}

function foldersFor(pattern: string): string[] {
  const [top = "", below] = pattern.split(/(?<=.)\/\//);
  return below === undefined ? [top] : treeOf(top, top, allEntriesOf).map((folder) => path.join(folder, below));
}

/** All paths are absolute, and none is the distribution's. */
export class Lookups {
  /** The run may differ if a file appears under one of these. */
  readonly sought = new SoughtNames();
  /** What was found, so that its content or its date may have been read. */
  readonly found = new Set<string>();
  /** The folders that Lua has listed. */
  readonly listed = new Set<string>();
  /** Those that it has only seen to exist. */
  readonly folders = new Set<string>();
  /** What Lua has written or made. */
  readonly written = new Set<string>();

  /** Those of several runs together. */
  static of(...parts: (Lookups | undefined)[]): Lookups {
    const all = new Lookups();
    for (const part of parts.filter((one) => one !== undefined)) {
      all.sought.addAll(part.sought);
      for (const key of ["found", "listed", "folders", "written"] as const)
        for (const file of part[key]) all[key].add(file);
    }
    return all;
  }

  /** The files and folders on whose content the run rests. */
  get used(): string[] {
    return [...this.found, ...this.listed].filter((file) => !this.written.has(file));
  }
}
