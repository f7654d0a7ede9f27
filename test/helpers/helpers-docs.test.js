// With UPDATE_PICTURES=1, this also draws the pages' pictures anew.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { project, root } from "../support/project.js";

const page = ["helpers", "tables", "plots"]
  .map((name) => fs.readFileSync(path.join(root, `docs/${name}.md`), "utf8"))
  .join("");
const examples = [...page.matchAll(/```latex\n(.*?)```(?:\s*!\[.*?\]\(images\/(\w+)\.png\))?/gs)];

const printed = {
  text: ["R&D_2 <50%> --force, or R&D_2 <50%> --force"],
  characters: ["α ≤ 5 µg, CO2 ≈ 10−4", "Wałęsa"],
  num: ["1,234,567.89 25.6% −1.234,50 € h = 6.63 × 10−34"],
  results: ["213 ± 14 2.1 [1.8, 2.5] p < 0.001 0.412** 5 · (−3)"],
  best: ["Accuracy Effect Forest 91.2 ± 0.4 0.41** Linear 88.7 ± 12.5 −0.07 Baseline 50.0 12.50*"],
  sprintf: ["007.2%, 1.23e+04, 0xff, 2"],
  table: ["Part m (kg) Cost Nuts & bolts 0.25 $1,200.50 Bracket #4 12.00 $89.00 Total 12.25 $1,289.50"],
  groups: [
    "Tonnes",
    "North Bolts 10.3 12.0 Glue 3.0 4.5 Subtotal 13.3 16.5 South",
    "Total 20.8 25.6 Source: our own books.",
  ],
  stats: ["dose trials mean 1 2 2.5 2 2 6.0"],
  errors: ["measured fit", "Count"],
  bars: ["Yes No", "North South"],
  plot: ["sine damped", "Time (s)", "Orders", "North South West"],
};

const PREAMBLE = String.raw`\documentclass[varwidth=13cm,border=6pt]{standalone}
\usepackage[T1]{fontenc}\usepackage{lmodern,booktabs,pgfplots}`;

test.each(examples.map(([, code, name]) => [name, code]))(
  "the manual's %s example prints its picture",
  { tags: "system" },
  (name, code) => {
    const p = project({ "doc.tex": `${PREAMBLE}\n\\begin{document}\n${code}\\end{document}\n` });
    expect(p.run(["pdflatex", "-interaction=nonstopmode", "doc"])).toMatchObject({ status: 0, stderr: "" });
    const text = p.pdfText("doc.pdf").replaceAll(" ", "");
    for (const words of printed[name]) expect(text).toContain(words.replaceAll(" ", ""));
    const picture = path.join(root, "docs/images", name);
    if (process.env.UPDATE_PICTURES) p.bare(["pdftoppm", "-png", "-r", "130", "-singlefile", "doc.pdf", picture]);
    expect(fs.existsSync(`${picture}.png`)).toBe(true);
  },
);
