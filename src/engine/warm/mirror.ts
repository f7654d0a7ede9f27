// A stand-in for the author's folders, in which a waiting engine works. It holds copies, and no link in it leads out of
// it, so nothing that TeX does to a relative path reaches the author's files. TeX prints the names that it would print
// in their place. Files are known here by their original paths, without symbolic links.
import fs from "node:fs";
import path from "node:path";
import { canRead, contentOf, isInside, realPathOf, statOf } from "../../base/files.ts";
import { stampOf } from "../../base/fingerprint.ts";
import { allEntriesOf } from "../../base/folders.ts";
import { MiB } from "../../base/limits.ts";
import type { Scratch } from "../../base/scratch.ts";
import { Tripwire } from "./tripwire.ts";

export interface MirrorLayout {
  /** The folders that hold the project. */
  tops: string[];
  /** The other files and folders that must be there. */
  needed: string[];
  /** The files that the last pass has read, which may also lie where TeX finds them by an absolute path. */
  inputs: string[];
  /** The log, the PDF and the like. An empty file stands for each that exists, since TeX only writes them. */
  results: string[];
  /** Whether each build writes the file anew, so that only a new content counts as a change. */
  isRewritten(file: string): boolean;
}

export interface MirrorChanges {
  written: string[];
  /** Results that were there, and are gone. */
  removed: string[];
  /** The first change of another kind: a new folder or link, or another file's removal. */
  other: string | undefined;
}

type Entry =
  /** `original` and `own` are the stamps of the file and of its stand-in. */
  | { kind: "copy" | "result"; original: string; own: string; content?: Buffer }
  | { kind: "link"; target: string }
  | { kind: "folder" | "left out" | "reserved" };

/** With more to copy, a build is cold. */
const MOST = { entries: 3000, bytes: 256 * MiB };
/** What the next build may come to need is copied up to this, the nearest first. */
const SPARE = { entries: 150, bytes: 16 * MiB };
const MAX_ENTRIES = 30_000;
const TOO_LARGE = "the project is too large to copy for a waiting engine";
/** Kpathsea takes a folder without subfolders for a leaf, and would not ask for those that are left out. */
const SUBFOLDER = ".ejstex-mirror";
/** `doc.synctex(busy)` is another run's unfinished file, under the name that this run will use. */
const BUSY = "(busy)";

const isHidden = (file: string): boolean => path.basename(file).startsWith(".");

export class Mirror {
  /** Every path of ours starts with it. */
  readonly home: string;
  /** Why an engine in it could miss a file unnoticed. */
  obstacle: string | undefined;
  /** It stands for `/`. */
  readonly root: string;
  private readonly tripwire: Tripwire;
  private readonly tops: string[];
  /** What each folder holds. */
  private readonly folders = new Map<string, Map<string, Entry>>();
  private readonly used = { entries: 0, bytes: 0 };
  private spareLimit = MOST;
  private size = 0;
  /** How many names the folders hold that are mirrored only in case a build needs them. */
  private spareNames = 0;
  private hasLinks = false;

  constructor(
    private readonly layout: MirrorLayout,
    private readonly scratch: Scratch,
  ) {
    this.home = realPathOf(this.scratch.path(""));
    this.root = path.join(this.home, "m");
    this.tops = layout.tops.map(realPathOf);
    try {
      this.tripwire = new Tripwire(this.home);
      fs.mkdirSync(this.root);
      this.folders.set(path.sep, new Map());
      for (const folder of layout.tops) this.bring(folder);
      this.include(layout.needed, layout.inputs);
      if (this.tripwire.works)
        this.spareLimit = { entries: this.used.entries + SPARE.entries, bytes: this.used.bytes + SPARE.bytes };
      this.fill();
    } catch (error) {
      this.remove();
      throw error;
    }
  }

  pathOf(file: string): string {
    return path.join(this.root, file);
  }

  /** The path by which a file is known here. */
  readonly keyOf = (file: string): string => (this.hasLinks ? realPathOf(file) : file);

  /** Gives the path for a pipe or a link of ours, which does not count as TeX's work. */
  reserve(file: string): string {
    this.note(file, { kind: "reserved" });
    return this.pathOf(file);
  }

  hasCopyOf(file: string): boolean {
    return this.entryOf(file)?.kind === "copy";
  }

  /** Whether anything stands for the file. */
  has(file: string): boolean {
    return this.folders.has(file) || this.entryOf(file) !== undefined;
  }

  /** Whether any program has read this copy, as its access time shows. Not all systems keep that. */
  wasRead(file: string): boolean {
    return this.hasCopyOf(file) && Boolean(statOf(this.pathOf(file))?.atimeMs);
  }

