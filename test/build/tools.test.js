// BibTeX, Biber, makeindex and xindy in whole builds.
import { expect, test } from "vitest";
import which from "which";
import { link, script } from "../support/programs.js";
import { article, project } from "../support/project.js";
import { watching } from "../support/watching.js";

const entry = (key, title) => `@book{${key}, author={Ann Alpha}, title={${title}}, publisher={P}, year=2000}\n`;
const REFS = entry("a", "Owls") + entry("b", "Larks");
const withBibTeX = (body, name = "refs") => article(`${body}\\bibliographystyle{unsrt}\\bibliography{${name}}`);
const withBiber = (body) => article(`${body}\\printbibliography`, "\\usepackage{biblatex}\\addbibresource{refs.bib}");
const SUPPLIED = "\\begin{thebibliography}{1}\\bibitem{a}Supplied\\end{thebibliography}\n";
const debug = { EJSTEX_DEBUG: "1" };

const toolsIn = (said) => said.match(/(?<=running )(bibtex|biber|makeindex)\b/g) ?? [];
const batch = (folder, args = [], env = {}) =>
  folder.ejstex(["batch", "doc.tex", "--data", "rows.csv", "--out", "out", "--jobs=1", ...args], { env });
const oneRow = (files) => project({ "rows.csv": "id\n1\n", ...files });

// The wrapper does as BibTeX has since TeX Live 2023, so that this fails on an older TeX too.
test.each([
  ["ejstex", "", {}],
  ["ejstex, for a caller with long lines", "", { max_print_line: "1000000" }],
  ["the document", "\\immediate\\write18{bibtex --version >said.txt}", {}],
])("BibTeX gets a max_print_line that it accepts when it is run by %s", (_, body, env) => {
  const folder = oneRow({ "doc.tex": withBibTeX(`\\cite{a}${body}`), "refs.bib": REFS });
  const refuse = '[ "$max_print_line" -lt 20000 ] || { echo "3 is a bad bad"; exit 1; }';
  script(folder.path("../bin/bibtex"), `${refuse}\nexec "${which.sync("bibtex")}" "$@"`);
  const PATH = `${folder.path("../bin")}:${folder.env.PATH}`;
  expect(batch(folder, ["--shell-escape"], { ...env, PATH })).toMatchObject({ status: 0, stderr: "" });
  expect(folder.pdfText("out/doc-1.pdf")).toContain("Owls");
  if (body) expect(folder.read("said.txt")).toMatch(/^BibTeX/);
});

test("a tool runs only when what it reads has changed, and TeX no more often than it must", async () => {
  const doc = (body) =>
    article(`${body}\\bibliographystyle{unsrt}\\bibliography{refs}\\printindex`, "\\usepackage{makeidx}\\makeindex");
  const { after, first, text } = await watching({ "doc.tex": doc("\\cite{a}\\index{x}"), "refs.bib": REFS }, [], debug);
  const work = (said) => [toolsIn(said), Number(/(\d) runs/.exec(said)?.[1] ?? 1)];
  expect(work(first)).toEqual([["bibtex", "makeindex"], 3]);
  expect(work(await after({ "doc.tex": doc("Prose \\cite{a}\\index{x}") }))).toEqual([[], 1]);
  expect(work(await after({ "refs.bib": REFS.replace("Owls", "Wrens") }))).toEqual([["bibtex"], 1]);
  expect(work(await after({ "doc.tex": doc("Prose \\cite{a}\\index{y}") }))).toEqual([["makeindex"], 2]);
  expect(text()).toMatch(/Prose \[1\].*Wrens.*y, 1/);
});

test("an error in a bibliography does not outlive its cause, in an output directory too", async () => {
  const files = {
    "doc.tex": withBibTeX("\\cite{a}\\include{ch/a}"),
    "ch/a.tex": "",
    "refs.bib": entry("a", "\\wrong"),
  };
  const { folder, after, afterPause, first } = await watching(files, ["--output-directory", "build/pdf"]);
  expect(first).toMatch(/doc\.bbl:\d+: ejstex: Undefined control sequence/);
  expect(await after({ "refs.bib": REFS })).toMatch(/^\S+ built \.\/build\/pdf\/doc\.pdf/);
  expect(await afterPause({ "doc.tex": withBibTeX("\\cite{b}\\include{ch/a}") })).toContain("warm");
  expect(folder.pdfText("build/pdf/doc.pdf")).toMatch(/^\[1\].*Larks/);
  expect(folder.list().filter((name) => !name.startsWith("build"))).toEqual(["ch", "ch/a.tex", "doc.tex", "refs.bib"]);
});

