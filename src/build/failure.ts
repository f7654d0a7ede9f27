// When an expansion fails TeX does not run, so we leave the log and recording that its callers look for.
import { version } from "../../package.json";
import { messageOf, type Problem } from "../base/error.ts";
import { isSameFile, showPath, writeAtomically } from "../base/files.ts";
import { formatProblem } from "../base/report.ts";
import { logStem, type Plan } from "../document/plan.ts";
import { trustStamp } from "../document/trust-list.ts";
import { missingFileNotes, recordable } from "../engine/map-back.ts";
import { TRUST_HINT } from "../runtime/refusal.ts";
import { hasOption } from "../tex/arguments.ts";
import { mendRecording } from "../tex/recorder.ts";

function wantsFileLines({ invocation }: Plan): boolean {
  return invocation.options.findLast(({ name }) => name.endsWith("file-line-error"))?.name === "file-line-error";
}

function logOf(plan: Plan, problem: Problem): string {
  const { file = plan.document.path, line, excerpt = "" } = problem;
  const [head = "", ...details] = formatProblem(problem).trimEnd().split("\n");
  const isPlaced = line !== undefined && wantsFileLines(plan);
  // Those who look for `! ` take the file from the parentheses, and the line from `l.`.
  const open = [...new Set([plan.document.path, file])].map((one) => `(${showPath(one, plan.cwd)}`);
  return [
    `This is ejstex, Version ${version} (in place of ${plan.invocation.engine})`,
    `**${plan.document.name}`,
    ...open,
    isPlaced ? head : `! ${head.slice(head.indexOf("ejstex: "))}`,
    ...(line === undefined ? [] : [`l.${line} ${excerpt.replace(/[\0-\x1f]/g, " ").slice(0, 70)}`]),
    "",
    ...(isPlaced ? [] : [head]),
    ...details,
    "",
    ")".repeat(open.length),
    "!  ==> Fatal error occurred, so TeX was not run.",
    "",
  ].join("\n");
}

/** Writes `JOB.log`, and `JOB.fls` if it was asked for. */
export function recordFailure(plan: Plan, problem: Problem, dependencies: string[]): void {
  const stem = logStem(plan);
  const write = (file: string, content: string | Buffer): void => {
    if (!dependencies.some((one) => isSameFile(one, file))) writeAtomically(file, content);
  };
  try {
    write(`${stem}.log`, logOf(plan, problem) + missingFileNotes(plan, dependencies));
    if (!hasOption(plan.invocation, "recorder")) return;
    // latexmk repeats a failed run only after a change to a file that it lists.
    const trust = problem.hint === TRUST_HINT ? trustStamp(plan.env) : [];
    const listed = { inputs: [...recordable(dependencies), ...trust], outputs: [`${stem}.log`] };
    write(`${stem}.fls`, mendRecording(Buffer.alloc(0), { generated: [], cwd: plan.cwd, ...listed }));
  } catch (error) {
    plan.reporter.debug(`no log is left: ${messageOf(error)}`);
  }
}

/** Editors that pass -file-line-error look for errors on standard output. */
export const logForEditors = (plan: Plan, problem: Problem): string | undefined =>
  wantsFileLines(plan) ? logOf(plan, problem) : undefined;
