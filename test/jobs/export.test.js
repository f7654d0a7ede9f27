import fs from "node:fs";
import { expect, test } from "vitest";
import { article, project } from "../support/project.js";

const filesIn = (folder, name) => folder.list(name).filter((file) => fs.statSync(folder.path(name, file)).isFile());

/** Exports, builds the tree elsewhere with bare TeX, and compares its text with that of the author's own build. */
function exported(folder, { name = "doc", engine = "pdflatex", env, stderr = "" } = {}) {
  const before = filesIn(folder, ".");
  const result = folder.ejstex(["export", `${name}.tex`, "--out", "../tree", "--engine", engine], { env });
  expect(result).toMatchObject({ status: 0, stderr });
  expect(filesIn(folder, ".")).toEqual(before);
  const files = filesIn(folder, "../tree");
  const recipient = project();
  fs.cpSync(folder.path("../tree"), recipient.dir, { recursive: true });
  for (let run = 0; run < 2; run++) {
    expect(recipient.bare([engine, "-interaction=nonstopmode", name]).status).toBe(0);
    folder.run([engine, name], { env });
  }
  expect(recipient.pdfText(`${name}.pdf`)).toBe(folder.pdfText(`${name}.pdf`));
  return { files, recipient, text: recipient.pdfText(`${name}.pdf`) };
}

function figure(word) {
  const folder = project({ "f.tex": `\\nopagenumbers\\pdfpagewidth2in\\pdfpageheight1.5in ${word}\\bye` });
  folder.bare(["pdftex", "f"]);
  return folder.read("f.pdf", null);
}

test.each(["pdflatex", "xelatex", "lualatex"])("the thesis, under %s", (engine) => {
  const { files, recipient } = exported(project().copy("examples/thesis"), { name: "thesis", engine });
  expect(files).toEqual(["chapters/method.tex", "chapters/results.tex", "definitions.tex", "thesis.tex"]);
  for (const file of files) expect(recipient.read(file)).not.toMatch(/<:|ejstex/);
});

test("figures, assets, local styles and the bibliography come along, and nothing else", () => {
  const folder = project({
    "doc.tex": article(
      `\\includegraphics{<:= "figures/a" :>} \\input{<:= asset("made.tex", "made") :>} \\cite{<:= load("key.json") :>}\\mine
      \\bibliographystyle{plain}\\bibliography{refs}`,
      "\\usepackage{graphicx,mine}",
    ),
    "figures/a.pdf": figure("drawn"),
    "figures/unused.pdf": "",
    "key.json": '"k"',
    "mine.sty": "\\def\\mine{styled}",
    "refs.bib": "@misc{k, title={Sample Title}, author={Sample Author}, year=2000}",
  });
  folder.run(["latexmk", "-pdf", "doc"]);
  const { files, text } = exported(folder);
  expect(files).toEqual(["assets/made.tex", "doc.bbl", "doc.tex", "figures/a.pdf", "mine.sty", "refs.bib"]);
  expect(text).toMatch(/drawn.*Sample title/);
});

test("files from outside the folder move into the tree", () => {
  const folder = project({
    "../shared/a.tex": "<:= 'up' :>",
    "../shared/f.pdf": figure("far"),
    "../styles/mine.sty": "",
  });
  folder.write({
    "doc.tex": article(
      `\\input{../shared/a} \\includegraphics{${folder.path("../shared/f")}} Type ../shared/a.`,
      "\\usepackage{graphicx,mine}",
    ),
  });
  const { files, text } = exported(folder, { env: { TEXINPUTS: "../styles:" } });
  expect(files).toEqual(["doc.tex", "external/shared/a.tex", "external/shared/f.pdf", "mine.sty"]);
  expect(text).toContain("Type ../shared/a.");
});

test("a template that gives two texts becomes two files, and data with a tag stays text under a shim", () => {
  const folder = project({
    "doc.tex": article("<: let n = 0 :>\\input{a} \\input{a} \\verb|<:= '<:= n :>' :>|"),
    "a.tex": "n<:= ++n :>",
  });
  const { files, recipient, text } = exported(folder);
  expect([files, text]).toEqual([["a-2.tex", "a.tex", "doc.tex"], "n1 n2 <:= n :> 1"]);
  expect(recipient.run(["pdflatex", "doc"]).status).toBe(0);
  expect(recipient.exists("doc.etx")).toBe(false);
});

