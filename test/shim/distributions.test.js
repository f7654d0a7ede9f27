// What differs in other installations of TeX. MiKTeX is a stand-in, made of the real engine and a script.
import fs from "node:fs";
import { expect, test } from "vitest";
import { descendantsOf, openFilesOf } from "../support/processes.js";
import { link, script } from "../support/programs.js";
import { article, project, until } from "../support/project.js";
import { watching } from "../support/watching.js";

const SUM = { "doc.tex": article("Sum <:= 40 + 2 :>") };
const realPath = (folder, name) => folder.bare(["sh", "-c", `command -v ${name}`]).stdout.trim();

/** A folder with a latexmk that puts TeX first on PATH, as that of Nix does. */
function withReorderingLatexmk(folder) {
  const bin = folder.path("../tex");
  link(realPath(folder, "pdflatex"), `${bin}/pdflatex`);
  script(`${bin}/latexmk`, `PATH='${bin}':$PATH exec '${realPath(folder, "latexmk")}' "$@"`);
  return `${bin}:${folder.env.PATH}`;
}

test("exec reaches the shims through a latexmk that reorders PATH", () => {
  const folder = project(SUM);
  folder.ejstex(["exec", "latexmk", "-pdf", "doc"], { env: { PATH: withReorderingLatexmk(folder) } });
  expect(folder.pdfText("doc.pdf")).toBe("Sum 42 1");
});

test("doctor sees such a latexmk, and its remedy works", () => {
  const folder = project();
  folder.shimmedPath();
  const env = { PATH: `${folder.path("../shims")}:${withReorderingLatexmk(folder)}`, HOME: folder.dir };
  const { status, stdout } = folder.ejstex(["doctor"], { env });
  expect([status, stdout]).toEqual([1, expect.stringContaining("latexmk passes the shims by")]);
  folder.write({ ".latexmkrc": /\$ENV.*/.exec(stdout)[0] });
  expect(folder.ejstex(["doctor"], { env })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("latexmk has built a small template. All is well."),
  });
});

test("rarer engines get a shim when they are named, and from exec when they are installed", () => {
  const folder = project(SUM);
  const names = ["dvilualatex", "luahbtex", "pdflatex-dev", "platex", "uplatex"];
  folder.ejstex(["install", "--dir", "../named", "--names", names.join()]);
  expect(folder.list("../named")).toEqual(names);
  script(folder.path("../bin/uplatex"), 'for last; do :; done; cat "$last"');
  const env = { PATH: `${folder.path("../bin")}:${folder.env.PATH}` };
  expect(folder.ejstex(["exec", "uplatex", "-kanji", "utf8", "doc"], { env }).stdout).toContain("Sum 42");
});

test.each(["pdflatex", "lualatex"])("%s: errors are mapped at the width that a texmf.cnf sets", (engine) => {
  const name = `${"a-rather-long-name-".repeat(3)}/and-a-second-level-below-it/one`;
  const folder = project({
    "doc.tex": article(`\\input{${name}}`),
    [`${name}.tex`]: '<:= "%\\n".repeat(5) :>\n\\wrong',
  });
  folder.write({ "cnf/texmf.cnf": "max_print_line = 100\n" });
  const args = [engine, "-interaction=nonstopmode", "-file-line-error", "doc"];
  const { stdout } = folder.run(args, { env: { TEXMFCNF: `${folder.path("cnf")}:` } });
  for (const text of [stdout, folder.read("doc.log")]) expect(text).toMatch(/^l\.2 /m);
});

test.each(["the environment", "a texmf.cnf"])("with openin_any=p in %s, every command builds", (place) => {
  const folder = project({
    "doc.tex": article("\\input{a}"),
    "a.tex": "<:= 42 :>",
    "rows.csv": "id\n1\n",
    "../out/.keep": "",
    "../cnf/texmf.cnf": "openin_any = p\n",
  });
  const options = { env: place === "a texmf.cnf" ? { TEXMFCNF: `${folder.path("../cnf")}:` } : { openin_any: "p" } };
  folder.run(["pdflatex", "-output-directory=../out", "doc"], options);
  folder.ejstex(["batch", "doc.tex", "--data", "rows.csv", "--out", "rows"], options);
  expect(["../out/doc.pdf", "rows/doc-1.pdf"].map(folder.pdfText)).toEqual(["42 1", "42 1"]);
  expect(folder.ejstex(["export", "doc.tex", "--out", "../tree"], options).status).toBe(0);
});

