// Replaces files and moves the base on with them, so that a kill at any moment leaves the two in step.
// New contents are staged first, and the base notes them as pending. One rename then both replaces a file and,
// by emptying its place in the stage, records that it has been replaced.
import fs from "node:fs";
import path from "node:path";
import { EjstexError } from "../../base/error.ts";
import { contentOf, entryAt, relativeName, showPath, statOf, withDescriptor, writing } from "../../base/files.ts";
import { sha256 } from "../../base/fingerprint.ts";
import { allEntriesOf } from "../../base/folders.ts";
import { isRunning } from "../../base/signals.ts";
import { type Base, type BaseEntry, hasText, type StagedEntries } from "./base.ts";
import { makePrivateFolder } from "./places.ts";

export interface Write {
  file: string;
  content: Buffer;
  /** The hash of what the file held when it was read. Unset if there was none. */
  replaces: string | undefined;
}

/** The base's next entry for a file of the shared folder, and the writes that it stands for. */
export interface Step {
  name: string;
  entry: BaseEntry;
  /** What `entry` has the hash of. */
  content: Buffer;
  writes: Write[];
}

/** Writes a new file through to the disk. */
function writeNew(file: string, content: Buffer, mode?: number): void {
  writing(file, () => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    withDescriptor(file, "wx", (descriptor) => {
      fs.writeFileSync(descriptor, content);
      if (mode !== undefined) fs.fchmodSync(descriptor, mode);
      fs.fsyncSync(descriptor);
    });
  });
}

export const changedMeanwhile = (file: string): EjstexError =>
  new EjstexError(`${showPath(file)} has changed while ejstex was working`, { hint: "Sync again." });

export function isAsItWas({ file, replaces }: Pick<Write, "file" | "replaces">): boolean {
  const bytes = entryAt(file)?.isFile() ? contentOf(file) : undefined;
  return replaces === undefined ? !entryAt(file) : bytes !== undefined && sha256(bytes) === replaces;
}

/**
 * `holder` is a private folder on the disk of the files. Gives the writes that were left out, since their files have
 * changed meanwhile.
 */
export function commit(base: Base, holder: string, steps: Step[]): Write[] {
  const writes = [...new Set(steps.flatMap((step) => step.writes))];
  // The stored base may still list an earlier sync's stage as pending. Save it before that stage is removed.
  base.save();
  for (const { name, entry, content } of steps) if (hasText(name, entry)) base.keepText(content);
  if (writes.length === 0) {
    for (const { name, entry } of steps) base.files.set(name, entry);
    base.save();
    return [];
  }
  const prefix = `stage-${sha256(base.top).slice(0, 8)}-`;
  const removeStages = (): void => {
    for (const { name } of allEntriesOf(holder))
      if (name.startsWith(prefix)) fs.rmSync(path.join(holder, name), { recursive: true, force: true });
  };
  removeStages();
  const stage = makePrivateFolder(holder, prefix + process.pid);
  const stagedAs = new Map(writes.map((write, index) => [write, String(index)]));
  for (const [{ file, content }, staged] of stagedAs) writeNew(path.join(stage, staged), content, statOf(file)?.mode);
  const pending: StagedEntries = {
    folder: relativeName(base.top, stage),
    entries: steps.map((step) => ({
      name: step.name,
      entry: step.entry,
      staged: step.writes.map((one) => stagedAs.get(one) as string),
    })),
  };
  base.save(pending);
  const left: Write[] = [];
  for (const [write, staged] of stagedAs) {
    writing(write.file, () => {
      fs.mkdirSync(path.dirname(write.file), { recursive: true });
      if (isAsItWas(write)) fs.renameSync(path.join(stage, staged), write.file);
      else left.push(write);
    });
  }
  base.settle(pending);
  base.save();
  removeStages();
  return left;
}

/** The old versions of what one sync replaces. They hold code, so they stay in the project. */
export class Backups {
  /** Unset until something is kept. */
  folder: string | undefined;

  constructor(readonly holder: string) {}

  /** Gives the copy's path. */
  keep(name: string, content: Buffer): string {
    const time = new Date().toISOString().replace(/[:.]/g, "-");
    this.folder ??= makePrivateFolder(this.holder, `${time}-${process.pid}`);
    const file = path.join(this.folder, name);
    if (!entryAt(file)) writeNew(file, content);
    return file;
  }
}

/** Keeps other syncs out of the folder until the function given back is called, or this process ends. */
export function lock(folder: string, top: string): () => void {
  const own = path.join(makePrivateFolder(folder), `lock-${process.pid}`);
  const release = (): void => fs.rmSync(own, { force: true });
  release();
  writing(own, () => fs.writeFileSync(own, "", { flag: "wx" }));
  for (const { name } of allEntriesOf(folder)) {
    const pid = Number(/^lock-(\d+)$/.exec(name)?.[1] ?? process.pid);
    if (pid === process.pid) continue;
    const other = path.join(folder, name);
    if (!isRunning(pid)) fs.rmSync(other, { force: true });
    else {
      release();
      throw new EjstexError(`another sync of ${showPath(top)} is running`, {
        hint: `Wait for it. If there is none, delete ${showPath(other)}.`,
      });
    }
  }
  return release;
}
