// From TeX's command line to the document, its job name and the places of our files.
import path from "node:path";
import type { Reporter } from "../base/report.ts";
import type { Job } from "../runtime/context.ts";
import { hasOption, type Invocation, optionValue } from "../tex/arguments.ts";
import { Macros } from "../tex/inputs/macros.ts";
import { InputScanner } from "../tex/inputs/scanner.ts";
import { type Found, Lookup } from "../tex/lookup.ts";
import { cnfSettings } from "../tex/search-path.ts";
import { resolveFrom } from "../tex/spelling.ts";

/** Who asks for a build. Nothing below the commands looks at the process for any of this. */
export interface Caller {
  cwd: string;
  env: NodeJS.ProcessEnv;
  reporter: Reporter;
}

/** It serves one build: see `renewed`. */
export interface Plan extends Caller {
  kind: "document";
  invocation: Invocation;
  lookup: Lookup;
  document: Found;
  /** Its name is what TeX will most likely pick: code on the command line can open the log before any file. */
  job: Job;
  /** Absolute paths of `JOB.etx` and `JOB.etx.d`. */
  etx: string;
  workDirectory: string;
  /** A file at `etx` without our mark is backed up, where otherwise it stops the build. */
  backsUp?: boolean;
}

export interface PassThrough {
  kind: "pass-through";
  reason: string;
}

export const passThrough = (reason: string): PassThrough => ({ kind: "pass-through", reason });

/** The files that the command line names, in order. */
function namedFiles({ input }: Invocation, lookup: Lookup): { name: string; found: Found | undefined }[] {
  if (input.kind === "none") return [];
  if (input.kind === "file") return [{ name: input.name, found: lookup.find(input.name, false) }];
  return [...new InputScanner(new Macros()).read(input.line, true)]
    .flatMap((part) => (typeof part !== "string" && part.type === "input" ? part.requests : []))
    .filter(({ kind }) => !kind.isListing)
    .map(({ folder, name, kind }) => {
      const typed = folder === "" ? name : `${folder.replace(/\/$/, "")}/${name}`;
      return { name: typed, found: lookup.find(typed, kind.isInclude === true) };
    });
}

const outputOf = (invocation: Invocation, env: NodeJS.ProcessEnv): string | undefined =>
  optionValue(invocation, "output-directory") ?? (env.TEXMF_OUTPUT_DIRECTORY || undefined);

function lookupFor(invocation: Invocation, { cwd, env }: Caller): Lookup {
  const program = optionValue(invocation, "progname") ?? invocation.engine;
  const included = invocation.options.flatMap(({ name, value = "" }) => (name === "include-directory" ? value : []));
  return new Lookup({ cwd, program, env: { ...env, ...cnfSettings(invocation) } }, outputOf(invocation, env), included);
}

export function planFor(invocation: Invocation, caller: Caller): Plan | PassThrough {
  if (hasOption(invocation, "help", "version", "credits", "luaonly")) return passThrough("no document is to be built");
  const lookup = lookupFor(invocation, caller);
  let named = namedFiles(invocation, lookup);
  if (named.length > 0 && !named.some(({ found }) => found) && !hasOption(invocation, "ini")) {
    lookup.askKpsewhich();
    named = namedFiles(invocation, lookup);
  }
  const [first] = named;
  if (!first) return passThrough("no input file");
  const document = named.findLast(({ found }) => found)?.found;
  if (!document) return passThrough(`${first.name} is not among the author's files`);

  const { cwd, env, reporter } = caller;
  const firstOpened = path.basename(first.found?.name ?? first.name);
  const name = optionValue(invocation, "jobname")?.replaceAll('"', "") ?? firstOpened.replace(/\.[^.]*$/, "");
  const outputDirectory = resolveFrom(cwd, outputOf(invocation, env) ?? ".");
  const etx = path.resolve(outputDirectory, `${name}.etx`);
  const job = { name, engine: invocation.engine, source: document.path, outputDirectory };
  return { kind: "document", invocation, cwd, env, reporter, lookup, document, job, etx, workDirectory: `${etx}.d` };
}

/** The plan for another build of the same job, which looks for every file anew. */
export function renewed(plan: Plan, changes: Partial<Caller> = {}): Plan {
  const caller = { ...plan, ...changes };
  return { ...caller, lookup: lookupFor(plan.invocation, caller) };
}

/** The log's path, less its extension. MiKTeX can keep it apart from the PDF. */
export function logStem({ job, invocation, cwd }: Plan): string {
  return resolveFrom(cwd, optionValue(invocation, "aux-directory") ?? job.outputDirectory, job.name);
}

/** The path of the job's file with this extension. */
export const jobFile = ({ job }: Plan, extension: string): string =>
  path.resolve(job.outputDirectory, job.name + extension);
