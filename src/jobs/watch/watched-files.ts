// The files that the last build rests on, and whether they call for another.
import path from "node:path";
import type { Problem } from "../../base/error.ts";
import { isInside, realPathOf, statOf } from "../../base/files.ts";
import { fingerprint, stampOf } from "../../base/fingerprint.ts";
import { namesIn } from "../../base/folders.ts";
import { MiB } from "../../base/limits.ts";
import { hasChangedSince, Snapshot } from "../../base/snapshot.ts";
import type { Plan } from "../../document/plan.ts";
import { isFontCache } from "../../engine/warm/warm-engine.ts";
import { MissingFiles } from "../../tex/missing-files.ts";

const MAX_DIGESTED_BYTES = 64 * MiB;

/** Differs after any save. */
const stamp = (file: string): string =>
  statOf(file)?.isDirectory() ? `/${[...namesIn(file)].sort().join("/")}` : stampOf(file);

interface Input {
  /** In how many builds in a row it has changed. */
  streak: number;
  /** Some build has left it alone, so changes are most likely the author's. */
  isSteady: boolean;
}

/**
 * Code or a program may write a file that the document reads, with other bytes each time. That looks just like
 * a save during every build, so only the length of the streak tells them apart.
 */
const isRestless = ({ streak, isSteady }: Input): boolean => streak >= (isSteady ? 20 : 3);

export class WatchedFiles {
  /** Where an input may change or appear. */
  folders = new Set<string>();
  private readonly files = new Map<string, Input>();
  /** As the build found them: by their bytes, and by their last save. */
  private contents = new Snapshot();
  private saves = new Snapshot();
  private listings = new Map<string, Set<string>>();
  private mentions: MissingFiles;
  private startedAt = 0;

  constructor(private readonly plan: Plan) {
    this.mentions = new MissingFiles(plan.job.name, []);
    this.files.set(plan.document.path, { streak: 0, isSteady: true });
    this.findFolders();
  }

  /** A build starts. */
  begin(): void {
    this.startedAt = Date.now();
    this.contents = Snapshot.of(this.files.keys(), (file) => this.digestOf(file));
    this.listings = new Map([...this.folders].map((folder) => [folder, namesIn(folder)]));
  }

  /** The running build has read these files. */
  add(files: string[]): void {
    for (const file of files) {
      if (this.files.has(file) || this.isGenerated(file) || isFontCache(file)) continue;
      this.files.set(file, { streak: 0, isSteady: false });
      // What was read of one that has been written meanwhile is unknown, so it counts as changed.
      if (!hasChangedSince(file, this.startedAt)) this.contents.add(file);
    }
  }

  /** A step has left these files for the running build, so what it has changed in them calls for no other. */
  acceptAsTheyAre(files: string[]): void {
    const measure = (file: string): string => this.digestOf(file);
    this.contents = new Snapshot([...this.contents.entries, ...Snapshot.of(files, measure).entries], measure);
  }

  /** What has been saved since the running build began, as a text that differs with every save. */
  savedMeanwhile(written: Set<string>): string {
    const saves = [...this.files].flatMap(([file, { isSteady, streak }]) => {
      if (!this.contents.has(file) || written.has(file) || (streak > 0 && !isSteady)) return [];
      return this.contents.hasChanged(file) ? `${file} ${stamp(file)}` : [];
    });
    return saves.join();
  }

  /**
   * The build is over, and may be out of date already. One that failed has not come to all
   * of its inputs, so the earlier ones are kept. `texts` are where the names of missing files would be.
   */
  end(
    read: string[],
    written: Set<string>,
    texts: string[],
    isComplete: boolean,
  ): { isOutdated: boolean; warnings: Problem[] } {
    const main = this.plan.document.path;
    const kept = new Set(read);
    this.add(read);
    this.saves = new Snapshot([], stamp);
    let isOutdated = false;
    const warnings: Problem[] = [];
    for (const [file, input] of this.files) {
      if (file !== main && (written.has(file) || (isComplete && !kept.has(file)))) {
        this.files.delete(file);
        continue;
      }
      const wasRestless = isRestless(input);
      // The stamp first: a save in between must show in the next look.
      this.saves.add(file);
      const hasChanged = this.contents.hasChanged(file);
      input.streak = hasChanged ? input.streak + (file === main && !written.has(file) ? 0 : 1) : 0;
      input.isSteady ||= !hasChanged;
      isOutdated ||= hasChanged && !isRestless(input);
      if (isRestless(input) && !wasRestless) {
        const message = "this file changes during every build, so it seems to be the build's own work";
        warnings.push({ file, message, hint: "From now on it starts a build only when it changes between builds." });
      }
    }
    this.mentions = new MissingFiles(this.plan.job.name, texts);
    for (const file of [...written, ...kept]) this.listings.get(path.dirname(file))?.add(path.basename(file));
    this.findFolders();
    for (const folder of this.folders) if (!this.listings.has(folder)) this.listings.set(folder, namesIn(folder));
    return { isOutdated, warnings };
  }

  /** The inputs that were saved or removed since the build, and the new files that it could have wanted. */
  changed(): string[] {
    const saved = [...this.files.keys()].filter((file) => this.saves.hasChanged(file));
    const added = [...this.folders].flatMap((folder) => {
      const before = this.listings.get(folder);
      const names = namesIn(folder);
      const fresh = [...names].filter((name) => !before?.has(name)).map((name) => path.join(folder, name));
      this.listings.set(folder, names);
      return fresh.filter((file) => !this.isGenerated(file) && this.mentions.has(path.basename(file)));
    });
    return [...saved, ...added];
  }

  /** Differs after a write of other bytes. Reading a pipe or a device would take from it, or wait. */
  private digestOf(file: string): string {
    const stats = statOf(file);
    const isRead = stats?.isFile() && stats.size <= MAX_DIGESTED_BYTES && !this.plan.lookup.isInDistribution(file);
    return isRead ? fingerprint(file) : stamp(file);
  }

  private isGenerated(file: string): boolean {
    return file === this.plan.etx || isInside(this.plan.workDirectory, file);
  }

  private findFolders(): void {
    const own = [...this.files.keys()].filter((file) => !this.plan.lookup.isInDistribution(file));
    const holders = own.flatMap((file) => [path.dirname(file), path.dirname(realPathOf(file))]);
    const tops = new Set([this.plan.cwd, ...holders]);
    this.folders = new Set([...tops].flatMap((folder) => this.mentions.foldersFrom(folder)));
  }
}
