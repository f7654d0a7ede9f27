// The files that code names. Compiled libraries and other programs read unobserved, so a kept result rests on them all.
import fs from "node:fs";
import path from "node:path";
import { tryCall } from "../../base/error.ts";
import { isInside } from "../../base/files.ts";
import { fingerprint, sha256 } from "../../base/fingerprint.ts";
import { isDesktopFile } from "../../base/folders.ts";
import { MiB } from "../../base/limits.ts";
import type { Context, Job } from "../context.ts";
import { isDocumentFile } from "./document-files.ts";
import type { Name } from "./names.ts";

/** What one name stands for. */
export interface Match {
  /** Each path, with a text that changes when it does. */
  paths: Map<string, string>;
  digest: string;
  /** The files that have changed since the time that the search was given. */
  recent: string[];
  /** The files and folders that latexmk and `watch` have yet to hear of. */
  unreported: string[];
}

/** Up to these sizes, files are compared by content. More are looked at once in a build, and by their status. */
const FEW = { paths: 200, bytes: 16 * MiB };
/** latexmk and `watch` read every file that they follow. */
const FOLLOWED = { paths: 10_000, bytes: 256 * MiB };

/** A piece of a computed path, such as "/run", often spells one of these. */
const SYSTEM =
  /^\/(?:(?:dev|proc|sys)(?:\/|$)|(?:s?bin|boot|etc|home|lib\w*|media|mnt|opt|root|run|tmp|usr|var|Users)?$)/;
const { HOME = process.env.USERPROFILE, TMPDIR = process.env.TEMP } = process.env;
/** Code names them only on its way to something else, and they change all the time. */
const CROWDED = [HOME, TMPDIR].flatMap((folder) => (folder ? path.resolve(folder) : []));
/** Tools' own folders, and SQLite's shared memory, which every reader writes to. */
const NO_DATA = /^(?:\.git|\.venv|node_modules|__pycache__)$|-shm$/;
/** A database's latest changes. A reader makes an empty one, and sets the owner of one that is there. */
const JOURNAL = /[.-](?:wal|journal)$/;

// Taken before the evaluator wraps them, since that would triple their time.
const { lstatSync, readdirSync, statSync } = fs;

/** Files of one stem belong together, as `map.shp` and `map.dbf` do. Some file systems ignore case and composition. */
const stemOf = (name: string): string => path.parse(name.replace(JOURNAL, "")).name.normalize().toLowerCase();

function fits(name: string, [head = "", ...parts]: string[]): boolean {
  const tail = parts.pop() ?? "";
  let at = name.startsWith(head) ? head.length : Infinity;
  for (const part of parts) at = name.includes(part, at) ? name.indexOf(part, at) + part.length : Infinity;
  return at <= name.length - tail.length && name.endsWith(tail);
}

/** A folder's names, by their stems. */
type Listing = Map<string, string[]>;

interface Search {
  listings: Map<string, Listing>;
  found: Map<string, fs.Stats>;
  /** The folders in which a new file would be found too. */
  open: Set<string>;
  /** How many names were looked at. */
  work: number;
}

const digestOf = (paths: Iterable<[string, string]>): string => [...paths].map(String).sort().join("\0");

/** One text for all the matches, less the files in `without`. */
export function digestOfAll(matches: Match[], without?: Set<string>): string {
  const kept = ({ paths }: Match): string => digestOf([...paths].filter(([file]) => !without?.has(file)));
  const digests = matches.map((match) => (without ? kept(match) : match.digest));
  return sha256(digests.filter(Boolean).join("\n"));
}

/** Tells latexmk and `watch`. A render has neither, and would refuse to write to a file that it takes for its input. */
export function reportMatches({ run, onRead }: Context, matches: Match[], without?: Set<string>): void {
  if (run.job.engine === null) return;
  for (const match of matches) for (const file of match.unreported.splice(0)) if (!without?.has(file)) onRead(file);
}

/** It reads files, so use it unobserved. */
export class NamedFiles {
  private readonly largeListings = new Map<string, Listing>();
  private readonly largeMatches = new Map<string, Match>();

  constructor(private readonly job: Job) {}

