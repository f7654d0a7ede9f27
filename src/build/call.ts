// One call of a shim as a build, whether the shim itself or the background process makes it.
import { EjstexError, messageOf, toProblem } from "../base/error.ts";
import { isSameFile } from "../base/files.ts";
import type { CallFailure } from "../base/report.ts";
import type { ExitStatus } from "../base/signals.ts";
import { type Caller, type PassThrough, type Plan, passThrough, planFor } from "../document/plan.ts";
import { isOn } from "../document/settings.ts";
import { parseArguments } from "../tex/arguments.ts";
import { type BuildSettings, build } from "./build.ts";
import { asErbtex } from "./erbtex-plan.ts";
import { logForEditors } from "./failure.ts";

/** `getFolder` may fail: a folder that has been removed has no path. */
export function planCall(
  name: string,
  args: string[],
  caller: Omit<Caller, "cwd">,
  getFolder: () => string,
): Plan | PassThrough {
  if (isOn(caller.env.EJSTEX_DISABLE)) return passThrough("EJSTEX_DISABLE is set");
  try {
    return planFor(parseArguments(name, args), { ...caller, cwd: getFolder() });
  } catch (error) {
    return passThrough(`the document cannot be looked for: ${messageOf(error)}`);
  }
}

/** Gives the status of TeX's last run, or fails. */
export async function buildCall(given: Plan, options: BuildSettings): Promise<ExitStatus> {
  // `erbtex --invoke=latexmk` names its document there.
  const isErbtex = isSameFile(given.env.EJSTEX_ERBTEX ?? "", given.document.path);
  const { plan, options: more } = isErbtex ? asErbtex(given) : { plan: given, options: {} };
  const { failure, passes } = await build(plan, { ...more, ...options });
  if (failure) throw failure;
  const { status, signal } = passes.at(-1) as ExitStatus;
  return { status, signal };
}

export function failureOfCall(error: unknown, plan: Plan | PassThrough): CallFailure {
  const problem =
    error instanceof EjstexError ? toProblem(error) : { message: `internal error: ${(error as Error).stack}` };
  const { status } = error as { status?: number };
  const isDocuments = plan.kind === "document" && status === undefined;
  return { problem, status: status ?? 1, forEditors: isDocuments ? logForEditors(plan, problem) : undefined };
}
