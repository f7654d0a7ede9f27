// Runs one tool once, with its outputs going to an empty folder.
import fs from "node:fs";
import path from "node:path";
import type { Problem } from "../../base/error.ts";
import { contentOf, readBytes } from "../../base/files.ts";
import { Scratch } from "../../base/scratch.ts";
import type { Plan } from "../../document/plan.ts";
import { makeFolders } from "../../engine/private-folder.ts";
import { runInBackground } from "../../engine/run.ts";
import { lastLines } from "../errors.ts";
import type { FoundSource } from "./sources.ts";
import type { ToolTask } from "./table.ts";

export interface ToolResult {
  product: Buffer | undefined;
  log: string;
  errors: Problem[];
  warnings: Problem[];
}

/** With these, a tool might find another file of the name that we gave a copy. */
const SEARCH_PATH = /^(BIBINPUTS|BSTINPUTS|INDEXSTYLE|TEXMF_OUTPUT_DIRECTORY)/;
/**
 * TeX's default. We and editors raise it to unwrap the log, in the environment or in texmf.cnf. Since TeX Live 2023
 * BibTeX reads it too: it wraps the .bbl file there, and refuses to start from 20000 up.
 */
const LINE_WIDTH = "79";

type Command = NonNullable<ToolTask["before"]>;

/** A job's programs, by their paths. */
export interface ToolPrograms {
  program: string;
  before: Command | undefined;
}

export async function execute(
  job: ToolTask,
  sources: FoundSource[],
  { program, before }: ToolPrograms,
  plan: Plan,
  abort?: AbortSignal,
): Promise<ToolResult> {
  const scratch = new Scratch();
  try {
    const folder = scratch.path("");
    const originals = new Map(sources.flatMap(({ copy, file }) => (copy && file ? [[copy, file]] : [])));
    makeFolders(folder, Object.keys(job.files).map(path.dirname));
    for (const [name, text] of Object.entries(job.files)) fs.writeFileSync(scratch.path(name), text, "latin1");
    for (const [copy, file] of originals) fs.writeFileSync(scratch.path(copy), readBytes(file));
    const kept = Object.entries(plan.env).filter(([name]) => job.inPlace || !SEARCH_PATH.test(name));
    const env = { ...Object.fromEntries(kept), max_print_line: LINE_WIDTH };
    const run = ([engine, ...args]: Command, cwd: string) => runInBackground({ engine, args, cwd, env }, abort);
    const prepared = before && (await run(before, folder));
    const { status, terminal } =
      prepared && prepared.status !== 0
        ? prepared
        : await run([program, ...job.args, ...(job.inPlace?.(folder, plan) ?? [])], job.inPlace ? plan.cwd : folder);
    abort?.throwIfAborted();
    const log = contentOf(scratch.path(`job${job.logExtension}`))?.toString() ?? "";
    const product = contentOf(scratch.path(`job${path.extname(job.product)}`));
    const { errors, warnings, isComplete } = job.tool.report(log, (name) =>
      job.inPlace ? path.resolve(plan.cwd, name) : originals.get(name),
    );
    const named = (text: string): string =>
      [...originals].reduce((rest, [copy, file]) => rest.replaceAll(copy, () => file), text);
    if (errors.length === 0 && (!product || (status !== 0 && !isComplete)))
      errors.push({ message: `${job.program} could not make ${job.product}:\n${lastLines(terminal)}` });
    return {
      product,
      log: named(log),
      errors: errors.map((error) => ({ ...error, message: named(error.message) })),
      warnings,
    };
  } finally {
    scratch.remove();
  }
}
