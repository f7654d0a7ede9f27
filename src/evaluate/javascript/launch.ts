// Starts the process that runs JavaScript templates.
import { evaluatorCommand } from "../../base/self.ts";
import type { Evaluator, LaunchSettings } from "../backends.ts";
import { EvaluatorProcess } from "../evaluator-process.ts";
import { limitsFrom } from "../limits.ts";
import { grantFor, scrubbed } from "./rights.ts";

export function launchJavaScript(settings: LaunchSettings): Evaluator {
  const { cwd, env, source, workDirectory, trusted } = settings;
  const limits = limitsFrom(env);
  const grant = trusted ? undefined : grantFor(cwd, source, workDirectory, env);
  const flags = [`--max-old-space-size=${limits.memory}`, ...(grant?.flags ?? [])];
  const command = { ...evaluatorCommand(flags, trusted ? env : scrubbed(env)), cwd, canWarmUp: true };
  return { child: new EvaluatorProcess(command, { ...settings, limits }), limits, rights: grant?.rights };
}
