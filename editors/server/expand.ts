// A process that expands one document with restricted rights, and keeps nothing. The code's console is its output.
// It lies beside ejstex's own bundles, where the evaluator is looked for.
import fs from "node:fs";
import path from "node:path";
import { toProblem } from "../../src/base/error.ts";
import { writeAll } from "../../src/base/files.ts";
import { type Plan, planFor } from "../../src/document/plan.ts";
import { readLayoutState } from "../../src/expand/answers.ts";
import { expandOnce } from "../../src/expand/expander.ts";
import { parseArguments } from "../../src/tex/arguments.ts";

export interface ExpandRequest {
  main: string;
  /** Texts to take in place of the files, by path. */
  unsaved: Record<string, string>;
  /** An empty folder, for all that the code may write. */
  scratch: string;
}

function planOf(main: string, outputDirectory: string): Plan {
  const reporter = { warn() {}, debug() {}, output() {}, console: (bytes: Uint8Array) => writeAll(1, bytes) };
  const invocation = parseArguments("pdflatex", [`-output-directory=${outputDirectory}`, `./${path.basename(main)}`]);
  const plan = planFor(invocation, { cwd: path.dirname(main), env: process.env, reporter });
  if (plan.kind !== "document") throw new Error(`${path.basename(main)} has not been saved yet`);
  return plan;
}

async function expand({ main, unsaved, scratch }: ExpandRequest): Promise<void> {
  const trust = { trusted: false, reason: "an editor asks" };
  const { answers } = readLayoutState(planOf(main, path.dirname(main)));
  const layout = { answers, marksConsole: true, refusesStandIns: true };
  // With a retry, the hover would count each value twice, and would lose the error in a chapter that is being edited.
  const outcome = await expandOnce(planOf(main, scratch), { trust, unsaved, layout });
  if ("error" in outcome) throw outcome.error;
}

expand(JSON.parse(fs.readFileSync(0, "utf8"))).catch((error) => writeAll(2, JSON.stringify(toProblem(error))));
