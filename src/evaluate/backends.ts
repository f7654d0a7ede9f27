// What differs between the languages that fragments can be written in.
import type { Reporter } from "../base/report.ts";
import type { Source } from "../template/source.ts";
import type { Language } from "../template/syntax.ts";
import type { EvaluatorProcess } from "./evaluator-process.ts";
import { launchJavaScript } from "./javascript/launch.ts";
import type { Limits } from "./limits.ts";
import type { Rights } from "./protocol.ts";
import type { Spawner } from "./spawn.ts";

/** All that must be known before an evaluator can start. */
export interface LaunchSettings {
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** Absolute path of the main document. */
  source: string;
  /** Absolute path of `JOB.etx.d`. */
  workDirectory: string;
  trusted: boolean;
  /** How this caller's user grants trust, if not as TeX's does. */
  trustHint?: string;
  /** Takes what the code writes to the console. */
  onConsole: Reporter["console"];
  /** For a caller that starts evaluators ahead of time. */
  spawner?: Spawner;
}

export interface Evaluator {
  child: EvaluatorProcess;
  limits: Limits;
  rights: Rights | undefined;
}

/** `source` is the first template in this language, for errors to name. */
export function launch(lang: Language, settings: LaunchSettings, source: Source): Evaluator {
  if (lang === "javascript") return launchJavaScript(settings);
  // Loaded on demand, since every call of a shim would pay for it.
  return (require("./ruby/launch.ts") as typeof import("./ruby/launch.ts")).launchRuby(settings, source);
}
