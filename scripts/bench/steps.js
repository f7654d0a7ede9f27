// A document whose step is up to date, against the same document without the step. BENCH_STEP_MB sets the data's size.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { inFolder, medians, run } from "./support.js";

const ROUNDS = 31;
const FILES = 10;
const MEGABYTES = Number(process.env.BENCH_STEP_MB ?? 1000);

const body = `\\documentclass{article}
\\begin{document}
The data has <:= num(load("size.json")) :> bytes.
\\end{document}
`;
const step = '<: sh({ reads: "data/*.bin", writes: "size.json" })`cat data/*.bin | wc -c > size.json` :>\n';

export default () =>
  inFolder({ "step.tex": step + body, "twin.tex": body }, async (folder, { shims }) => {
    fs.mkdirSync(path.join(folder, "data"));
    for (let index = 0; index < FILES; index++)
      fs.writeFileSync(path.join(folder, `data/${index}.bin`), Buffer.alloc((MEGABYTES * 1e6) / FILES, index));
    const build = (name, ...flags) => run(folder, ["pdflatex", "-interaction=batchmode", ...flags, name], [shims]);
    build("step", "-shell-escape");
    // A file's hash is kept only once the file is older than a tick of the coarsest file system's clock.
    await pause(3000);
    build("step");
    const time = await medians(ROUNDS, { step: () => build("step"), twin: () => build("twin") });
    const [text, twin] = ["step.pdf", "twin.pdf"].map((pdf) => run(folder, ["pdftotext", pdf, "-"]));
    assert.equal(text, twin);
    const work = `A build whose step is up to date, with ${MEGABYTES} MB in \`reads\``;
    return [{ work, against: "the same without the step", ratio: time.step / time.twin, target: 1.1 }];
  });