test.each([
  [".", article("<:= 1 :>"), /is not empty, and an export replaces nothing/],
  ["doc.tex", article("<:= 1 :>"), /is a file/],
  ["tree", article("<:= x :>"), /^\.\/doc\.tex:3: ejstex: ReferenceError/],
  ["tree", article("<: 1 :>\n\\wrong"), /^\.\/doc\.tex:4: ejstex: Undefined control sequence/],
  ["tree", article("<:= sh`true` :>"), /restricted code may not/],
])("--out %s for %j writes nothing", (out, text, message) => {
  const folder = project({ "doc.tex": text });
  expect(folder.ejstex(["export", "doc.tex", "--out", out])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  });
  expect([folder.list(), folder.read("doc.tex")]).toEqual([["doc.tex"], text]);
});

test.each(["pdflatex", "xelatex", "lualatex"])(
  "under %s, a macro's argument gets the plain form that fits",
  (engine) => {
    const macros = String.raw`\usepackage{siunitx}\newcommand\len[1]{\qty{#1}{m}}\newcommand\key[1]{\textbf{#1}}`;
    const body = String.raw`\len{<:= num(1234) :>} \key{<:= num(-4321) :>, <:= escape("α") :>}`;
    const { recipient, text } = exported(project({ "doc.tex": article(body, macros) }), { engine });
    expect(recipient.read("doc.tex")).toBe(article(String.raw`\len{1234} \key{$-$4,321, $\alpha$}`, macros));
    expect(text).toMatch(/^1234 ?m .4,321/);
  },
);

test("a number keeps its check where no plain form gives the same page, and the others lose theirs", () => {
  const macros = String.raw`\usepackage{siunitx}\newcommand\both[1]{#1 or \num{#1}}`;
  const body = '\\both{<:= num(1234) :>} \\textrm{<:= `${num(3.7e-9)} ${num(5000, { currency: "USD" })}` :>}';
  const { recipient, text } = exported(project({ "doc.tex": article(body, macros) }));
  expect(recipient.read("doc.tex")).toMatch(
    /\\both\{\\empty\\ifx.*\} \\textrm\{3\.7\$\{\}\\times10\^\{-9\}\$ \\\$5,000\.00\}/,
  );
  expect(text).toMatch(/^1,234 or 1234 /);
});

test("latexdiff marks a changed number and a changed cell, and pandoc keeps them", () => {
  const body = `We took <:= num(Number(vars.orders)) :> orders, \\key{<:= num(2 * vars.orders) :>} in all.

<:= table([{ soil: "Clay", height: Number(vars.height) }, { soil: "Sand", height: 3.25 }], { caption: "Heights" }) :>`;
  const folder = project({ "doc.tex": article(body, "\\usepackage{booktabs}\\newcommand\\key[1]{\\emph{#1}}") });
  for (const [out, orders, height] of [
    ["old", 6933, 7.25],
    ["new", 7001, 9.75],
  ]) {
    const flags = ["--out", out, "--var", `orders=${orders}`, "--var", `height=${height}`];
    expect(folder.ejstex(["export", "doc.tex", ...flags])).toMatchObject({ status: 0, stderr: "" });
  }
  const { stdout: difference } = folder.bare(["latexdiff", "old/doc.tex", "new/doc.tex"]);
  expect(difference).toMatch(/\\DIFdel\{6,933 .*\\DIFadd\{7,001 /s);
  expect(difference).toMatch(/\\DIFdelFL\{7\.25 ?\}.*\\DIFaddFL\{9\.75 ?\}/s);
  folder.write({ "changes.tex": difference });
  expect(folder.bare(["pdflatex", "-interaction=nonstopmode", "changes"]).status).toBe(0);
  expect(folder.pdfText("changes.pdf")).toMatch(/7\.25.*9\.75/);

  const { stdout: converted } = folder.bare(["pandoc", "new/doc.tex", "--to", "html", "--wrap", "none"]);
  expect(converted).toContain("We took 7,001 orders, <em>14,002</em> in all.");
  const cells = [...converted.matchAll(/<(?:t[dh]|caption)\b[^>]*>([^<]*)</g)].map(([, cell]) => cell);
  expect(cells).toEqual(["Heights", "soil", "height", "Clay", "9.75", "Sand", "3.25"]);
});

test("it warns of a chapter that the tree lacks", () => {
  const folder = project({ "doc.tex": article("a\\include{gone}") });
  expect(folder.ejstex(["export", "doc.tex", "--out", "tree"]).stderr).toMatch(/no gone\.tex/);
});
