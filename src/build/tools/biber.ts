import path from "node:path";
import type { Problem } from "../../base/error.ts";
import type { Plan } from "../../document/plan.ts";
import { dataSourcesIn, isWholeBcf } from "../../tex/bcf.ts";
import { nameFrom, type Tool, type ToolSource } from "./tool.ts";

// [185] bibtex.pm:1518> INFO - Found BibTeX data source 'refs.bib'
const MESSAGE = /^(?:\[\d+\] \S+> )?(INFO|WARN|ERROR) - (.*?)\r?$/gm;
// BibTeX subsystem: /tmp/biber_tmp_1/8fe4.utf8, line 2, syntax error: found "title", expected …
const PLACED = /^BibTeX subsystem: .*?, line (\d+), (.*)/;

const SETTINGS = ["./biber.conf", "./.biber.conf"].map(
  (name): ToolSource => ({ name, variable: "BIBINPUTS", isOptional: true }),
);

/** Each output is named, since Biber's settings could otherwise send it to a file of the author's. */
const inPlace = (folder: string, { cwd, job }: Plan): string[] => [
  ...(job.outputDirectory === cwd ? [] : [`--input-directory=${job.outputDirectory}`]),
  `--output-directory=${folder}`,
  "--output-file=job.bbl",
  "--logfile=job",
  path.join(folder, "job.bcf"),
];

export const biber: Tool = {
  jobsAfter({ written, read }) {
    return written
      .filter((name) => name.endsWith(".bcf") && isWholeBcf(read(name)))
      .map((control) => {
        const databases = dataSourcesIn(read(control)).map(({ name, isPattern }): ToolSource => {
          return { name: nameFrom(name), variable: "BIBINPUTS", isPattern, isNearFirst: true };
        });
        return {
          product: control.replace(/bcf$/, "bbl"),
          program: "biber",
          args: [],
          inPlace,
          files: { "job.bcf": read(control) },
          sources: [...databases, ...SETTINGS],
          logExtension: ".blg",
        };
      });
  },

  report(log, pathOf) {
    const errors: Problem[] = [];
    let file: string | undefined;
    for (const [, level, text = ""] of log.matchAll(MESSAGE)) {
      const [, found] = /^Found \w+ data source '(.*)'$/.exec(text) ?? [];
      if (found) file = pathOf(found);
      if (level !== "ERROR") continue;
      const [, line, cause] = PLACED.exec(text) ?? [];
      const hint = "Look for a missing comma or brace, here or just above.";
      errors.push(
        line ? { file, line: Number(line), message: `Biber: ${cause}`, hint } : { message: `Biber: ${text}` },
      );
    }
    return { errors, warnings: [] };
  },
};
