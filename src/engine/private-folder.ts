// An output folder that nobody else looks into, for runs that must leave the author's files alone.
import fs from "node:fs";
import path from "node:path";
import { tryCall } from "../base/error.ts";
import { isFile, isInside, realPathOf, showPath, statOf } from "../base/files.ts";
import type { Scratch } from "../base/scratch.ts";
import { parseArguments } from "../tex/arguments.ts";
import { Outputs } from "./outputs.ts";
import { type PassRequest, type PassRunner, passFrom } from "./pass.ts";
import { type EngineCall, runInBackground } from "./run.ts";
import { withFirstSearched } from "./search-path.ts";

export class PrivateFolder {
  /** `original` is the folder that would get the outputs otherwise. */
  constructor(
    readonly path: string,
    private readonly original: string,
  ) {}

  /** TeX tries `../x` from the output folder first, so this one lies too deep for that to reach a stranger's file. */
  static within(scratch: Scratch, name: string, original: string): PrivateFolder {
    const folder = scratch.path(name + "/_".repeat(original.split(path.sep).length));
    fs.mkdirSync(folder, { recursive: true });
    return new PrivateFolder(realPathOf(folder), original);
  }

  /** Where a run writes what bare TeX would write to `file`. */
  pathOf(file: string): string {
    return path.join(this.path, path.relative(this.original, file));
  }

  /** The reverse of `pathOf`. A file elsewhere keeps its path. */
  readonly originalOf = (file: string): string =>
    isInside(this.path, file) ? path.join(this.original, path.relative(this.path, file)) : file;

  /** Gives the next run these files to read. With `isLinked`, it writes them in their own place, too. */
  bring(files: Iterable<string>, isLinked: boolean): void {
    for (const file of files) {
      if (!isInside(this.original, file) || !isFile(file)) continue;
      fs.mkdirSync(path.dirname(this.pathOf(file)), { recursive: true });
      // Windows may allow no links. The file is then copied in, and copied back after the run.
      if (isLinked) tryCall(() => fs.symlinkSync(file, this.pathOf(file)));
      if (!statOf(this.pathOf(file))) fs.copyFileSync(file, this.pathOf(file));
    }
  }
}

/** The request's call, with its outputs going to `folder`. */
export function callInto(folder: PrivateFolder, { plan, call }: PassRequest): EngineCall {
  const { outputDirectory } = plan.job;
  const at = parseArguments(plan.invocation.engine, call.args).options.at(-1)?.end ?? 0;
  const given = { args: call.args.toSpliced(at, 0, `-output-directory=${folder.path}`), env: call.env };
  // Otherwise `\input part` would miss a part.tex that this run has written, and TeX a .bbl that a tool has.
  const searched = outputDirectory === plan.cwd ? [folder.path] : [folder.path, showPath(outputDirectory, plan.cwd)];
  return { ...call, ...withFirstSearched(plan, searched, given) };
}

/** Nobody sees the pass, and nothing of it reaches the output directory. Its outputs last as long as `scratch`. */
export const throwawayRunner = (scratch: Scratch): PassRunner => ({
  async run(request) {
    const { plan, folders, abort } = request;
    const folder = PrivateFolder.within(scratch, "out", plan.job.outputDirectory);
    makeFolders(folder.path, folders);
    return passFrom(await runInBackground(callInto(folder, request), abort), new Outputs(plan, 0, folder.path));
  },
});

/** Makes those of the folders that are missing, and says whether any was. A name that leads outside is passed over. */
export function makeFolders(top: string, names: Iterable<string>): boolean {
  const folders = [...names].map((name) => path.resolve(top, name));
  const missing = folders.filter((folder) => isInside(top, folder) && !statOf(folder));
  for (const folder of missing) fs.mkdirSync(folder, { recursive: true });
  return missing.length > 0;
}
