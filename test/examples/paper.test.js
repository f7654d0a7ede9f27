import { expect, test } from "vitest";
import { pythonProject } from "../support/python.js";

test("the paper builds without a warning, follows its data, and is exported with its figure", () => {
  const p = pythonProject().copy("examples/paper");
  const textOf = (pdf) => p.bare(["pdftotext", pdf, "-"]).stdout.replace(/\s+/g, " ");
  const build = () => {
    const { status, stdout, stderr } = p.run(["latexmk", "-pdf", "-interaction=batchmode", "paper"]);
    expect(status).toBe(0);
    expect(p.read("paper.log")).not.toMatch(/Warning|Overfull/);
    expect(stdout + stderr).not.toMatch(/ejstex:|Warning:|matplotlibrc/);
    return textOf("paper.pdf");
  };
  const text = build();
  for (const part of ["g = (9.84 ± 0.04)", "From 30 simulated trials", "NumPy [1]", "Residual", "2.201"])
    expect(text).toContain(part);
  expect(p.read("paper.etx")).toContain("g = \\frac{4 \\pi^{2}}{a}");
  expect(text).toContain("(p = 0.424)");
  expect(p.read("paper.etx")).toContain("Line & 10.1 & \\textbf{$-$272.0}");

  p.write({ "swings.csv": p.read("swings.csv").replace(/^1\.20.*\n/gm, "") });
  const shorter = build();
  expect(shorter).toContain("From 25 simulated trials");

  expect(p.ejstex(["export", "paper.tex", "--out", "sent"]).status).toBe(0);
  for (const _ of [1, 2])
    expect(p.bare(["pdflatex", "-interaction=batchmode", "paper"], { cwd: "sent" }).status).toBe(0);
  expect(textOf("sent/paper.pdf")).toBe(shorter);
});