test("an .aux file that a killed run has cut short does not stop the build", async () => {
  const { first, text } = await watching({
    "doc.tex": article("a\\label{a}\\pageref{a}"),
    "doc.aux": "\\newlabel{a}{{",
  });
  expect([first, text()]).toEqual([expect.stringContaining("built"), "a1 1"]);
});

test("each row gets its own list, and rows with the same citations share the work", () => {
  const folder = project({
    "doc.tex": withBibTeX('\\cite{<:= vars.row?.key ?? "a" :>}'),
    "refs.bib": REFS,
    "rows.csv": "key\na\nb\na\nb\n",
  });
  folder.run(["latexmk", "-pdf", "doc"]);
  expect(toolsIn(batch(folder, [], debug).stderr)).toEqual(["bibtex", "bibtex"]);
  const titles = () =>
    [1, 2, 3, 4].map((row) => folder.pdfText(`out/doc-${row}.pdf`).match(/^\[1\].*Alpha\. (\w+)/)[1]);
  expect(titles()).toEqual(["Owls", "Larks", "Owls", "Larks"]);
  expect(batch(folder).stdout).toContain("0 built, 4 up to date");
  folder.write({ "refs.bib": REFS.replace("Larks", "Wrens") });
  batch(folder);
  expect(titles()).toEqual(["Owls", "Wrens", "Owls", "Wrens"]);
});

test.each([
  ["BibTeX", withBibTeX],
  ["Biber", withBiber],
])("an error of %s names the database and the line", (tool, doc) => {
  const folder = oneRow({
    "doc.tex": doc("\\cite{b}"),
    "refs.bib": `${entry("a", "Owls")}@book{b, year=1 title={T}}\n`,
  });
  const { status, stderr } = batch(folder);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(`^\\./refs\\.bib:2: ejstex: row 1 \\(doc-1\\): ${tool}: `),
  ]);
});

test("a repeated entry is a warning at its line", () => {
  const folder = oneRow({ "doc.tex": withBibTeX("\\cite{a}"), "refs.bib": `${REFS + entry("a", "Again")}\n` });
  const { status, stderr } = batch(folder);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^\.\/refs\.bib:3: .*warning: .*Repeated entry/)]);
});

test("a missing tool says how to install it, unless the author has supplied the list", () => {
  const folder = oneRow({ "doc.tex": withBibTeX("\\cite{a}"), "refs.bib": REFS });
  for (const name of ["pdflatex", "kpsewhich"])
    link(folder.bare(["sh", "-c", `command -v ${name}`]).stdout.trim(), folder.path("../bin", name));
  const env = { PATH: folder.path("../bin") };
  expect(batch(folder, [], env)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/doc\.bbl needs bibtex, which is not on PATH\n.*apt install/),
  });
  folder.write({ "doc.bbl": SUPPLIED });
  expect(batch(folder, [], env)).toMatchObject({ status: 0, stderr: expect.stringContaining("is used as it is") });
  expect(folder.pdfText("out/doc-1.pdf")).toMatch(/^\[1\].*Supplied/);
});

test("a list without its database is never replaced, and a database that goes is missed", async () => {
  const { folder, after, first, text } = await watching({ "doc.tex": withBibTeX("\\cite{a}"), "doc.bbl": SUPPLIED });
  expect([first, folder.read("doc.bbl")]).toEqual([expect.stringMatching(/^\S+ built/), SUPPLIED]);
  await after({ "refs.bib": REFS });
  expect(text()).toContain("Owls");
  expect(await after({ "doc.tex": withBibTeX("\\cite{a}", "typo") })).toContain("warning: typo.bib cannot be found");
});

test("names from a document reach no shell and no command line", () => {
  const name = "-a;touch`id`'x'";
  const folder = oneRow({ "doc.tex": withBibTeX("\\cite{a}", name), [`${name}.bib`]: REFS });
  const before = folder.list();
  expect(batch(folder)).toMatchObject({ status: 0, stderr: "" });
  expect(folder.pdfText("out/doc-1.pdf")).toContain("Owls");
  expect(folder.list().filter((file) => !file.startsWith("out"))).toEqual(before);
});

