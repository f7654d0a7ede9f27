// Says when it is worth looking at the files again.
import fs from "node:fs";
import { tryCall } from "../../base/error.ts";

/** For what the system does not report: network drives, a folder that was replaced, the TeX distribution. */
const POLL_MS = 400;
/** A save is several writes and renames. */
const QUIET_MS = 4;

/** It watches folders, not files, since an editor that saves by rename leaves a file's watcher on the old one. */
export class FolderWatcher {
  private readonly watchers = new Map<string, fs.FSWatcher>();
  private wake: (() => void) | undefined;
  private quiet: NodeJS.Timeout | undefined;

  watch(folders: Set<string>): void {
    for (const [folder, watcher] of this.watchers) {
      if (!folders.has(folder) && this.watchers.delete(folder)) watcher.close();
    }
    for (const folder of folders) {
      // Polling covers a folder that is missing, and a system that has no watchers left.
      if (!this.watchers.has(folder)) tryCall(() => this.watchers.set(folder, this.open(folder)));
    }
  }

  /** Waits until something has happened in the folders and is over, or for `ms` at most. */
  next(ms = POLL_MS): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, ms);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  close(): void {
    this.watch(new Set());
    clearTimeout(this.quiet);
    this.wake?.();
  }

  private open(folder: string): fs.FSWatcher {
    const ring = (): void => {
      clearTimeout(this.quiet);
      this.quiet = setTimeout(() => this.wake?.(), QUIET_MS);
    };
    return fs.watch(folder, ring).on("error", ring);
  }
}
