import fs from "node:fs";
import type { ArgumentsCamelCase, CommandModule } from "yargs";
import { showPath, statOf, writeAll, writing } from "../base/files.ts";
import { painter, report, wantsColour } from "../base/report.ts";
import { endAs, onStop } from "../base/signals.ts";
import { planUnattended } from "../build/unattended.ts";
import { jobFile } from "../document/plan.ts";
import { reporterFor } from "../document/settings.ts";
import type { Attempt } from "../jobs/watch/rebuilder.ts";
import { watchDocument } from "../jobs/watch/watch.ts";
import { type EngineOptions, engineOptions, texOptionsFor } from "./engine-options.ts";
import { takesText, UsageError } from "./usage.ts";
import { varsFrom } from "./variables.ts";

type Options = EngineOptions & { document: string; "output-directory"?: string };

const MAX_ERRORS = 10;

export const watch: CommandModule<object, Options> = {
  command: "watch <document>",
  describe: "Build a document on every save, from an engine that waits",
  builder: (parser) =>
    parser
      .positional("document", { type: "string", demandOption: true, describe: "The main file" })
      .options({
        ...engineOptions,
        "output-directory": { ...takesText, describe: "The folder for the PDF and TeX's other files" },
      })
      .example("$0 watch letter.tex", "Keep letter.pdf up to date until Ctrl-C")
      .example("$0 watch thesis.tex --engine lualatex --var draft=yes", "With another engine, and a variable"),
  handler,
};

function summaryOf({ errors, passes }: Attempt, seconds: number, stem: string): string {
  const paint = painter(wantsColour(1));
  const pdf = showPath(`${stem}.pdf`);
  if (errors.length > 0 || !passes[0]) {
    const more = errors.length > MAX_ERRORS ? `; ${showPath(`${stem}.log`)} has all ${errors.length} errors` : "";
    return `${paint("error", "failed")}${statOf(`${stem}.pdf`) ? `, and ${pdf} stays as it was` : ""}${more}`;
  }
  const [runs, { start, whyCold: reason }] = [passes.length, passes[0]];
  const how = `${runs > 1 ? `${runs} runs, ` : ""}${start}${reason ? `: ${reason}` : ""}`;
  return `${paint("good", "built")} ${pdf} in ${seconds.toFixed(2)} s ${paint("dim", `(${how})`)}`;
}

async function handler(options: ArgumentsCamelCase<Options>): Promise<void> {
  const vars = varsFrom(options.var);
  const output = options.outputDirectory;
  if (output === "") throw new UsageError("--output-directory is empty", { hint: "Name a folder." });
  const texOptions = ["-synctex=1", ...(output ? [`-output-directory=${output}`] : []), ...texOptionsFor(options)];
  // The outputs go where `pdflatex DOC` puts them by default.
  const env = { ...process.env, TEXMF_OUTPUT_DIRECTORY: undefined };
  // A build's warnings are shown with its summary, since one that a save has overtaken is not shown at all.
  const reporter = { ...reporterFor(env), warn() {} };
  const plan = planUnattended(options.document, options.engine, texOptions, { cwd: process.cwd(), env, reporter });
  const stem = jobFile(plan, "");
  writing(plan.job.outputDirectory, () => fs.mkdirSync(plan.job.outputDirectory, { recursive: true }));
  const onBuild = (attempt: Attempt, seconds: number): void => {
    for (const warning of attempt.warnings) report(warning, "warning");
    for (const error of attempt.errors.slice(0, MAX_ERRORS)) report(error);
    writeAll(1, `${new Date().toTimeString().slice(0, 8)} ${summaryOf(attempt, seconds, stem)}\n`);
  };
  const stopper = new AbortController();
  onStop((signal) => stopper.abort(signal));
  await watchDocument(plan, { vars, stop: stopper.signal, onBuild });
  endAs({ status: null, signal: stopper.signal.reason });
}