test("a glossary's product cannot replace one of the author's files", async () => {
  const trap = "\\newglossary[alg]{x}{csv}{xin}{X}\\newglossaryentry{a}{type=x,name=a,description=b}";
  const files = { "doc.tex": article("\\gls{a}", `\\usepackage{glossaries}${trap}\\makeglossaries`) };
  const { folder } = await watching({ ...files, "doc.csv": "mine" });
  expect(folder.read("doc.csv")).toBe("mine");
});

test("xindy sorts a glossary, but takes a style with code in it only from a trusted document", () => {
  const doc = (more) => {
    const entry = "\\newglossaryentry{o}{name=owl,description=bird}";
    return article("\\gls{o}\\printglossaries", `\\usepackage[xindy]{glossaries}${more}\\makeglossaries${entry}`);
  };
  const folder = oneRow({ "doc.tex": doc("") });
  expect(batch(folder)).toMatchObject({ status: 0, stderr: "" });
  expect(folder.pdfText("out/doc-1.pdf")).toContain("owl bird");
  folder.write({ "doc.tex": doc("\\GlsAddSortRule{a}{b}\\makeatletter\\def\\@xdysortrules{(+ 1 2)}") });
  expect(batch(folder).stderr).toContain("xindy runs this list only for a trusted document");
  expect(batch(folder, [], { EJSTEX_TRUST: "1" })).toMatchObject({ status: 0, stderr: "" });
});

test("Biber sees the databases and its settings under their own names, and writes only where it is told", () => {
  const preamble = String.raw`\usepackage{biblatex}\addbibresource[glob]{topics/*/r{e,a}fs.bib}\addbibresource{é.bib}
    \DeclareSourcemap{\maps[datatype=bibtex]{
      \map{\perdatasource{talks.bib}\step[fieldset=edition, fieldvalue=9]}
      \map{\perdatasource{topics/birds/refs.bib}\step[fieldset=series, fieldvalue=Mapped]}}}`;
  const made = `\\begin{filecontents*}{é.bib}\n${entry("b", "Larks")}\\end{filecontents*}\n`;
  const drop = '<maps datatype="bibtex"><map><map_step map_field_set="publisher" map_null="1"/></map></maps>';
  const folder = project({
    "doc.tex": made + article("\\nocite{*}\\printbibliography", preamble),
    "topics/birds/refs.bib": entry("a", "Owls"),
    ".biber.conf": `<config><output_file>notes.txt</output_file><sourcemap>${drop}</sourcemap></config>`,
    "notes.txt": "mine",
  });
  const before = folder.list();
  expect(folder.ejstex(["export", "doc.tex", "--out", "../out"])).toMatchObject({ status: 0, stderr: "" });
  expect([folder.list(), folder.read("notes.txt")]).toEqual([before, "mine"]);
  const list = folder.read("../out/doc.bbl");
  expect(list.match(/Owls|Larks|Mapped|publisher|edition/g)).toEqual(["Larks", "Mapped", "Owls"]);
  expect(folder.list("../out")).toEqual(expect.arrayContaining([".biber.conf", "topics/birds/refs.bib"]));
});

test.each([
  ["makeindex, which must be helped with two formats on one page", "", "", "\\gls[format=textbf]{o}"],
  ["xindy, for a dialect and a module", "xindy={language=australian},order=letter", "\\GlsAddXdyStyle{sub/own}", ""],
])("a glossary is the one that makeglossaries makes with %s", (_, options, more, body) => {
  const entries = ["o", "p", "z"].map((key) => `\\newglossaryentry{${key}}{name=${key}x,description=bird}`).join("");
  const preamble = `\\usepackage[${options}]{glossaries}${more}\\makeglossaries${entries}`;
  const folder = project({
    "doc.tex": article(`\\gls{o}\\gls{p}\\gls{z}${body}\\printglossaries`, preamble),
    "sub/own.xdy": '(require "rules.xdy")',
    "rules.xdy": '(merge-rule "zx" "ax")',
  });
  expect(folder.ejstex(["export", "doc.tex", "--out", "../out"])).toMatchObject({ status: 0, stderr: "" });
  expect(folder.exists("../out/rules.xdy")).toBe(more !== "");
  folder.bare(["sh", "-c", "pdflatex -draftmode doc && makeglossaries doc"]);
  expect(folder.read("../out/doc.gls")).toBe(folder.read("doc.gls"));
});

