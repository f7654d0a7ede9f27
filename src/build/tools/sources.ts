// Finds the databases and styles that tools read.
import path from "node:path";
import { isFile } from "../../base/files.ts";
import type { Plan } from "../../document/plan.ts";
import { askKpsewhich } from "../../tex/kpsewhich.ts";
import type { ToolSource } from "./tool.ts";

const FORMATS = { BIBINPUTS: "bib", BSTINPUTS: "bst", INDEXSTYLE: "ist", TEXINPUTS: "tex" };

export interface FoundSource extends ToolSource {
  /** Nothing if it is missing. */
  file: string | undefined;
  /** The places where it was looked for first: a file that appears there counts. */
  tried: string[];
}

export class SourceFinder {
  /** kpsewhich takes as long as a warm build, so its answers are kept while the files exist. */
  private readonly answers = new Map<string, string>();

  find(sources: ToolSource[], plan: Plan): FoundSource[] {
    return sources.flatMap((source) => (source.isPattern ? matches(source, plan) : this.findOne(source, plan)));
  }

  private findOne(source: ToolSource, { cwd, job, lookup }: Plan): FoundSource {
    const { name, variable } = source;
    const [made, own] = [path.resolve(job.outputDirectory, name), path.resolve(cwd, name)];
    const tried = name === "" ? [] : [...new Set([made, own])];
    const isExplicit = path.isAbsolute(name) || /^\.\.?\/|^$/.test(name);
    const isSearched = !isExplicit && !source.isNearFirst && lookup.searcher.env[variable];
    let file = tried.filter((one) => !isSearched || (one === made && made !== own)).find(isFile);
    if (!file && !isExplicit) {
      const key = `${variable} ${name}`;
      const ask = (): string | undefined => askKpsewhich([`-format=${FORMATS[variable]}`, "--", name], lookup.searcher);
      if (isFile(own) || !isFile(this.answers.get(key) ?? ""))
        this.answers.set(key, path.resolve(cwd, ask()?.trimEnd() ?? ""));
      file = [this.answers.get(key) ?? own, own].find(isFile);
    }
    return { ...source, file, tried };
  }
}

/** The files that a name with wildcards stands for, by the rules of Perl's `glob`. */
function matches(source: ToolSource, { cwd }: Plan): FoundSource[] {
  const { globSync }: typeof import("tinyglobby") = require("tinyglobby");
  const names = globSync(source.name, { cwd, expandDirectories: false, globstar: false, extglob: false });
  return names.sort().map((name) => ({ ...source, name, file: path.resolve(cwd, name), tried: [] }));
}
