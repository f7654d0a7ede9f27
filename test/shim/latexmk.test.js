import { describe, expect, test } from "vitest";
import { article, project, until } from "../support/project.js";

const runsIn = (output) => output.match(/^Run number \d+ of rule '\w*latex'/gm)?.length ?? 0;

function latexmk(p, ...args) {
  const { status, stdout, stderr } = p.run(["latexmk", "-norc", "-pdf", "-interaction=nonstopmode", ...args]);
  return { status, runs: runsIn(stdout + stderr) };
}
const ONE_RUN = { status: 0, runs: 1 };
const NO_RUN = { status: 0, runs: 0 };

// latexmk trusts a file whose size and second are unchanged, so each edit here changes the size.
const edit = (p, name, old, text) => p.write({ [name]: p.read(name).replace(old, text) });

const small = { "doc.tex": article('Total <:= load("data.json") :>.'), "data.json": "1" };

test("an edit to anything that the document reads gives one run, and no edit gives none", () => {
  const p = project({
    "doc.tex": article(
      [
        '<: import fs from "node:fs"; import { word } from "./lib/first.mjs" :>',
        'source <:= load("data.csv")[0].name :> <:= fs.readFileSync("note.txt", "utf8") :> <:= word :>',
        '<:= require("./lib/common.cjs") :> <:= include("part.tex") :> \\input{chapters/one} \\input{plain}',
      ].join("\n"),
    ),
    "chapters/one.tex": "chapter <:= 1 + 1 :>\n",
    "plain.tex": "plain\n",
    "part.tex": "included",
    "data.csv": "name\nloaded\n",
    "note.txt": "noted",
    "lib/first.mjs": 'export { word } from "./second.mjs";',
    "lib/second.mjs": 'export const word = "imported";',
    "lib/common.cjs": 'module.exports = require("./deep.json");',
    "lib/deep.json": '"required"',
  });
  expect(latexmk(p, "doc").status).toBe(0);
  expect(p.read("doc.log").match(/^No file .*/gm)).toBeNull();
  expect(latexmk(p, "doc")).toEqual(NO_RUN);
  const words = {
    "doc.tex": "source",
    "chapters/one.tex": "chapter",
    "plain.tex": "plain",
    "part.tex": "included",
    "data.csv": "loaded",
    "note.txt": "noted",
    "lib/second.mjs": "imported",
    "lib/deep.json": "required",
  };
  for (const [name, word] of Object.entries(words)) {
    edit(p, name, word, `${word}X`);
    expect(latexmk(p, "doc"), name).toEqual(ONE_RUN);
    expect(p.pdfText("doc.pdf")).toContain(`${word}X`);
  }
  expect(latexmk(p, "doc")).toEqual(NO_RUN);
});

test("output that differs on every run converges", () => {
  const clock = "<:= process.hrtime.bigint() :>";
  const p = project({
    "doc.tex": article(`${clock} \\input{one} \\input{<:= asset("now.tex", String(Math.random())) :>}`),
    "one.tex": clock,
  });
  const first = latexmk(p, "doc");
  expect(first.status).toBe(0);
  expect(first.runs).toBeLessThanOrEqual(2);
  expect(latexmk(p, "doc")).toEqual(NO_RUN);
  edit(p, "one.tex", /$/, " more");
  expect(latexmk(p, "doc")).toEqual(ONE_RUN);
});

test("a file that the code looked for in vain gives a run when it appears", () => {
  const p = project({ "doc.tex": article('<:= require("node:fs").existsSync("draft") ? "Draft" : "Final" :>') });
  expect(latexmk(p, "doc").status).toBe(0);
  expect(latexmk(p, "doc")).toEqual(NO_RUN);
  expect(latexmk(p.write({ draft: "" }), "doc")).toEqual(ONE_RUN);
  expect(p.pdfText("doc.pdf")).toBe("Draft 1");
});

