// Whatever goes wrong, a file that bare TeX leaves alone stays as it is, also if it has the job's name and one of TeX's extensions.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { ENGINE_NAMES } from "../../src/engine/names.ts";
import { ejstex } from "../support/library.js";
import { article, project, until } from "../support/project.js";
import { warmProject } from "../support/warm.js";
import { watching } from "../support/watching.js";

// All but .log and .synctex, which every run of TeX replaces or removes.
const EXTENSIONS =
  `acn acr aux bbl bcf blg dvi ent fdb_latexmk fls glg glo gls glstex idx ilg ind ist loa lof lol los lot nav nlo nls
  out pdf pygtex run.xml snm toc vrb xdv`.split(/\s+/);
const ownText = (extension) => `Own ${extension.replace(/\W|_/g, "")}.\n`;
const OWN = Object.fromEntries(EXTENSIONS.map((extension) => [`doc.${extension}`, ownText(extension)]));

const HIDDEN = String.raw`\def\a{pa}\def\b#1{\input{\a #1}}\expandafter\b\expandafter{\romannumeral 10 }`;
/** Each has text that works with LaTeX and with plain TeX, and further files. */
const FAULTS = {
  none: ["Total <:= 6 * 7 :>."],
  "an error in the code": ["<:= nothing.here :>"],
  "an error in a file named like a list": ["<:= 1 :> \\input doc.los", { "doc.los": "\\textbff{typo}\n" }],
  "such a file that ends too soon": ["<:= 1 :> \\def\\one#1{}\\input doc.toc", { "doc.toc": "\\one{open\n" }],
  "a pass that is thrown away, and then an error": [HIDDEN, { "pax.tex": "<:= nothing.here :>\n" }],
};
const filesFor = (fault, wrap = article) => {
  const [body, more] = FAULTS[fault];
  return { ...OWN, ...more, "doc.tex": wrap(body), "rows.csv": "id\n1\n2\n" };
};

/** Makes the author's files look newer than any run, as those from an archive or another machine may. */
function postdate(folder) {
  const future = Date.now() / 1000 + 3600;
  for (const name of Object.keys(OWN)) fs.utimesSync(folder.path(name), future, future);
  return folder;
}

/** `written` has the extensions that bare TeX writes. */
function expectUnharmed(folder, files, written, when) {
  const kept = Object.keys(files).filter((name) => !written.some((extension) => name === `doc.${extension}`));
  const now = kept.map((name) => [name, folder.exists(name) ? folder.read(name) : "gone"]);
  expect(Object.fromEntries(now), when).toEqual(Object.fromEntries(kept.map((name) => [name, files[name]])));
}

/** LaTeX reads this one before it writes it. */
const withoutAux = (files) => ({ ...files, "doc.aux": "% Own.\n" });

describe.each(Object.keys(FAULTS))("with the fault: %s", (fault) => {
  const files = withoutAux(filesFor(fault));

  test("the commands that build aside change no file of the project", () => {
    const folder = postdate(project(files));
    for (const args of [
      ["render", "doc.tex"],
      ["explain", "doc.tex"],
      ["export", "doc.tex", "--out", "../tree"],
      ["sync", "doc.tex", "../shared"],
      ["batch", "doc.tex", "--data", "rows.csv", "--out", "../pdfs"],
      ["clean"],
    ]) {
      const { status, stderr } = folder.ejstex(args);
      if (fault === "none") expect(status, stderr).toBe(0);
      expectUnharmed(folder, files, [], args[0]);
    }
  });

  test("the commands that build in place change only what TeX writes", async () => {
    const folder = postdate(project(files));
    const done = await ejstex.build(folder.path("doc.tex"), { onWarning() {} }).catch((error) => error);
    if (fault === "none") expect(done).toBe(folder.path("doc.pdf"));
    expectUnharmed(folder, files, ["aux", "pdf"], "the library");
    for (const args of [["exec", "--", "pdflatex"], ["erbtex"]]) {
      folder.ejstex([...args, "-interaction=nonstopmode", "doc.tex"]);
      expectUnharmed(folder, files, ["aux", "pdf"], args[0]);
    }
  });

  test("watch and waiting engines do so too", async () => {
    const edit = { "doc.tex": files["doc.tex"].replace("\\end{document}", "More.\n$&") };
    const { folder, first, afterPause } = await watching(files);
    expect(first).toContain(fault === "none" ? "built" : "failed");
    await afterPause(edit);
    expectUnharmed(folder, { ...files, ...edit }, ["aux", "pdf"], "watch");

    const warm = postdate(warmProject(files));
    for (const change of [{}, edit]) {
      warm.write(change);
      warm.build(["pdflatex", "-interaction=nonstopmode", "doc"]);
      await warm.settle();
      expectUnharmed(warm, { ...files, ...change }, ["aux", "pdf"], "warm");
    }
  });
});

test.each(ENGINE_NAMES)("the shim for %s changes only what the engine writes", (engine) => {
  const isLaTeX = engine.includes("latex");
  for (const fault of ["an error in a file named like a list", "a pass that is thrown away, and then an error"]) {
    const files = withoutAux(filesFor(fault, isLaTeX ? article : (body) => `${body}\n\\bye\n`));
    const bare = project(files);
    bare.bare([engine, "doc"], { input: "r\n" });
    const written = EXTENSIONS.filter(
      (one) => !bare.exists(`doc.${one}`) || bare.read(`doc.${one}`) !== files[`doc.${one}`],
    );
    expect(written.length).toBeLessThan(3);
    const folder = postdate(project(files));
    expect(folder.run([engine, "doc"], { input: "r\n" }).status).toBe(1);
    expectUnharmed(folder, files, written, fault);
  }
});

