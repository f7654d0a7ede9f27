import type { CommandModule } from "yargs";
import { codeOf } from "../base/error.ts";
import { writeAll } from "../base/files.ts";
import { painter, report, wantsColour } from "../base/report.ts";
import { sync } from "../jobs/sync/sync.ts";
import { type EngineOptions, engineOptions } from "./engine-options.ts";
import { exportOptionsFor } from "./export.ts";
import { UsageError } from "./usage.ts";

interface Options extends EngineOptions {
  document: string;
  folder: string;
  "dry-run"?: boolean;
  discard?: boolean;
  adopt?: boolean;
}

/** A reader that has seen enough, such as `head`, must not stop the work halfway. */
function print(text: string): void {
  try {
    writeAll(1, text);
  } catch (error) {
    if (codeOf(error) !== "EPIPE") throw error;
  }
}

const describe = "Keep a plain copy for co-authors, and bring their edits back";

export const syncCommand: CommandModule<object, Options> = {
  command: "sync <document> <folder>",
  describe,
  builder: (parser) =>
    parser
      .usage(`$0 sync DOCUMENT FOLDER\n\n${describe}`)
      .positional("document", { type: "string", demandOption: true, describe: "The main file" })
      .positional("folder", { type: "string", demandOption: true, describe: "The folder for the copy" })
      .options({
        "dry-run": { type: "boolean", describe: "Only show the changes" },
        discard: { type: "boolean", describe: "Give up the edits that are in conflict, and keep a copy of them" },
        adopt: { type: "boolean", describe: "In the first sync, take the text that the folder holds as edits" },
        ...engineOptions,
      })
      .example("$0 sync paper.tex ../overleaf", "Merge the edits made in ../overleaf, then write it anew"),
  async handler(options) {
    if (options.folder === "")
      throw new UsageError("the folder's name is empty", { hint: "Name the folder for the copy." });
    await sync(options.document, options.folder, {
      ...exportOptionsFor(options),
      isDryRun: options["dry-run"] === true,
      discards: options.discard === true,
      adopts: options.adopt === true,
      print,
      paint: painter(wantsColour(1)),
      onConflict(problem) {
        report(problem);
        process.exitCode = 1;
      },
    });
  },
};
