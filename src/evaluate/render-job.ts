// The job of a template that is only rendered: no engine runs.
import path from "node:path";
import type { Job } from "../runtime/context.ts";

/** The name that stands for a file when the text came from elsewhere. */
export const nameForText = (label: string): string => path.resolve(`[${label}]`);

export function renderJob(
  source: string,
  outputDirectory = process.cwd(),
): { job: Job; workDirectory: string; seed: string } {
  const name = path.parse(source).name.replace(/^\[(.*)\]$/, "$1");
  const job = { name, engine: null, source, outputDirectory };
  return { job, workDirectory: path.join(outputDirectory, `${name}.etx.d`), seed: name };
}
