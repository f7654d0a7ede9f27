// @module-tag system
import { expect, test } from "vitest";
import { article, project } from "../support/project.js";

/** What ejstex says of a document under the shim, each problem with its hint on one line. */
function saidOf(source) {
  const { stderr } = project({ "doc.tex": source }).run(["pdflatex", "-interaction=batchmode", "doc.tex"]);
  return stderr.replace(/\n +/g, " ").match(/doc\.tex:.*/g) ?? [];
}

const SETUP = `<: const wide = [Array(30).fill("cell")], tall = Array(70).fill([1]);
const wordy = [{ id: 1, text: "some words ".repeat(30), more: "other words ".repeat(9), n: 12345 }]; :>`;
const PACKAGES = "\\usepackage{booktabs,longtable,graphicx}";
const printed = (calls) => calls.map((call) => `<:= ${call} :>`).join("\n\n");

test("each missing package is named at the first fragment that needs it", () => {
  const calls = ["table([[1]])", "table([[1]], { long: true })", "table([[1]], { fit: true })", "plot([[1, 2]])"];
  expect(saidOf(article(printed(calls)))).toEqual([
    expect.stringMatching(/^doc\.tex:3: .*\\usepackage\{booktabs\}/),
    expect.stringMatching(/^doc\.tex:7: .*\\usepackage\{graphicx\}/),
    expect.stringMatching(/^doc\.tex:5: .*\\usepackage\{longtable\}/),
    expect.stringMatching(/^doc\.tex:9: .*\\usepackage\{pgfplots\}/),
  ]);
});

test("a table that leaves the page gets a warning whose option cures it", () => {
  const faulty = ["table(wide)", "table(wordy, { long: true })", 'table(tall, { caption: "A" })', "table(tall)"];
  expect(saidOf(article(`${SETUP}\n${printed(faulty)}`, PACKAGES)).sort()).toEqual([
    expect.stringMatching(/:11: .*taller than the page.*long: true/),
    expect.stringMatching(/:5: .*\d+pt wider than the line.*fit: true/),
    expect.stringMatching(/:7: .*wider than the line.*wrap: true/),
    expect.stringMatching(/:9: .*taller than the page.*long: true/),
  ]);
  const cured = printed([
    "table(wide, { fit: true })",
    'table(wordy, { wrap: true, notes: "A note of some length." })',
    'table(wordy, { wrap: ["text", "more"], long: true })',
    "table(tall, { long: true })",
  ]);
  const own = "\\noindent\\resizebox{\\linewidth}{!}{<:= table(wide) :>}\n\n\\mbox{\\hspace{20cm}}";
  expect(saidOf(article(`${SETUP}\n${cured}\n\n${own}`, PACKAGES))).toEqual([]);
});

test("in a frame, the warning is at the table's line, and does not advise a long table", () => {
  const frame = "\\begin{frame}\n<:= table([Array(30).fill('cell')]) :>\n\n\\end{frame}";
  const tall = "\\begin{frame}\n<:= table(Array(30).fill([1])) :>\n\\end{frame}";
  expect(saidOf(article(`${frame}\n${tall}`, PACKAGES).replace("article", "beamer"))).toEqual([
    expect.stringMatching(/:4: .*wider than the line/),
    expect.stringMatching(/:8: .*taller than the page.*several frames/),
  ]);
});

test("a computed character that pdflatex lacks gets a remedy, and a typed one only TeX's error", () => {
  expect(saidOf(article('文\n<:== "a \\u{4e2d}" :>'))).toEqual([
    expect.stringMatching(/:4: .*cannot print 中 \(U\+4E2D\).*\\DeclareUnicodeCharacter\{4E2D\}/),
  ]);
});
