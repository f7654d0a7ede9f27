import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { from } from "../support/generated.js";
import { script } from "../support/programs.js";
import { article, project, until } from "../support/project.js";
import { hundredRows, twins } from "../support/twins.js";

const CHAPTER = "chapters with a long name/so-long-that-its-errors-run-past-the-last-column/one";
const rows = hundredRows((i) => `\\row{${i}}`);
const faults = [
  "Text \\undefined{} with a smile :) and \\ref{lost(}.",
  "",
  "\\mbox{\\rule{2\\hsize}{1pt}} starts a paragraph",
  "that ends here.",
  "",
  "\\hbox to 1pt{wide ) text}",
  "\\begin{center}",
  "\\end{quote}",
  // One of these has the last column inside its number, and one just before it.
  ...from(33, 8).map((length) => `\\PackageWarning{sample}{é${"x".repeat(length)}}`),
];
const thesis = {
  "doc.tex": [
    "\\documentclass{article}",
    "\\usepackage{sample,import}",
    "\\begin{document}",
    ...rows,
    ...faults,
    `\\input{${CHAPTER}}`,
    "\\ref{between}",
    "\\include{two}",
    "\\input{plain}",
    "\\input{./direct}\\input{é (1)}\\import{parts/}{outer}",
    "\\ref{after}\\begingroup\\iftrue",
    "\\end{document}",
  ],
  [`${CHAPTER}.tex`]: ["% One", ...rows, ...faults, "\\iffalse", "skipped"],
  "two.tex": [...rows, "\\ref{two}\\undefined"],
  "direct.tex": [...rows, "\\ref{direct}"],
  "é (1).tex": [...rows, "\\ref{odd}"],
  "parts/outer.tex": ["\\input{inner}", "\\ref{outer}\\input{./direct}\\undefined"],
  "parts/inner.tex": [...rows, "\\ref{inner}"],
  "plain.tex": ["\\ref{plain}\\undefined"],
  "sample.sty": [
    "\\newcommand\\row[1]{Row #1\\ifnum#1=57 \\undefined\\ref{row}\\fi\\par}",
    "\\PackageWarning{sample}{Loaded}\\undefined",
  ],
};