test("export, batch and sync read a file of the author's that is named like one of TeX's", () => {
  const body = "<:= 1 :> \\verbatiminput{doc.out} \\input{doc.los} \\IfFileExists{doc.nav}{nav}{}";
  const files = { "doc.out": "17 steps\n", "doc.los": "Symbols\n", "doc.aux": "\\stale\n", "rows.csv": "id\n1\n" };
  const folder = project({ ...files, "doc.tex": article(body, "\\usepackage{verbatim}") });
  expect(folder.ejstex(["export", "doc.tex", "--out", "../tree"]).stderr).toBe("");
  expect(folder.list("../tree")).toEqual(["doc.los", "doc.out", "doc.tex"]);
  expect(folder.read("../tree/doc.out")).toBe("17 steps\n");
  expect(folder.ejstex(["batch", "doc.tex", "--data", "rows.csv", "--out", "../pdfs"]).stderr).toBe("");
  expect(folder.pdfText("../pdfs/doc-1.pdf")).toBe("1 17 steps Symbols 1");

  expect(folder.ejstex(["sync", "doc.tex", "../shared"]).status).toBe(0);
  const theirs = folder.read("../shared/doc.tex").replace("\\end{document}", "\n\\verbatiminput{run.log}\n$&");
  folder.write({ "../shared/doc.tex": theirs, "../shared/run.log": "converged\n" });
  expect(folder.ejstex(["sync", "doc.tex", "../shared"]).stderr).toContain("run.log is new");
});

test("a list that stops TeX is emptied if an earlier run wrote it, and reported if the author has edited it since", async () => {
  const writes = String.raw`\makeatletter\immediate\write\@auxout{\string\input\space gone}`;
  const folder = project({ "doc.tex": article(`${writes}Text.`), "gone.tex": "" });
  const build = () => ejstex.build(folder.path("doc.tex")).catch((error) => error);
  const leaveAux = () =>
    folder.write({ "doc.tex": article(`${writes}Text.`), "gone.tex": "" }).bare(["pdflatex", "doc"]);
  const dropInput = () => fs.rmSync(folder.write({ "doc.tex": article("Text.") }).path("gone.tex"));
  leaveAux();
  dropInput();
  expect(await build()).toBe(folder.path("doc.pdf"));

  leaveAux();
  dropInput();
  const edited = `${folder.read("doc.aux")}% Mine.\n`;
  const timeOf = (name) => fs.statSync(folder.path(name)).mtimeMs;
  await until(
    () => folder.write({ "doc.aux": edited }) && timeOf("doc.aux") > timeOf("doc.log"),
    "a later time stamp than the log's",
  );
  expect(await build()).toMatchObject({ file: folder.path("doc.aux"), hint: expect.stringContaining("delete it") });
  expect(folder.read("doc.aux")).toBe(edited);
});

test("a bibliography that was edited by hand is kept, and one that BibTeX made is only replaced", async () => {
  const entry = (title) => `@misc{a, title={${title}}, author={A. Writer}}\n`;
  const folder = project({
    "doc.tex": article("\\cite{a}\\bibliographystyle{plain}\\bibliography{refs}"),
    "refs.bib": entry("First"),
  });
  const warnings = [];
  const build = () => ejstex.build(folder.path("doc.tex"), { onWarning: ({ message }) => warnings.push(message) });
  folder.bare(["sh", "-c", "pdflatex doc && bibtex doc"]);
  folder.write({ "refs.bib": entry("Second") });
  await build();
  expect(warnings).toEqual([]);

  const edited = folder.read("doc.bbl").replace("Second", "By hand");
  folder.write({ "doc.bbl": edited });
  fs.utimesSync(folder.path("doc.blg"), 1e9, 1e9);
  await build();
  expect(warnings).toEqual([expect.stringContaining("kept as ./doc.bbl.bak")]);
  expect(folder.read("doc.bbl.bak")).toBe(edited);
  expect(folder.pdfText("doc.pdf")).toContain("Second");
});

test("batch keeps a log and a PDF in its folder that it did not write", () => {
  const folder = project({ "doc.tex": article("<:= row.id :>"), "rows.csv": "id\n1\n", "out/doc-1.log": "Notes\n" });
  const batch = () => folder.ejstex(["batch", "doc.tex", "--data", "rows.csv", "--out", "out"]);
  expect(batch().status).toBe(0);
  expect(folder.read("out/doc-1.log")).toBe("Notes\n");
  folder.write({ "doc.tex": article("<:= row.id :> \\nothing"), "out/doc-1.pdf": "signed" });
  expect(batch().stderr).toContain("kept as ./doc-1.log.bak");
  expect([folder.read("out/doc-1.log.bak"), folder.read("out/doc-1.pdf")]).toEqual(["Notes\n", "signed"]);
});

test("watch does not put an earlier text back over a file that Lua has written", async () => {
  const writes = (text) => article(`\\directlua{local f = io.open("key.txt", "w") f:write("${text}") f:close()}Text.`);
  const { folder, after } = await watching({ "doc.tex": writes("old") }, ["--engine", "lualatex"]);
  await after({ "doc.tex": `% Cold.\n${writes("new")}` });
  expect(folder.read("key.txt")).toBe("new");
});
