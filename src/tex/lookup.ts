// Finds a file as TeX would, among the author's folders. It keeps folders' listings, so it serves for one build.
import fs from "node:fs";
import path from "node:path";
import { isFile, statOf } from "../base/files.ts";
import { allEntriesOf } from "../base/folders.ts";
import { distributionTest, distributionTrees } from "./distribution.ts";
import type { Searcher } from "./kpsewhich.ts";
import { searchPath, treeOf } from "./search-path.ts";
import { resolveFrom } from "./spelling.ts";

export interface Found {
  /** Absolute. */
  path: string;
  /** The name that was asked for, with the extension that it was found by. */
  name: string;
  /** As TeX prints it on opening it. */
  shownAs: string;
  /** Whether a file of that name in a folder first on TEXINPUTS would be read instead. */
  canBeShadowed: boolean;
}

const KNOWN_EXTENSION = /\.(tex|sty|cls|fd|aux|bbl|def|clo|ldf)$/;

export class Lookup {
  readonly isInDistribution: (file: string) => boolean;
  /** Files that count as present before they are written. */
  readonly unsaved = new Set<string>();
  private readonly cwd: string;
  private readonly trees: string[] = [];
  private asksKpsewhich = false;
  /** By whether TEXMFHOME is among them. */
  private readonly folders = new Map<boolean, string[]>();
  private readonly listings = new Map<string, fs.Dirent[]>();

  /** `outputDirectory` is as it was typed, and `includeDirectories` are those of MiKTeX's option. */
  constructor(
    readonly searcher: Searcher,
    private readonly outputDirectory: string | undefined,
    private readonly includeDirectories: string[] = [],
  ) {
    this.cwd = searcher.cwd;
    this.isInDistribution = distributionTest(searcher.cwd, searcher.env, this.trees);
  }

  /** From now on, has kpsewhich say which folders TeX searches, and which are the distribution's. */
  askKpsewhich(): void {
    if (this.asksKpsewhich) return;
    this.folders.clear();
    this.trees.push(...distributionTrees(this.searcher));
    this.asksKpsewhich = true;
  }

  /** In the output directory TeX tries only the name as it is, but `\include` has added `.tex` by then. */
  find(typed: string, addsTex: boolean): Found | undefined {
    if (typed === "" || /^\||\0/.test(typed)) return undefined;
    const names = KNOWN_EXTENSION.test(typed) ? [typed] : [`${typed}.tex`, typed];
    const isExplicit = path.isAbsolute(typed) || /^\.\.?[\\/]/.test(typed);
    if (this.outputDirectory !== undefined && !path.isAbsolute(typed)) {
      const found = this.first([this.outputDirectory], addsTex ? names : [typed], false);
      if (found) return found;
    }
    const canBeShadowed = !isExplicit && !typed.split(/[\\/]/).includes("..");
    // Every document names packages, and few keep a template among those in TEXMFHOME. TeX's log shows the rest.
    const searchesHome = !/\.(sty|cls)$/.test(typed);
    if (isExplicit) return this.first([""], names, false);
    // MiKTeX may try its include directories before TEXINPUTS, where the copies are.
    return (
      this.first(this.searched(searchesHome), names, canBeShadowed) ?? this.first(this.includeDirectories, names, false)
    );
  }

  private first(folders: string[], names: string[], canBeShadowed: boolean): Found | undefined {
    for (const folder of folders) {
      const at = (name: string): string => (folder === "" ? name : `${folder.replace(/\/$/, "")}/${name}`);
      const exists = (name: string): boolean =>
        isFile(this.resolve(at(name))) || this.unsaved.has(this.resolve(at(name)));
      const name = names.find(exists) ?? this.caseless(names, at).find(exists);
      if (name !== undefined) return { path: this.resolve(at(name)), name, shownAs: at(name), canBeShadowed };
    }
    return undefined;
  }

  /** After a linked folder, `..` leads to the parent of the link's target. */
  private resolve(name: string): string {
    const plain = resolveFrom(this.cwd, name);
    if (!/[^./]\/\.\.\//.test(name)) return plain;
    const folder = path.dirname(path.isAbsolute(name) ? name : `${this.cwd}/${name}`);
    return statOf(folder) ? path.join(fs.realpathSync.native(folder), path.basename(name)) : plain;
  }

  entriesOf(folder: string): fs.Dirent[] {
    if (!this.listings.has(folder)) this.listings.set(folder, allEntriesOf(folder));
    return this.listings.get(folder) ?? [];
  }

  /** Where no name matches, Kpathsea takes one that differs only in the case of its last part. */
  private caseless(names: string[], at: (name: string) => string): string[] {
    const entries = this.entriesOf(path.dirname(this.resolve(at(names[0] ?? ""))));
    return names.flatMap((name) => {
      const base = path.basename(name);
      const entry = entries.find((candidate) => candidate.name.toLowerCase() === base.toLowerCase());
      return entry ? name.slice(0, -base.length) + entry.name : [];
    });
  }

  /** The author's folders on the search path, as TeX spells them. */
  searched(searchesHome: boolean): string[] {
    const known = this.folders.get(searchesHome);
    if (known) return known;
    const folders = searchPath(this.searcher, this.asksKpsewhich).flatMap(({ folder, isPersonal }) => {
      if ((isPersonal && !searchesHome) || this.isInDistribution(`${path.resolve(this.cwd, folder)}/`)) return [];
      const [top = "", ...below] = folder.split(/(?<=.)\/{2,}/);
      return below.reduce(
        (tops, part) =>
          tops
            .flatMap((one) => treeOf(one, this.cwd, (at) => this.entriesOf(at)))
            .map((one) => (part ? `${one}/${part}` : one)),
        [top],
      );
    });
    this.folders.set(searchesHome, [...new Set(folders)]);
    return this.searched(searchesHome);
  }
}