test("a glossary's settings reach no shell, and a module with code in it needs trust", () => {
  const doc = (options, more) =>
    article(
      "\\gls{o}\\printglossaries",
      `\\usepackage[${options}]{glossaries}${more}\\makeglossaries\\newglossaryentry{o}{name=owl,description=bird}`,
    );
  const folder = oneRow({ "own.xdy": "(+ 1 2)" });
  const command = `;touch ${folder.path("ran")};`;
  const aux = (line) => `\\makeatletter\\AtEndDocument{\\write\\@auxout{\\string${line}}}`;
  folder.write({ "doc.tex": doc("", aux(`\\@gls@extramakeindexopts{-c ${command}}`)) });
  expect(batch(folder).stderr).toContain("doc.gls is made without the option `;touch ");
  folder.write({ "doc.tex": doc("xindy", `\\GlsSetXdyLanguage{english${command}}`) });
  expect(batch(folder).stderr).toContain("doc.gls is made without the setting `english;touch ");
  expect([folder.exists("ran"), folder.pdfText("out/doc-1.pdf")]).toEqual([false, expect.stringContaining("owl bird")]);
  folder.write({ "doc.tex": doc("xindy", "\\GlsAddXdyStyle{own}") });
  expect(batch(folder).stderr).toContain("xindy runs this list only for a trusted document");
});

test("without Perl, makeglossaries-lite makes a glossary", () => {
  const preamble = "\\usepackage{glossaries}\\makeglossaries\\newglossaryentry{o}{name=owl,description=bird}";
  const folder = oneRow({ "doc.tex": article("\\gls{o}\\printglossaries", preamble) });
  for (const name of ["pdflatex", "kpsewhich", "makeindex", "makeglossaries-lite", "texlua"])
    link(which.sync(name), folder.path("../bin", name));
  expect(batch(folder, [], { PATH: folder.path("../bin") })).toMatchObject({ status: 0, stderr: "" });
  expect(folder.pdfText("out/doc-1.pdf")).toContain("owl bird");
});

test("split indexes each get their own options, and one that is dropped gets a warning", () => {
  const preamble = String.raw`\usepackage[splitindex]{imakeidx}
    % \makeindex[options=-s old.ist]
    \makeindex[options=-p odd]
    \makeindex[name=a;b, title={Places, name=[x]}, options={-s "my style.ist"}]
    \makeindex[name=da, columns=1, program=texindy, options=--language danish --codepage utf8 --module own]`;
  const body = String.raw`a\index{owl}\index[a;b]{vale}\index[da]{Aarhus}\index[da]{Zealand}\index[da]{Bornholm}
    \printindex\printindex[a;b]\printindex[da]`;
  const folder = oneRow({
    "doc.tex": article(body, preamble),
    "my style.ist": 'delim_0 " on "',
    "own.xdy": '(merge-rule "Born" "Zz")',
  });
  const { status, stderr } = batch(folder, [], { EJSTEX_TRUST: "1" });
  expect([status, stderr.match(/warning: .*/g)]).toEqual([0, [expect.stringMatching(/doc-doc\.ind .* `-p odd`$/)]]);
  expect(folder.pdfText("out/doc-1.pdf")).toMatch(/owl, 1.*vale on 1.*Zealand.*Bornholm.*Aarhus/);
});

test("a list that no tool of ours makes gets a warning", () => {
  const folder = oneRow({ "doc.tex": article("a\\makeatletter\\@input@{\\jobname.and}") });
  expect(batch(folder).stderr).toContain("there is no doc.and, so the document is built without it");
});

test("a shim runs TeX once, and no tool", () => {
  const folder = project({ "doc.tex": withBibTeX("<:= 1 :>\\cite{a}"), "refs.bib": REFS });
  expect(folder.run(["pdflatex", "doc"]).stdout.match(/^This is /gm)).toHaveLength(1);
  expect(folder.exists("doc.bbl")).toBe(false);
});