test.each([
  ["nix/store/abc-texlive-texmfdist", "TEXMFAUXTREES", ","],
  ["anywhere", "TEXMFCONFIG", ""],
])("export leaves out a distribution's tree in %s", (tree, variable, end) => {
  const folder = project({ "doc.tex": article("a", "\\usepackage{theirs}"), [`../${tree}/tex/latex/theirs.sty`]: "" });
  const env = { [variable]: folder.path("..", tree) + end };
  expect(folder.ejstex(["export", "doc.tex", "--out", "o"], { env }).stdout).toBe("o/doc.tex\n");
});

/** PATH with a pdflatex that runs `body`, in which `$REAL` is the engine. */
function withStandIn(folder, body, name = "../bin/pdflatex") {
  script(folder.path(name), `REAL='${realPath(folder, "pdflatex")}'\n${body}`);
  if (!folder.exists("../bin/pdflatex")) link(folder.path(name), folder.path("../bin/pdflatex"));
  return `${folder.path("../bin")}:${folder.env.PATH}`;
}

test("MiKTeX searches its include directories first, and makes a missing output folder", () => {
  const folder = project({ "doc.tex": article("\\input{sum}"), "../lib/sum.tex": "<:= 42 :>" });
  const body = `for word; do shift; case $word in
    -include-directory=*) export TEXINPUTS=\${word#*=}:$TEXINPUTS ;; *) set -- "$@" "$word" ;; esac; done
    exec "$REAL" "$@"`;
  const env = { PATH: withStandIn(folder, body, "../opt/miktex-pdftex") };
  folder.ejstex(["exec", "pdflatex", "-include-directory=../lib", "-output-directory=new", "doc"], { env });
  expect(folder.pdfText("new/doc.pdf")).toBe("42 1");
});

test("MiKTeX, which looks for ./doc.etx in the current folder first, never typesets an old one", () => {
  const folder = project({ "doc.tex": article("Old <:= 1 :>"), "PAPER~1/.keep": "" });
  const body = `for word; do shift; case $word in ./*) [ -f "$word" ] && word=$PWD/$word ;; esac; set -- "$@" "$word"; done
    exec "$REAL" "$@"`;
  const env = { PATH: withStandIn(folder, body, "../opt/miktex-pdftex") };
  const build = (...options) => folder.ejstex(["exec", "pdflatex", ...options, "doc"], { env });
  build();
  folder.write({ "doc.tex": article("New <:= 2 :>") });
  const { status, stderr } = build("-output-directory=PAPER~1");
  expect([status, folder.exists("PAPER~1/doc.pdf")]).toEqual([1, false]);
  expect(stderr).toMatch(/doc\.etx: .*of an earlier build.*Delete it/s);
  fs.rmSync(folder.path("doc.etx"));
  build("-output-directory=PAPER~1");
  expect(folder.pdfText("PAPER~1/doc.pdf")).toBe("New 2 1");
});

test("an engine that keeps no recording while it waits is not used", async () => {
  const holder = project();
  // Only a waiting engine runs below the temporary folder.
  const hide = `case $PWD in "$TMPDIR"/*) ;; *) exec "$REAL" "$@" ;; esac
    "$REAL" "$@" & while kill -0 $! 2>/dev/null; do rm -f doc.fls; sleep 0.02; done; wait $!`;
  const files = (word) => ({ "doc.tex": article("\\word", "\\input{style}"), "style.tex": `\\def\\word{${word}}` });
  const { folder, child, after, text } = await watching(files("old"), [], { PATH: withStandIn(holder, hide) });
  const hasLostRecording = (pid) => openFilesOf(pid).some((file) => file.endsWith("doc.fls (deleted)"));
  await until(
    () => descendantsOf(child.pid).filter(hasLostRecording).length === 2,
    "both engines to lose their recordings",
  );
  expect(await after(() => fs.writeFileSync(folder.path("style.tex"), files("new")["style.tex"]))).toContain(
    "cold: this TeX does not record",
  );
  expect(text()).toBe("new 1");
});
