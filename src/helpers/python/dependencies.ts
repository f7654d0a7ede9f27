// What kept results rest on, and whether that still holds.
import fs from "node:fs";
import { tryCall } from "../../base/error.ts";
import { isFile, isInside, statOf } from "../../base/files.ts";
import { datedKindOf, kindOf, sha256 } from "../../base/fingerprint.ts";
import { type Measure, Snapshot, type SnapshotEntry } from "../../base/snapshot.ts";
import { isDocumentFile, measureFor } from "../../runtime/cache/document-files.ts";
import { digestOfAll, type Match, NamedFiles, reportMatches } from "../../runtime/cache/named-files.ts";
import { namesIn } from "../../runtime/cache/names.ts";
import type { Context, Run } from "../../runtime/context.ts";
import type { Observed, Wire } from "./protocol.ts";
import type { KeptCall, Results } from "./store.ts";

type Shared = Pick<Results, "installed" | "written" | "variables">;

// Taken before the evaluator wraps it, which would triple the time for the thousand files of NumPy and its like.
const { statSync } = fs;

/** Installed packages have too many files to read them all on each build. */
function statusOf(file: string): string {
  const stats = tryCall(() => statSync(file));
  return stats ? `${stats.size} ${Math.trunc(stats.ctimeMs)}` : "";
}

function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null && !("bytes" in value)
    ? Object.values(value).flatMap(stringsIn)
    : [];
}

export class Dependencies {
  private installed = new Snapshot([], statusOf);
  private variables: Snapshot;
  private readonly written = new Set<string>();
  /** Those of the kept results, once the calls run anew. */
  private outputs: Set<string> | undefined;
  private readonly measureFile: Measure;
  private readonly namedFiles: NamedFiles;
  /** What each call of this build names. */
  private readonly matches = new WeakMap<KeptCall, Match[]>();

  constructor(
    private readonly run: Run,
    private readonly env: NodeJS.ProcessEnv,
  ) {
    this.variables = new Snapshot([], this.measureVariable);
    this.measureFile = measureFor(run);
    this.namedFiles = new NamedFiles(run.job);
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

  holdFor(call: KeptCall, values: Wire[]): boolean {
    const { read, named, sought, asked, dated } = call;
    const files = new Snapshot([...read, ...named, ...sought], this.measureFile);
    const all = [files, new Snapshot(asked, kindOf), new Snapshot(dated, datedKindOf)];
    if (all.some((one) => one.firstChanged() !== undefined)) return false;
    return digestOfAll(this.findNamed(call, values), this.outputs ?? this.written) === call.digest;
  }

  /** Tells the build what the call rests on, for latexmk and `watch`. */
  report(context: Context, call: KeptCall): void {
    const dated = call.dated.filter(([file]) => isFile(file));
    for (const [file] of [...call.read, ...call.named, ...dated]) {
      if (!isInside(this.run.workDirectory, file)) context.onRead(file);
    }
  }

  /** Likewise for the files that the calls name. Only at the end is it known which of them the code writes. */
  reportNamed(context: Context, calls: KeptCall[]): void {
    for (const call of calls) reportMatches(context, this.matches.get(call) ?? [], this.written);
  }

  /** For when all calls run anew. */
  forgetOutputs(): void {
    this.outputs = new Set(this.written);
    this.written.clear();
  }

  addInstalled(files: string[]): void {
    for (const file of files) this.installed.add(file);
  }

  /** `values` are given for the call's code, and not for the drawing of its figures. */
  add(observed: Observed, call: KeptCall, values?: Wire[]): void {
    const { startedAt, asked, scanned } = observed;
    const dated = [...observed.dated, ...scanned.filter((file) => !isDocumentFile(this.run.job, file))];
    this.addInstalled(observed.installed);
    for (const name of observed.variables) this.variables.add(name);
    for (const file of observed.written) this.written.add(file);
    // Code often asks about a file, and then has a compiled library read it.
    const mayBeRead = (file: string): boolean => !statOf(file)?.isDirectory() && !isDocumentFile(this.run.job, file);
    const files = { ...observed, dated, named: [...observed.named, ...asked.filter(mayBeRead)] };
    const measures: Record<string, Measure> = { asked: kindOf, dated: datedKindOf };
    for (const use of ["read", "named", "sought", "asked", "dated"] as const) {
      const snapshot = new Snapshot(call[use], measures[use] ?? this.measureFile);
      for (const file of files[use]) snapshot.add(file, use === "asked" ? undefined : startedAt);
      call[use] = snapshot.entries;
    }
    call.named = this.withoutOutputs(call.named);
    if (!values) return;
    [call.strings, call.folders] = [observed.strings, observed.folders];
    this.findNamed(call, values, startedAt);
  }

  /** A file that the code writes must be as the last call left it, whichever calls name it. */
  toStore(calls: KeptCall[]): Shared & Pick<Results, "calls"> {
    return {
      calls: calls.map((call) => ({
        ...call,
        named: this.withoutOutputs(call.named),
        asked: this.withoutOutputs(call.asked),
        dated: this.withoutOutputs(call.dated),
        digest: this.digestFor(call),
      })),
      installed: this.installed.entries,
      variables: this.variables.entries,
      written: Snapshot.of([...this.written].filter(isFile)).entries,
    };
  }

  private findNamed(call: KeptCall, values: Wire[], since?: number): Match[] {
    const matches = this.namedFiles.find(namesIn([...call.strings, ...stringsIn(values)], call.folders), since);
    this.matches.set(call, matches);
    return matches;
  }

  /** Nothing if a named file has changed during the call, since nobody knows what was read of it. */
  private digestFor(call: KeptCall): string | undefined {
    const matches = this.matches.get(call);
    if (!matches) return call.digest;
    const isSettled = matches.every(({ recent }) => recent.every((file) => this.written.has(file)));
    return isSettled ? digestOfAll(matches, this.written) : undefined;
  }

  private withoutOutputs(entries: SnapshotEntry[]): SnapshotEntry[] {
    return entries.filter(([file]) => !this.written.has(file));
  }

  /** A digest, since a variable may hold a secret. */
  private readonly measureVariable = (name: string): string => sha256(JSON.stringify([this.env[name]]));
}
