// For a build in a private output folder. Where TeX finds no `.aux` file there, it reads the one that the author's
// last build has left, so empty files go first in the folder. Their names are a guess, which the first pass checks.
import fs from "node:fs";
import path from "node:path";
import { showPath } from "../base/files.ts";
import { allEntriesOf } from "../base/folders.ts";
import type { Plan } from "../document/plan.ts";
import type { PassRunner } from "../engine/pass.ts";
import { canStartEmpty } from "../tex/aux.ts";
import { readBy, writtenBy } from "./job-files.ts";

function likelyLists({ cwd, job }: Plan): string[] {
  const names = allEntriesOf(cwd).map(({ name }) => name);
  const left = names.filter((name) => path.parse(name).name === job.name && canStartEmpty(name));
  // hyperref asks for another run when it had no .out file, even if it writes an empty one.
  return [...new Set([`${job.name}.out`, ...left])].map((name) => path.join(job.outputDirectory, name));
}

/** For one build. */
export function withFreshStart(runner: PassRunner): PassRunner {
  /** The empty files that no pass has written yet. */
  let blanks: string[] | undefined;
  return {
    async run(request) {
      const { plan } = request;
      if (!blanks) {
        blanks = likelyLists(plan);
        for (const file of blanks) fs.writeFileSync(file, "");
      }
      const pass = await runner.run(request);
      const [read, written] = [readBy(pass, plan), writtenBy(pass, plan)];
      // What TeX reads and does not write is the author's own.
      const authors = blanks.filter((file) => read.includes(file) && !written.includes(file));
      blanks = blanks.filter((file) => !read.includes(file) && !written.includes(file));
      for (const file of authors) fs.rmSync(file);
      const [first] = authors;
      return first ? { ...pass, whyInvalid: `${showPath(first, plan.job.outputDirectory)} is not TeX's own` } : pass;
    },
  };
}