  /** What TeX has asked for, and would have found in the author's folders. */
  get missed(): string[] {
    return this.tripwire.tripped(this.filesOf("left out"), (file) => this.pathOf(file));
  }

  /** The copies and links whose originals have changed. */
  get stale(): string[] {
    return [...this.filesOf("copy", "link")].filter((file) => {
      const entry = this.entryOf(file);
      if (entry?.kind === "link") return realPathOf(file) !== entry.target;
      if (entry?.kind !== "copy" || stampOf(file) === entry.original) return false;
      return !(entry.content && contentOf(file)?.equals(entry.content));
    });
  }

  /** Whether it is a copy or a result's stand-in that TeX has not written. */
  isUntouched(file: string): boolean {
    const entry = this.entryOf(file);
    return entry !== undefined && "own" in entry && entry.own === stampOf(this.pathOf(file));
  }

  /** Adds files as the layout's `needed` and `inputs` do. TeX must be stopped meanwhile. */
  include(needed: string[], inputs: string[]): void {
    const isNear = (file: string): boolean => this.layout.tops.some((top) => isInside(top, file));
    // The tripwire will show which of the others TeX asks for by a relative path.
    const all = new Set([...needed, ...(this.tripwire.works ? inputs.filter(isNear) : inputs)]);
    const files = [...all].filter((file) => !this.hasCopyOf(this.keyOf(file)) && !this.layout.results.includes(file));
    const bytes = files.reduce((sum, file) => sum + (statOf(file)?.size ?? 0), 0);
    if (this.hasRoomFor(files.length, bytes, MOST)) for (const file of files) this.bring(file);
    else this.obstacle = TOO_LARGE;
  }

  /** Follows the author's folders, but for the files that TeX has opened. TeX must be stopped meanwhile. */
  update(opened: Set<string>, stale = this.stale): void {
    const gone = this.layout.results.filter((file) => !statOf(file));
    for (const file of [...stale, ...gone]) {
      if (opened.has(file) || !this.isUntouched(file)) continue;
      const stats = statOf(file);
      // It keeps its inode, since TeX may have opened it this very moment.
      if (stats?.isFile() && canRead(file) && fs.statSync(this.pathOf(file)).mode & 0o200) this.copy(file, stats, 0);
      else {
        fs.rmSync(this.pathOf(file));
        this.folders.get(path.dirname(file))?.delete(path.basename(file));
      }
    }
    this.fill();
  }

  /** What TeX has done here so far. */
  get changes(): MirrorChanges {
    const changes: MirrorChanges = { written: [], removed: [], other: undefined };
    for (const [folder, entries] of this.folders) {
      const found = allEntriesOf(this.pathOf(folder));
      for (const one of found) {
        const kind = entries.get(one.name)?.kind;
        if (kind === "reserved" || (kind === "left out" && one.isSymbolicLink())) continue;
        const file = path.join(folder, one.name);
        if (one.isFile() && (kind === undefined || kind === "copy" || kind === "result")) {
          if (!this.isUntouched(file)) changes.written.push(file);
        } else if (kind !== (one.isDirectory() ? "folder" : "link")) changes.other ??= file;
      }
      const names = new Set(found.map(({ name }) => name));
      for (const [name, { kind }] of entries) {
        if (names.has(name)) continue;
        if (kind === "result") changes.removed.push(path.join(folder, name));
        else changes.other ??= path.join(folder, name);
      }
    }
    return changes;
  }

  /** Removes the stand-ins of the results that TeX has not written, so that nobody takes one for a result. */
  dropUnwrittenResults(): void {
    for (const file of this.filesOf("result")) if (this.isUntouched(file)) fs.rmSync(this.pathOf(file));
  }

  remove(): void {
    this.scratch.remove();
  }

  private entryOf(file: string): Entry | undefined {
    return this.folders.get(path.dirname(file))?.get(path.basename(file));
  }

  private note(file: string, entry: Entry): void {
    this.folders.get(path.dirname(file))?.set(path.basename(file), entry);
  }

  private *filesOf(...kinds: Entry["kind"][]): Generator<string> {
    for (const [folder, entries] of this.folders)
      for (const [name, { kind }] of entries) if (kinds.includes(kind)) yield path.join(folder, name);
  }

