// Runs one tool once, in an empty folder.
import fs from "node:fs";
import path from "node:path";
import type { Problem } from "../../base/error.ts";
import { contentOf, readBytes } from "../../base/files.ts";
import { Scratch } from "../../base/scratch.ts";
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

/** `program` is the tool's path. */
export async function execute(
  job: ToolTask,
  sources: FoundSource[],
  program: string,
  callersEnv: NodeJS.ProcessEnv,
  abort?: AbortSignal,
): Promise<ToolResult> {
  const scratch = new Scratch();
  try {
    const originals = new Map(sources.flatMap(({ copy, file }) => (copy && file ? [[copy, file]] : [])));
    for (const [name, text] of Object.entries(job.files)) fs.writeFileSync(scratch.path(name), text, "latin1");
    for (const [copy, file] of originals) fs.writeFileSync(scratch.path(copy), readBytes(file));
    const kept = Object.entries(callersEnv).filter(([name]) => !SEARCH_PATH.test(name));
    const env = { ...Object.fromEntries(kept), max_print_line: LINE_WIDTH };
    const { status, terminal } = await runInBackground(
      { engine: program, args: job.args, cwd: scratch.path(""), env },
      abort,
    );
    abort?.throwIfAborted();
    const log = contentOf(scratch.path(`job${job.logExtension}`))?.toString() ?? "";
    const product = contentOf(scratch.path(`job${path.extname(job.product)}`));
    const { errors, warnings, isComplete } = job.tool.report(log, (copy) => originals.get(copy));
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
