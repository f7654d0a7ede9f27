// The folders in which one process works. Others may be at work beside it, on this machine or another.

import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { succeeds, tryCall } from "../../base/error.ts";
import { statOf, writing } from "../../base/files.ts";
import { allEntriesOf } from "../../base/folders.ts";
import { machineName } from "../../base/machine.ts";
import { isRunning } from "../../base/signals.ts";

/** A process on another machine counts as ended when its folder, which every row touches, is this old. */
const SILENCE_MS = 24 * 60 * 60 * 1000;
/** A folder without a signature counts as abandoned at this age. A younger one may just have been claimed. */
const UNSIGNED_MS = 60_000;
const OWNER = ".owner-";

/** A missing folder has age 0, so that one which another process makes there next is not taken for abandoned. */
const ageOf = (file: string): number => Date.now() - (statOf(file)?.mtimeMs ?? Date.now());

/** What cannot be removed now is only litter, which a later run sweeps up. */
function discard(folder: string): void {
  tryCall(() => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 2 }));
}

/** Says whether the rename worked. A folder cannot take the place of one that holds anything. */
const moves = (from: string, to: string): boolean => succeeds(() => fs.renameSync(from, to));

export class Workspace {
  /** Nobody else writes here. */
  readonly folder: string;
  private readonly machine = machineName();
  private readonly claimed = new Set<string>();

  constructor(private readonly top: string) {
    const runs = path.join(top, "runs");
    const work = path.join(top, "work");
    this.folder = path.join(runs, `${this.machine}-${process.pid}-${randomUUID().slice(0, 8)}`);
    writing(top, () => {
      for (const folder of [this.folder, work, path.join(top, "cache")]) fs.mkdirSync(folder, { recursive: true });
      for (const run of fs.readdirSync(runs)) if (this.hasEnded(run)) discard(path.join(runs, run));
      for (const id of fs.readdirSync(work)) this.releaseIfAbandoned(path.join(work, id));
    });
  }

  /** Writes a file whole or not at all. A temporary name beside it could be another machine's too. */
  put(file: string, content: string | Uint8Array): void {
    const temporary = path.join(this.folder, "next");
    writing(file, () => {
      fs.writeFileSync(temporary, content);
      fs.renameSync(temporary, file);
    });
  }

  /**
   * Gives `body` an empty folder, but for the subfolder `kept` of this row's last build if `cached` used it.
   * `cached` goes by the folder's path, so that is the same each time, unless another process is at the same row.
   */
  async withRowFolder<T>(id: string, kept: string, body: (folder: string) => Promise<T>): Promise<T> {
    const usual = path.join(this.top, "work", id);
    const cache = path.join(this.top, "cache", id);
    const folder = this.claim(usual);
    const inner = path.join(folder, kept);
    try {
      if (folder === usual && statOf(cache)) fs.renameSync(cache, inner);
      return await body(folder);
    } finally {
      if (folder === usual && statOf(path.join(inner, "cache")) && !statOf(cache)) fs.renameSync(inner, cache);
      this.release(folder);
    }
  }

  remove(): void {
    for (const folder of this.claimed) this.release(folder);
    discard(this.folder);
  }

  private hasEnded(run: string): boolean {
    const folder = path.join(this.top, "runs", run);
    const [machine, pid] = run.split("-");
    if (!statOf(folder)) return true;
    return machine === this.machine ? !isRunning(Number(pid)) : ageOf(folder) > SILENCE_MS;
  }

  /** The empty file that marks a row's folder as this process's. */
  private signatureIn(folder: string): string {
    return path.join(folder, OWNER + path.basename(this.folder));
  }

  /**
   * Between our look at a folder and our move, another process may replace it with its own. So we first rename the
   * dead owner's signature to ours, which only one process can do, and only in the folder that we looked at.
   */
  private releaseIfAbandoned(folder: string): void {
    const signature = allEntriesOf(folder).find(({ name }) => name.startsWith(OWNER))?.name;
    const isOurs = signature
      ? this.hasEnded(signature.slice(OWNER.length)) && moves(path.join(folder, signature), this.signatureIn(folder))
      : ageOf(folder) > UNSIGNED_MS;
    if (isOurs) this.release(folder);
  }

  /** Gives `wanted`, or a private folder if that is taken. It is signed before others can see it. */
  private claim(wanted: string): string {
    this.releaseIfAbandoned(wanted);
    const own = path.join(this.folder, randomUUID());
    writing(own, () => {
      fs.mkdirSync(own);
      fs.writeFileSync(this.signatureIn(own), "");
    });
    if (!moves(own, wanted)) return own;
    this.claimed.add(wanted);
    return wanted;
  }

  /** Moves it away first, since a kill halfway through its removal could leave it without an owner. */
  private release(folder: string): void {
    const away = path.join(this.folder, randomUUID());
    discard(moves(folder, away) ? away : folder);
    this.claimed.delete(folder);
  }
}