  /** Adds a file or folder that exists, with those above it. A link gets its target too, and leads to that copy. */
  private bring(given: string): void {
    const above = path.dirname(given);
    if (above === given) return;
    if (!this.folders.has(above)) this.bring(above);
    const folder = this.folders.has(above) ? above : realPathOf(above);
    const file = path.join(folder, path.basename(given));
    const kind = this.entryOf(file)?.kind;
    if (!this.folders.has(folder) || (kind && kind !== "left out") || this.layout.results.includes(file)) return;
    const own = fs.lstatSync(this.pathOf(file), { throwIfNoEntry: false });
    if (own && !(kind && own.isSymbolicLink())) return;
    const stats = statOf(file);
    if (!stats || !(stats.isDirectory() || (stats.isFile() && canRead(file)))) return;
    if (!this.hasRoomFor(1, stats.size, MOST)) {
      this.obstacle = TOO_LARGE;
      return;
    }
    this.used.entries++;
    if (own) fs.unlinkSync(this.pathOf(file));
    if (fs.lstatSync(file).isSymbolicLink()) {
      const target = realPathOf(file);
      fs.symlinkSync(this.pathOf(target), this.pathOf(file));
      this.note(file, { kind: "link", target });
      this.hasLinks = true;
      this.tops.push(target);
      this.bring(target);
    } else if (stats.isDirectory()) {
      fs.mkdirSync(this.pathOf(file));
      this.note(file, { kind: "folder" });
      this.folders.set(file, new Map());
    } else {
      this.used.bytes += stats.size;
      this.copy(file, stats, fs.constants.COPYFILE_EXCL);
    }
  }

  private hasRoomFor(entries: number, bytes: number, limit = this.spareLimit): boolean {
    return this.used.entries + entries <= limit.entries && this.used.bytes + bytes <= limit.bytes;
  }

  private copy(file: string, { mtime }: fs.Stats, flags: number): void {
    const [original, copy] = [stampOf(file), this.pathOf(file)];
    fs.copyFileSync(file, copy, flags | fs.constants.COPYFILE_FICLONE);
    const content = this.layout.isRewritten(file) ? contentOf(copy) : undefined;
    fs.utimesSync(copy, 0, mtime);
    this.note(file, { kind: "copy", original, own: stampOf(copy), content });
  }

  /** Gives every name in the mirrored folders an entry. Folders that it adds get their turn after the others. */
  private fill(): void {
    const { works } = this.tripwire;
    for (const [folder, entries] of this.folders) {
      // Other mirrors lie beside this one.
      const isProject = folder !== path.dirname(this.home) && this.tops.some((top) => isInside(top, folder));
      if (!isProject && !works && !this.layout.results.some((file) => path.dirname(file) === folder)) continue;
      const added = allEntriesOf(folder).filter(({ name }) => !entries.has(name));
      if (added.length === 0) continue;
      this.size += added.length;
      if (this.size > MAX_ENTRIES) this.obstacle = TOO_LARGE;
      if (this.obstacle) return;
      const taken = new Set(fs.readdirSync(this.pathOf(folder)));
      // TeX may have written a file of the same name here.
      for (const { name } of added) if (!taken.has(name)) this.add(path.join(folder, name), isProject);
    }
  }

  private add(file: string, isProject: boolean): void {
    const { results } = this.layout;
    if (this.entryOf(file) || (file.endsWith(BUSY) && results.includes(file.slice(0, -BUSY.length)))) return;
    const own = this.pathOf(file);
    if (results.includes(file)) {
      fs.writeFileSync(own, "");
      fs.utimesSync(own, 0, 0);
      this.note(file, { kind: "result", original: "", own: stampOf(own) });
      return;
    }
    if (isProject && this.isWorthCopying(file)) this.bring(file);
    if (this.entryOf(file)) return;
    if (isProject && !this.tripwire.works && !isHidden(file) && statOf(file)) this.obstacle = TOO_LARGE;
    const subfolder = path.join(path.dirname(file), SUBFOLDER);
    if (!this.entryOf(subfolder)) fs.mkdirSync(this.reserve(subfolder), { recursive: true });
    this.tripwire.layAt(own);
    this.note(file, { kind: "left out" });
  }

  private isWorthCopying(file: string): boolean {
    const stats = this.hasRoomFor(1, 0) ? statOf(file) : undefined;
    if (!stats || !this.hasRoomFor(1, stats.size)) return false;
    if (!stats.isDirectory() || isHidden(file)) return !stats.isDirectory();
    // Every build checks each name in a mirrored folder, even one that is left out.
    const { length } = allEntriesOf(file);
    if (!this.hasRoomFor(this.spareNames + 1 + length, 0)) return false;
    if (this.tripwire.works) this.spareNames += length;
    return true;
  }
}