describe("after a template error, mending the file at fault builds again", () => {
  const files = {
    "doc.tex": article('<: import { n } from "./lib.mjs" :>\n<:= load("data.json").a.b + n :>~and \\input{one}'),
    "one.tex": "<:= 3 :>",
    "lib.mjs": "export const n = 1;",
    "data.json": '{ "a": { "b": 1 } }',
  };
  const fails = (p, name) => expect(latexmk(p, "doc"), name).toEqual({ status: 12, runs: 1 });

  test("in a project that built before", () => {
    const p = project(files);
    latexmk(p, "doc");
    for (const [name, broken] of [
      ["doc.tex", article("<:= nothing :>")],
      ["one.tex", "<:= 3 + :>"],
      ["lib.mjs", "export const = ;"],
      ["data.json", "{"],
      ["data.json", "{}"],
    ]) {
      fails(p.write({ [name]: broken }), name);
      expect(p.pdfText("doc.pdf")).toBe("2 and 3 1");
      expect(latexmk(p.write({ [name]: files[name] }), "doc"), name).toEqual(ONE_RUN);
    }
  });

  test.each(["data.json", "lib.mjs"])("when %s was missing from the start", (name) => {
    const { [name]: content, ...others } = files;
    const p = project(others);
    fails(p, name);
    expect(p.run(["latexmk", "-norc", "-pdf", "-g", "doc"]).stderr).not.toContain("not in standard format");
    expect(latexmk(p, "doc")).toEqual({ status: 12, runs: 0 });
    expect(latexmk(p.write({ [name]: content }), "doc").status).toBe(0);
    expect(p.pdfText("doc.pdf")).toBe("2 and 3 1");
  });
});

test.each([
  [["-outdir=out", "doc"], "out/doc.pdf"],
  [["-auxdir=aux", "-emulate-aux-dir", "doc"], "doc.pdf"],
  [["-auxdir=aux", "-outdir=out", "doc"], "out/doc.pdf"],
  [["-jobname=other", "doc"], "other.pdf"],
  [["-cd", "sub/doc.tex"], "sub/doc.pdf"],
  [["-usepretex=\\def\\draft{}", "doc"], "doc.pdf"],
  [["-xelatex", "doc"], "doc.pdf"],
  [["-lualatex", "doc"], "doc.pdf"],
])("latexmk %j", (args, pdf) => {
  const folder = args[0] === "-cd" ? "sub/" : "";
  const p = project(Object.fromEntries(Object.entries(small).map(([name, text]) => [folder + name, text])));
  expect(latexmk(p, ...args).status).toBe(0);
  expect(latexmk(p, ...args)).toEqual(NO_RUN);
  expect(latexmk(p.write({ [`${folder}data.json`]: "22" }), ...args)).toEqual(ONE_RUN);
  expect(p.pdfText(pdf)).toContain("Total 22.");
});

test("a generated citation is resolved by BibTeX", () => {
  const entry = (key) => `@misc{${key}, title={Title ${key}}, author={Sample Author}}\n`;
  const p = project({
    "doc.tex": article('See \\cite{<:= load("key.json") :>}.\n\\bibliographystyle{plain}\\bibliography{works}'),
    "key.json": '"one"',
    "works.bib": entry("one") + entry("other"),
  });
  expect(latexmk(p, "doc")).toEqual({ status: 0, runs: 3 });
  expect(p.pdfText("doc.pdf")).toMatch(/See \[1\].*Title one/);
  expect(latexmk(p, "doc")).toEqual(NO_RUN);
  expect(latexmk(p.write({ "key.json": '"other"' }), "doc").status).toBe(0);
  expect(p.pdfText("doc.pdf")).toMatch(/See \[1\].*Title other/);
});

test("-pvc builds once for each save, through an error too, and settles", async () => {
  const p = project({ ...small, "doc.tex": article('Total <:= load("data.json") :>. <:= Date.now() :>') });
  // latexmk reads $sleep_time before each look at the files. Tied, the variable reports that.
  const settings = `$| = 1; sub Pause::TIESCALAR { bless [], "Pause" } sub Pause::FETCH { print "pause\\n"; 1 }
    sub Pause::STORE {} tie $sleep_time, "Pause";`;
  const watcher = p.start(["latexmk", "-norc", "-pdf", "-pvc", "-view=none", "-e", settings, "doc"]);
  const waits = () => watcher.output().match(/^=== Watching for updated files/gm)?.length ?? 0;
  await until(() => waits() === 1, "latexmk's first build");
  const runs = runsIn(watcher.output());
  for (const [index, data] of ["22", "{{{", "4444"].entries()) {
    p.write({ "data.json": data });
    await until(() => waits() === index + 2, `latexmk's build with the data ${data}`);
  }
  await until(() => watcher.output().endsWith("pause\n".repeat(3)), "latexmk to find no change twice in a row");
  expect(runsIn(watcher.output())).toBe(runs + 3);
  expect(p.pdfText("doc.pdf")).toContain("Total 4444.");
});
