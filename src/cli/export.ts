import path from "node:path";
import type { CommandModule } from "yargs";
import { writeAll } from "../base/files.ts";
import { Scratch } from "../base/scratch.ts";
import { endAs, onStop } from "../base/signals.ts";
import { reporterFor } from "../document/settings.ts";
import { type ExportOptions, exportDocument } from "../jobs/export/export.ts";
import { type EngineOptions, engineOptions, texOptionsFor } from "./engine-options.ts";
import { takesText, UsageError } from "./usage.ts";
import { varsFrom } from "./variables.ts";

interface Options extends EngineOptions {
  document: string;
  out: string;
  flatten?: boolean;
  "strip-comments"?: boolean;
  for?: "arxiv";
}

/** Their scratch folder goes when the process ends. */
export function exportOptionsFor(options: EngineOptions): ExportOptions {
  const scratch = new Scratch();
  process.on("exit", () => scratch.remove());
  onStop((signal) => {
    scratch.remove();
    endAs({ status: null, signal });
  });
  return {
    engine: options.engine,
    texOptions: texOptionsFor(options),
    vars: varsFrom(options.var),
    scratch,
    env: process.env,
    reporter: reporterFor(process.env),
  };
}

const describe = "Write a plain tree that builds without ejstex";

export const exportCommand: CommandModule<object, Options> = {
  command: "export <document>",
  describe,
  builder: (parser) =>
    parser
      .usage(`$0 export DOCUMENT --out FOLDER\n\n${describe}, for a journal or arXiv`)
      .positional("document", { type: "string", demandOption: true, describe: "The main file" })
      .options({
        out: { ...takesText, demandOption: true, describe: "A new or empty folder" },
        flatten: { type: "boolean", describe: "Write one .tex file, and no folders" },
        "strip-comments": { type: "boolean", describe: "Remove the comments" },
        for: {
          ...takesText,
          choices: ["arxiv"] as const,
          describe: "Remove the comments, and check this site's rules",
        },
        ...engineOptions,
      })
      .example("$0 export paper.tex --out arxiv --for arxiv", "Write arxiv/paper.tex and all that it reads"),
  async handler(options) {
    const { document, out } = options;
    if (out === "") throw new UsageError("--out is empty", { hint: "Name a new or empty folder." });
    const submission = { flattens: options.flatten, stripsComments: options["strip-comments"], recipient: options.for };
    const files = await exportDocument(document, path.resolve(out), { ...exportOptionsFor(options), ...submission });
    writeAll(1, files.map((file) => `${path.join(out, file)}\n`).join(""));
  },
};