/** All that TeX said, less what rightly differs: where rows break, the text of a context, and its use of memory. */
const said = (transcript) =>
  transcript
    .replace(/^This is .*/, "")
    .replace(/^(l\.\d+) .*\n.*/gm, "$1")
    .replace(/Here is how much of [\s\S]*stack positions.*/, "")
    .replace(/\d+ words of node memory[\s\S]*?avail lists.*(\n[\d:,]+$)*/m, "")
    .replace(/\s/g, "")
    .replaceAll("parts//", "parts/")
    .replace(/\d+bytes|PDFstatistics.*/g, "")
    .split(/(?=\(|l\.\d)/);
/** Editors look for these at the start of a row. */
const rowStarts = (transcript) => transcript.match(/^(?:l\.\d+ |! |\.\/\w+\.\w+:\d+: |\*\*.*|\w+full \\.*)/gm);
const widest = (transcript) => Math.max(...transcript.split("\n").map((row) => row.length));

describe("every message is the one that plain TeX gives", () => {
  test.each([
    ["pdflatex", ["doc"], {}],
    ["pdflatex", ["-file-line-error", "doc.tex"], {}],
    ["pdflatex", ["-file-line-error", "\\def\\a{}\\input{doc}"], { max_print_line: "10000" }],
    ["xelatex", ["-file-line-error", "-no-pdf", "doc.tex"], {}],
    ["lualatex", ["-file-line-error", "doc.tex"], {}],
  ])("%s %j %j", (engine, args, env) => {
    const { template, plain } = twins(thesis);
    const command = [engine, "-interaction=nonstopmode", ...args];
    const [bare, shimmed] = [plain.bare(command, { env }), template.run(command, { env })];
    expect([shimmed.status, shimmed.stderr]).toEqual([1, ""]);
    for (const [ours, theirs] of [
      [shimmed.stdout, bare.stdout],
      [template.read("doc.log"), plain.read("doc.log")],
    ]) {
      expect(said(ours)).toEqual(said(theirs));
      expect(rowStarts(ours)).toEqual(rowStarts(theirs));
      if (!env.max_print_line) expect(widest(ours)).toBeLessThanOrEqual(Math.max(widest(theirs), 80));
    }

    const log = template.read("doc.log").replaceAll("\n", "");
    const forms = ["l.5 \\row{57}", "on input line 7.", "at lines 9--11", "detected at line 12", "(./two.tex"];
    for (const form of [...forms, `**${args.at(-1)}`]) expect(log).toContain(form);
    if (args.includes("-file-line-error")) expect(log).toContain(`./${CHAPTER}.tex:5: Undefined`);
  });

  test("for an absolute name, an output directory and a job name", () => {
    const { template, plain } = twins({ "doc.tex": [...hundredRows((i) => `Row ${i}`), "\\undefined"] });
    const build = (p, how) => {
      fs.mkdirSync(p.path("out"));
      const options = ["-interaction=nonstopmode", "-file-line-error", "-output-directory=out", "-jobname=job"];
      const { stdout } = p[how](["tex", ...options, p.path("doc")]);
      return [stdout, p.read("out/job.log")].map((text) =>
        said(text.replace(/^<\*> .*\n.*/gm, ""))
          .join("")
          .replaceAll(p.top, ""),
      );
    };
    const [ours, theirs] = [build(template, "run"), build(plain, "bare")];
    expect(ours).toEqual(theirs);
    expect(ours[0]).toContain("/project/doc.tex:4:Undefined");
  });
});

describe("a dialogue with TeX", () => {
  const files = {
    "doc.tex": article("<: for (const i of range(100)) { :>\nRow <:= i :>\\par\n<: } :>\n\\one\n\\two"),
  };

  async function answerTwice(p, tex) {
    const prompts = (line) =>
      until(() => new RegExp(`l\\.${line} \\\\\\w+\\s+\\? $`).test(tex.output()), `TeX's prompt at line ${line}`);
    await prompts(6);
    tex.stdin.write("I\\relax Typed\n");
    await prompts(7);
    tex.stdin.write("\n");
    expect(await tex.ended).toEqual({ status: 1, signal: null });
    expect(tex.output()).not.toContain(".etx");
    expect(p.pdfText("doc.pdf")).toContain("Row 99 Typed");
  }

  test.each(["pdflatex", "xelatex", "lualatex"])("through a pipe, with %s", async (engine) => {
    const p = project(files);
    await answerTwice(p, p.start([engine, "doc"]));
  });

  test("in a terminal", async () => {
    const p = project(files);
    const command =
      process.platform === "linux" ? ["-qec", "pdflatex doc", "/dev/null"] : ["-q", "/dev/null", "pdflatex", "doc"];
    const tex = p.start(["script", ...command], { env: { SHELL: "/bin/sh" } });
    await answerTwice(p, tex);
    expect(tex.output()).toContain("? I\\relax Typed\r\n");
  });

  test("an unfinished line is shown while TeX works on", async () => {
    const wait = "\\newread\\in \\loop \\openin\\in=go \\ifeof\\in \\repeat";
    const p = project({ "doc.tex": `\\message{Working <:= 6 * 7 :>}${wait}\\bye\n` });
    const tex = p.start(["tex", "-interaction=nonstopmode", "doc"]);
    try {
      await until(() => tex.output().endsWith("(./doc.tex Working 42"));
    } finally {
      p.write({ "go.tex": "go" });
    }
    expect(await tex.ended).toEqual({ status: 0, signal: null });
  });
});

test("outputs that cannot be understood stay as they are, with TeX's exit status", () => {
  const p = project({ "doc.tex": article("<:= 1 :>") });
  const odd = "\\377\\000(./doc.etx\\nl.3 a";
  const outputs = ["doc.log", "doc.synctex.gz"];
  script(`${p.top}/odd/pdflatex`, `${outputs.map((name) => `printf '${odd}' > ${name}\n`).join("")}exit 7`);
  const [shims, ...rest] = p.shimmedPath().split(":");
  const PATH = [shims, `${p.top}/odd`, ...rest].join(":");
  expect(p.run(["pdflatex", "-synctex=1", "doc"], { env: { PATH } }).status).toBe(7);
  for (const name of outputs) expect(p.read(name, "latin1")).toBe("\xff\0(./doc.etx\nl.3 a");
});