  /** A match for each name. */
  find(names: Name[], since = Infinity): Match[] {
    const listings = new Map<string, Listing>();
    return names.map(([folder, pattern]) => {
      const key = `${folder}\0${pattern}`;
      const known = this.largeMatches.get(key);
      if (known) return known;
      const search: Search = { listings, found: new Map(), open: new Set(), work: 0 };
      const full = pattern.replace(/^~(?=\/)/, () => HOME ?? "~");
      const { root } = path.parse(full);
      this.follow(search, root || folder, full.slice(root.length).split("/").filter(Boolean));
      const match = this.measure(search, since);
      if (search.work > FEW.paths) this.largeMatches.set(key, match);
      return match;
    });
  }

  private listingOf({ listings }: Search, folder: string): Listing {
    const known = listings.get(folder) ?? this.largeListings.get(folder);
    if (known) return known;
    const listing: Listing = new Map();
    const exists = tryCall(() => statSync(folder, { throwIfNoEntry: false }));
    for (const name of (exists && tryCall(() => readdirSync(folder))) ?? []) {
      const stem = stemOf(name);
      if (!isDesktopFile(name) && !NO_DATA.test(name)) listing.set(stem, [...(listing.get(stem) ?? []), name]);
    }
    (listing.size > FEW.paths ? this.largeListings : listings).set(folder, listing);
    return listing;
  }

  private entriesOf(search: Search, folder: string, pattern = "*"): string[] {
    if (SYSTEM.test(folder)) return [];
    const names = [...this.listingOf(search, folder).values()].flat();
    search.work += names.length;
    if (names.length > 0) search.open.add(folder);
    const parts = pattern.split("*");
    return names.filter((name) => fits(name, parts)).map((name) => path.join(folder, name));
  }

  private follow(search: Search, from: string, steps: string[]): void {
    const [step, ...rest] = steps;
    if (step === undefined) this.take(search, from, []);
    else if (step === "**") {
      this.follow(search, from, rest);
      for (const entry of this.entriesOf(search, from)) {
        if (tryCall(() => lstatSync(entry))?.isDirectory()) this.follow(search, entry, steps);
      }
    } else if (step.includes("*")) {
      for (const entry of this.entriesOf(search, from, step)) this.follow(search, entry, rest);
    } else if (rest.length > 0) this.follow(search, path.join(from, step), rest);
    else {
      for (const name of this.listingOf(search, from).get(stemOf(step)) ?? []) {
        this.take(search, path.join(from, name), []);
      }
    }
  }

  /** A file, or a folder with all below it. `above` are the folders on the way there, to which a link may lead back. */
  private take(search: Search, file: string, above: fs.Stats[]): void {
    const stats = tryCall(() => statSync(file, { throwIfNoEntry: false }));
    if (!stats || SYSTEM.test(file) || isDocumentFile(this.job, file)) return;
    if (stats.isFile() && (stats.size > 0 || !JOURNAL.test(file))) search.found.set(file, stats);
    if (!stats.isDirectory() || isInside(file, this.job.source) || CROWDED.includes(file)) return;
    if (above.some(({ dev, ino }) => dev === stats.dev && ino === stats.ino)) return;
    search.found.set(file, stats);
    for (const entry of this.entriesOf(search, file)) this.take(search, entry, [...above, stats]);
  }

  private measure({ found, open }: Search, since: number): Match {
    const bytes = [...found.values()].reduce((sum, { size }) => sum + size, 0);
    const isWithin = (limit: typeof FEW): boolean => found.size <= limit.paths && bytes <= limit.bytes;
    const [paths, recent] = [new Map<string, string>(), [] as string[]];
    for (const [file, stats] of found) {
      const changedAt = JOURNAL.test(file) ? stats.mtimeMs : stats.ctimeMs;
      if (stats.isDirectory()) paths.set(file, "folder");
      else paths.set(file, isWithin(FEW) ? fingerprint(file) : `${stats.size} ${stats.mtimeMs} ${changedAt}`);
      if (stats.isFile() && changedAt > since && changedAt <= Date.now() + 1) recent.push(file);
    }
    if (found.size === 0) return { paths, digest: "", recent, unreported: [] };
    const unreported = isWithin(FOLLOWED) ? [...found.keys(), ...open] : [];
    return { paths, digest: sha256(digestOf(paths)), recent, unreported };
  }
}
