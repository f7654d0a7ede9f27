import { expect, test } from "vitest";
import { article, project } from "../support/project.js";

const files = (written) => ({
  "doc.tex": `\\begin{filecontents*}[overwrite]{n.json}\n${written}\n\\end{filecontents*}\n${article('<:= load("n.json") :>')}`,
  "n.json": "11\n",
  "out/.keep": "",
});

function build(folder, ...options) {
  const { status, stdout, stderr } = folder.run(["pdflatex", "-interaction=nonstopmode", ...options, "doc"]);
  return { status, runs: stdout.match(/^This is pdfTeX/gm).length, stderr };
}

test("the code runs again when TeX rewrites its data, but not for the same bytes", () => {
  const folder = project(files("22"));
  expect([build(folder), folder.pdfText("doc.pdf")]).toEqual([{ status: 0, runs: 2, stderr: "" }, "22 1"]);
  expect(build(folder)).toEqual({ status: 0, runs: 1, stderr: "" });
});

test("data that never settles gets a warning", () => {
  expect(build(project(files('<:= load("n.json") + 1 :>')))).toEqual({
    status: 0,
    runs: 3,
    stderr: expect.stringMatching(/n\.json.*the page is stale/),
  });
});

test("so does a new version that goes to the output directory", () => {
  expect(build(project(files("22")), "-output-directory=out").stderr).toMatch(/n\.json.*in the output directory/);
});
