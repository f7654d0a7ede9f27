// What the shared folder held at the last sync: `DIR/.ejstex/base.json`, and beside it the texts by their hashes.
import fs from "node:fs";
import path from "node:path";
import { EjstexError } from "../../base/error.ts";
import { contentOf, entryAt, showPath, statOf, writeAtomically } from "../../base/files.ts";
import { sha256 } from "../../base/fingerprint.ts";
import { allEntriesOf } from "../../base/folders.ts";
import { isText } from "./kinds.ts";
import { makePrivateFolder } from "./places.ts";

const VERSION = 1;
const BASE_FOLDER = ".ejstex";

export interface BaseEntry {
  hash: string;
  /** Its source, from the document's folder. Unset for a file that the build made. */
  origin?: string;
  /** Which of the source's expansions it is, from 0. Unset for a file that is copied. */
  version?: number;
  /** A tool such as BibTeX makes it anew in each build. */
  isProduct?: boolean;
}

/** Whether the base keeps the text of a file, and not only its hash. */
export const hasText = (name: string, { version }: BaseEntry): boolean => version !== undefined || isText(name);

/** Entries that hold once their staged files have been moved out of `folder`, which is from the shared folder. */
export interface StagedEntries {
  folder: string;
  entries: { name: string; entry: BaseEntry; staged: string[] }[];
}

interface Stored {
  version: number;
  document: string;
  /** The document's folder, from the top. */
  home: string;
  files: [name: string, entry: BaseEntry][];
  pending?: StagedEntries;
}

export const isName = (name: unknown): boolean =>
  typeof name === "string" && !path.isAbsolute(name) && !/(^|[\\/])(\.\.|\.git|\.ejstex)([\\/]|$)|\0/i.test(name);
const isEntry = (name: unknown, { hash, origin = "", version = 0 }: BaseEntry): boolean =>
  isName(name) && /^[0-9a-f]{64}$/.test(hash) && typeof origin === "string" && Number.isInteger(version);

/** The folder is shared, so nothing in it is taken on trust. */
function parse(bytes: Buffer): Stored | undefined {
  try {
    const stored: Stored = JSON.parse(bytes.toString());
    if (stored.version > VERSION) return stored;
    const { version, home, files, pending = { folder: "", entries: [] } } = stored;
    const isSound =
      version === VERSION &&
      isName(home) &&
      typeof pending.folder === "string" &&
      files.every(([name, entry]) => isEntry(name, entry)) &&
      pending.entries.every(({ name, entry, staged }) => isEntry(name, entry) && staged.every(isName));
    return isSound ? stored : undefined;
  } catch {
    return undefined;
  }
}

export class Base {
  /** By their paths from the top of the shared folder. */
  readonly files: Map<string, BaseEntry>;
  readonly folder: string;
  home: string;
  /** The texts of a base that is not saved yet, by their hashes. */
  private readonly assumed = new Map<string, Buffer>();

  /** `document` is the main file's name. Nothing is written. */
  constructor(
    readonly top: string,
    private readonly document: string,
  ) {
    this.folder = path.join(top, BASE_FOLDER);
    const stored = this.read();
    this.home = stored?.home ?? "";
    this.files = new Map(stored?.files);
    if (stored?.pending) this.settle(stored.pending);
  }

  /** Takes over the entries whose files have all been moved. */
  settle({ folder, entries }: StagedEntries): void {
    const stage = path.resolve(this.top, folder);
    if (!statOf(stage)?.isDirectory()) return;
    for (const { name, entry, staged } of entries)
      if (staged.every((one) => !entryAt(path.join(stage, one)))) this.files.set(name, entry);
  }

  /** Takes it that the last sync wrote this file. Nothing is written. */
  assume(name: string, entry: BaseEntry, content: Buffer): void {
    this.files.set(name, entry);
    if (hasText(name, entry)) this.assumed.set(entry.hash, content);
  }

  textOf({ hash }: BaseEntry): Buffer | undefined {
    const bytes = this.assumed.get(hash) ?? contentOf(path.join(this.folder, "texts", hash));
    return bytes && sha256(bytes) === hash ? bytes : undefined;
  }

  keepText(bytes: Buffer): void {
    const entry = { hash: sha256(bytes) };
    if (!this.textOf(entry)) writeAtomically(path.join(this.textFolder(), entry.hash), bytes);
  }

  save(pending?: StagedEntries): void {
    const assumed = [...this.assumed.values()];
    this.assumed.clear();
    for (const bytes of assumed) this.keepText(bytes);
    const stored: Stored = {
      version: VERSION,
      document: this.document,
      home: this.home,
      files: [...this.files],
      pending,
    };
    const [file, text] = [path.join(this.folder, "base.json"), `${JSON.stringify(stored)}\n`];
    const texts = this.textFolder();
    if (contentOf(file)?.toString() !== text) writeAtomically(file, text);
    if (pending) return;
    const used = new Set([...this.files.values()].map(({ hash }) => hash));
    for (const { name } of allEntriesOf(texts)) if (!used.has(name)) fs.rmSync(path.join(texts, name), { force: true });
  }

  private textFolder(): string {
    return makePrivateFolder(this.folder, "texts");
  }

  private read(): Stored | undefined {
    const { top, folder, document } = this;
    const refuse = (fault: string, hint: string): never => {
      throw new EjstexError(`${showPath(top)} ${fault}`, { hint });
    };
    if (statOf(top)?.isDirectory() === false) refuse("is a file", "Give a new or empty folder.");
    if (entryAt(folder)?.isDirectory() === false) refuse(`has a link or a file at ${BASE_FOLDER}`, "Remove it.");
    const bytes = contentOf(path.join(folder, "base.json"));
    if (!bytes) return undefined;
    const stored =
      parse(bytes) ??
      refuse(`has a damaged ${BASE_FOLDER}/base.json`, `Delete ${BASE_FOLDER}, and sync again to see the differences.`);
    if (stored.version > VERSION) refuse("was synced by a later ejstex", "Update ejstex.");
    if (stored.document !== document)
      refuse(`is the copy of ${stored.document}, not of ${document}`, "Give each document a folder of its own.");
    return stored;
  }
}
