// What kept results rest on, and whether that still holds.
import fs from "node:fs";
import path from "node:path";
import { tryCall } from "../../base/error.ts";
import { isFile } from "../../base/files.ts";
import { fingerprint, sha256 } from "../../base/fingerprint.ts";
import { listingOf } from "../../base/folders.ts";
import { Snapshot, type SnapshotEntry } from "../../base/snapshot.ts";
import type { Job } from "../../runtime/context.ts";
import type { Observed } from "./protocol.ts";
import type { KeptCall, Results } from "./store.ts";

type Shared = Pick<Results, "installed" | "written" | "variables">;

/** The endings of the files that a build leaves beside the document. */
const BUILD_FILE =
  /^\.(aux|bbl|bcf|blg|dvi|etx|etx\.d|fdb_latexmk|fls|idx|ilg|ind|lo[fgt]|nav|out|pdf|run\.xml|snm|synctex.*|toc|xdv)$/;

// Taken before the evaluator wraps it, which would triple the time for the thousand files of NumPy and its like.
const { statSync } = fs;

/** Installed packages have too many files to read them all on each build. */
function statusOf(file: string): string {
  const stats = tryCall(() => statSync(file));
  return stats ? `${stats.size} ${Math.trunc(stats.ctimeMs)}` : "";
}

export class Dependencies {
  private installed = new Snapshot([], statusOf);
  private variables: Snapshot;
  private readonly written = new Set<string>();

  constructor(
    private readonly job: Job,
    private readonly env: NodeJS.ProcessEnv,
  ) {
    this.variables = new Snapshot([], this.measureVariable);
  }

  /** Takes over what kept results share, unless some of it has changed. */
  adopt(kept: Shared): boolean {
    const installed = new Snapshot(kept.installed, statusOf);
    const variables = new Snapshot(kept.variables, this.measureVariable);
    if ([variables, new Snapshot(kept.written), installed].some((one) => one.firstChanged() !== undefined))
      return false;
    [this.installed, this.variables] = [installed, variables];
    for (const [file] of kept.written) this.written.add(file);
    return true;
  }

  holdFor({ read, named, sought }: KeptCall): boolean {
    return new Snapshot([...read, ...named, ...sought], this.measureFile).firstChanged() === undefined;
  }

  /** For when all calls run anew. */
  forgetOutputs(): void {
    this.written.clear();
  }

  addInstalled(files: string[]): void {
    for (const file of files) this.installed.add(file);
  }

  add(observed: Observed, call: KeptCall): void {
    this.addInstalled(observed.installed);
    for (const name of observed.variables) this.variables.add(name);
    for (const file of observed.written) this.written.add(file);
    for (const use of ["read", "named", "sought"] as const) {
      const snapshot = new Snapshot(call[use], this.measureFile);
      for (const file of observed[use]) snapshot.add(file, observed.startedAt);
      call[use] = snapshot.entries;
    }
    call.named = this.withoutOutputs(call.named);
  }

  /** A file that the code writes must be as the last call left it, whichever calls name it. */
  toStore(calls: KeptCall[]): Shared & Pick<Results, "calls"> {
    return {
      calls: calls.map((call) => ({ ...call, named: this.withoutOutputs(call.named) })),
      installed: this.installed.entries,
      variables: this.variables.entries,
      written: Snapshot.of([...this.written].filter(isFile)).entries,
    };
  }

  private withoutOutputs(entries: SnapshotEntry[]): SnapshotEntry[] {
    return entries.filter(([file]) => !this.written.has(file));
  }

  /** A digest, since a variable may hold a secret. */
  private readonly measureVariable = (name: string): string => sha256(JSON.stringify([this.env[name]]));

  /** Code that lists the document's folder is not to run again because TeX has written there. */
  private readonly measureFile = (file: string): string => {
    const measured = fingerprint(file);
    const { name: job, outputDirectory } = this.job;
    if (path.relative(file, outputDirectory) !== "" || !measured.startsWith("folder")) return measured;
    const isBuildFile = (name: string): boolean => name.startsWith(job) && BUILD_FILE.test(name.slice(job.length));
    const names = listingOf(file).filter((name) => !isBuildFile(name));
    return sha256(names.join("/"));
  };
}
