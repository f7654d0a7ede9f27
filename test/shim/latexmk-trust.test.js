import { expect, test } from "vitest";
import { article, project } from "../support/project.js";

test("latexmk repeats a refused run after `ejstex trust`, and no other run", () => {
  const p = project({ "doc.tex": article('<:= require("node:child_process").execSync("echo ran").toString() :>') });
  const latexmk = () => p.run(["latexmk", "-pdf", "-interaction=nonstopmode", "doc"]);
  const { status, stdout, stderr } = latexmk();
  expect([status, stdout + stderr]).toEqual([12, expect.stringContaining("run `ejstex trust`")]);
  expect(stdout + stderr).not.toContain("Missing input file");
  expect(p.read("doc.fls") + p.read("doc.fdb_latexmk")).not.toContain("trust.json");

  p.ejstex(["trust"]);
  expect(latexmk().status).toBe(0);
  expect(p.pdfText("doc.pdf")).toBe("ran 1");

  expect(p.ejstex(["trust", "../config"]).status).toBe(0);
  expect(latexmk().stdout).toContain("Nothing to do");
});
