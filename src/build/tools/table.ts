// The tools that make a whole document, and the jobs that a pass leaves for them.
import path from "node:path";
import { contentOf, isFile, isInside, relativeName } from "../../base/files.ts";
import type { Plan } from "../../document/plan.ts";
import type { Pass } from "../../engine/pass.ts";
import { missedFiles } from "../../tex/missing-files.ts";
import { readBy, writtenBy } from "../job-files.ts";
import { biber } from "./biber.ts";
import { bibtex } from "./bibtex.ts";
import { glossaries } from "./glossaries.ts";
import { index, nomenclature } from "./indexes.ts";
import type { PassFiles, Tool, ToolJob } from "./tool.ts";

const TOOLS: Tool[] = [bibtex, biber, index, glossaries, nomenclature];

/** A program's package in Debian, and in TeX Live, where they do not both have its name. */
const PACKAGES: Record<string, [debian: string, texLive: string]> = {
  bibtex: ["texlive-binaries", "bibtex"],
  dvips: ["texlive-binaries", "dvips"],
  makeglossaries: ["texlive-latex-extra", "glossaries"],
  "makeglossaries-lite": ["texlive-latex-extra", "glossaries"],
  splitindex: ["texlive-latex-extra", "splitindex"],
  makeindex: ["texlive-binaries", "makeindex"],
  texindy: ["xindy", "xindy"],
};

export function installHint(program: string): string {
  if (program === "ps2pdf") return "Install Ghostscript: `apt install ghostscript` on Debian or Ubuntu.";
  const [debian, texLive] = PACKAGES[program] ?? [program, program];
  return `Install it: \`apt install ${debian}\` on Debian or Ubuntu, \`tlmgr install ${texLive}\` in TeX Live, or through the MiKTeX Console.`;
}

export type ToolTask = ToolJob & { tool: Tool };

export function jobsAfter(pass: Pass, plan: Plan): ToolTask[] {
  const { outputs, log: bytes } = pass;
  const { cwd, job } = plan;
  const namesFrom = (folder: string, files: string[]): string[] =>
    files.filter((file) => isInside(folder, file)).map((file) => relativeName(folder, file));
  const log = bytes.toString();
  const lists = readBy(pass, plan).filter((file) => file.endsWith(".bbl"));
  const files: PassFiles = {
    jobName: job.name,
    log,
    written: namesFrom(job.outputDirectory, writtenBy(pass, plan)),
    wanted: [
      ...[job.outputDirectory, cwd].flatMap((folder) => namesFrom(folder, lists)),
      ...missedFiles(log).map((name) => path.posix.normalize(name.replaceAll('"', ""))),
    ],
    // A chapter that \includeonly leaves out has its .aux file from an earlier build.
    read(name) {
      const file = [outputs.folder, job.outputDirectory, cwd].map((folder) => path.resolve(folder, name)).find(isFile);
      return (file && contentOf(file)?.toString("latin1")) ?? "";
    },
    texts: () =>
      [...new Set(readBy(pass, plan))]
        .filter((file) => /\.(etx|tex|ltx|sty|cls)$/.test(file) && !plan.lookup.isInDistribution(file))
        .map((file) => contentOf(file)?.toString() ?? ""),
  };
  const jobs = TOOLS.flatMap((tool) => tool.jobsAfter(files).map((one) => ({ ...one, tool })));
  // What TeX writes itself, as with filecontents, is no tool's to make.
  const isFree = (product: string): boolean =>
    !files.written.includes(product) && path.resolve(job.outputDirectory, product) !== job.source;
  return jobs.filter(({ product }) => isFree(product));
}
