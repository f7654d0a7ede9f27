// What an export costs, with all its checks, beside an ordinary first build.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { inFolder, main, medians, run, write } from "./support.js";

const ROUNDS = 5;
const SECTIONS = [1, 2, 3, 4, 5, 6];

const section = (number) => String.raw`% To be checked.
\section{Part ${number}}\label{part${number}}
${`As in Section~\\ref{part1} and \\citet{book}, each of <:= num(${number} * 1234) :> measured values grows with time.\n`.repeat(40)}
<:= table(range(8).map((row) => ({ row, value: row / ${number} })), { caption: "Values" }) :>
`;

const PAPER = {
  "paper.tex": String.raw`\documentclass{article}
\usepackage[T1]{fontenc}\usepackage{lmodern,amsmath,graphicx,booktabs,microtype,natbib,hyperref}
\begin{document}
${SECTIONS.map((number) => `\\input{sections/${number}}`).join("\n")}
\bibliographystyle{plainnat}\bibliography{sources}
\end{document}
`,
  "sources.bib": "@book{book, author={A}, title={T}, publisher={P}, year=2000}\n",
  ...Object.fromEntries(SECTIONS.map((number) => [`sections/${number}.tex`, section(number)])),
};

export default (rounds = ROUNDS) =>
  inFolder({}, async (top, { shims }) => {
    const inCleanFolder = (command, result) => () => {
      const folder = fs.mkdtempSync(path.join(top, "paper-"));
      write(folder, PAPER);
      run(folder, command, [shims]);
      assert.ok(fs.existsSync(path.join(folder, result)));
    };
    const exporting = (...flags) =>
      inCleanFolder([process.execPath, main, "export", "paper.tex", "--out", "copy", ...flags], "copy/paper.tex");
    const times = await medians(rounds, {
      latexmk: inCleanFolder(["latexmk", "-pdf", "paper"], "paper.pdf"),
      plain: exporting(),
      submitted: exporting("--flatten", "--for", "arxiv"),
    });
    const against = "latexmk, from a clean folder";
    return [
      {
        work: "`export`: a paper with tables and a bibliography",
        against,
        ratio: times.plain / times.latexmk,
        target: 1.25,
      },
      { work: "The same with `--flatten --for arxiv`", against, ratio: times.submitted / times.latexmk },
    ];
  });
