// How a build comes to the answers for `layout`, and what the author sees of that.
import { expect, test } from "vitest";
import { article, project } from "../support/project.js";
import { watching } from "../support/watching.js";

const NARROW = "\\setlength\\textwidth{200pt}\\pagestyle{empty}";
const WIDTH = 'layout.length("linewidth")';
const document = (body, preamble = "") => ({ "doc.tex": article(body, NARROW + preamble) });

function build(folder, options = ["-interaction=nonstopmode"]) {
  const result = folder.run(["pdflatex", ...options, "doc"], { env: { EJSTEX_DEBUG: "1" }, input: "" });
  const passes = result.stderr.split("TeX runs again").length;
  return { ...result, passes, stderr: result.stderr.replace(/^ejstex: debug: .*\n/gm, "") };
}

test("one call settles the page, and a prose edit that moves no answer takes one pass", () => {
  const body = (prose, breaks) =>
    `${prose} <:= ${WIDTH} :>, see <:= layout.ref("end").page :>.${"\\newpage x".repeat(breaks)}\\section{E}\\label{end}`;
  const folder = project(document(body("Wide", 1)));
  expect(build(folder)).toMatchObject({ status: 0, stderr: "", passes: 2 });
  expect(folder.pdfText("doc.pdf")).toContain("Wide 200, see 2.");
  expect(build(folder.write(document(body("Broad", 1))))).toMatchObject({ status: 0, passes: 1 });
  // \pageref would still say 2.
  expect(build(folder.write(document(body("Broad", 2))))).toMatchObject({ status: 0, passes: 2 });
  expect(folder.pdfText("doc.pdf")).toContain("Broad 200, see 3.");
});

test("the contents hold no stand-in", () => {
  const folder = project(document(`\\tableofcontents\\section{Width <:= ${WIDTH} :>}`));
  expect(build(folder).status).toBe(0);
  expect(folder.pdfText("doc.pdf")).toBe("Contents 1 Width 200 1 1 Width 200");
});

test("macros, lengths and measured text come as TeX has them", () => {
  const long = "word ".repeat(40).trim();
  const folder = project(
    document(
      String.raw`<:== layout.macro("name") :> <:= layout.macro("long@text") === "${long}" :> <:= layout.length("gap") :>
      <:= layout.length("parindent") :> <:= layout.measure("a & b").width === layout.measure(tex${"`"}a \& % note
        b${"`"}).width :>`,
      String.raw`\newcommand\name{Zoë \textbf{\&}~co}\expandafter\def\csname long@text\endcsname{${long}}\newlength\gap\gap=3pt plus 1fil`,
    ),
  );
  expect(build(folder)).toMatchObject({ status: 0, stderr: "" });
  expect(folder.pdfText("doc.pdf").normalize()).toBe("Zoë & co true 3 15 true");
});

test("a question in a capture or an included file is asked where that text is printed", () => {
  const body = `<: const held = capture(() => { :><:= ${WIDTH} :><: }); include("part.tex"); :>
    \\parbox{50pt}{<:= held :>} <:= tex\`\\parbox{60pt}{\${include("part.tex")}}\` :> <:= asset("a.txt", held) && null :>`;
  const folder = project({ ...document(body), "part.tex": `<:= ${WIDTH} :>` });
  expect(build(folder)).toMatchObject({ status: 0, stderr: "" });
  expect(folder.pdfText("doc.pdf")).toBe("50 60");
  expect(folder.read("doc.etx.d/assets/a.txt")).toBe("50");
});

test.each([[[]], [["-halt-on-error"]]])("nothing that a stand-in causes is shown, with the options %j", (options) => {
  const folder = project(
    document(`<: console.log("before"); const width = ${WIDTH}; console.log("width", width); :>
      <: if (width !== 200) { :>\\wrong <:= "a" + width.b :><: } :>
      <:= layout.counter("section") :>`),
  );
  const { status, stdout, stderr } = build(folder, options);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "before\nwidth 200\n" });
  expect(stdout.match(/^This is|^!|Output written/gm)).toEqual(["This is", "Output written"]);
  expect(folder.pdfText("doc.pdf")).toBe("0");
});

test("code that fails on a stand-in, or on an answer of the last build, gets the right one", () => {
  const body = (
    width,
  ) => `\\textbf{<:= { ${width}: "fits" }[${WIDTH}].trim() :>} <:= [0, 0, "two"][layout.ref("end").page].trim() :>
    \\newpage\\section{E}\\label{end}`;
  const folder = project(document(body(200)));
  expect(build(folder)).toMatchObject({ status: 0, stderr: "" });
  expect(build(folder.write(document(body(90), "\\textwidth=90pt")))).toMatchObject({ status: 0, stderr: "" });
  expect(folder.pdfText("doc.pdf")).toBe("fits two 1 E");
});

test("a true error of the code is shown once, and leaves the last PDF", () => {
  const folder = project(document(`<:= ${WIDTH} :>`));
  build(folder);
  const { status, stderr } = build(folder.write(document(`New <:= ${WIDTH} :>\n<:= misspelt :>`)));
  expect([status, ...stderr.match(/^\S+ ejstex: .*/gm)]).toEqual([
    1,
    "./doc.tex:4: ejstex: ReferenceError: misspelt is not defined",
  ]);
  expect(folder.pdfText("doc.pdf")).toBe("200");
});

test("a true error of TeX's is shown once, at its line, and stops TeX as the caller asked", () => {
  const folder = project(document(`<:= ${WIDTH} :>\n\\wrong\n\\alsowrong`));
  const { status, stdout } = build(folder, ["-halt-on-error", "-file-line-error"]);
  expect([status, ...stdout.match(/^.*Undefined.*/gm)]).toEqual([1, "./doc.tex:4: Undefined control sequence."]);
});

test.each([
  ['layout.length("linewidht")', "TeX has no length \\linewidht at this place"],
  ['layout.length("section")', "TeX has no length \\section at this place"],
  ['layout.counter("chapter")', 'TeX has no counter "chapter" at this place'],
  ['layout.macro("@gobble")', "TeX has no macro \\@gobble without arguments at this place"],
  ['layout.ref("nowhere")', 'the document has no label "nowhere"'],
  ['layout.length("a}b")', 'layout.length() needs a name, not "a}b"'],
  ['layout.measure(raw("{"))', "the braces of the TeX in layout.measure() do not match"],
  ["layout.measure(Math.random())", "layout.measure(…) is a new question in each of 5 runs"],
])("%s is an error at its line, and leaves no PDF", (call, message) => {
  const folder = project(document(`Text <: const a = 1;\n${call}; :>`));
  const { status, stderr } = build(folder);
  expect([status, stderr.split("\n")[0]]).toEqual([1, `./doc.tex:4: ejstex: ${message}`]);
  expect(folder.exists("doc.pdf")).toBe(false);
});

test("an answer that does not settle in five passes gets a warning", () => {
  const folder = project(document("a\n<: if (layout.ref('b').page === '1') { :>\\newpage<: } :> b\\label{b}"));
  const { status, stderr, passes } = build(folder);
  expect({ status, passes }).toEqual({ status: 0, passes: 5 });
  expect(stderr).toMatch(/^\.\/doc\.tex:4: ejstex: warning: layout\.ref\("b"\) has not settled after 5 runs/);
});

test.each([
  ["as this LaTeX makes it", ""],
  ["with the \\label of LaTeX 2025-06", "\\let\\label\\@gobble@with@sphack@om"],
  ["with any \\label, after the hook of LaTeX 2025-06", "\\UseHook{build/page/reset}\\let\\label\\relax"],
])("a question between pages is not answered by a paragraph in a running head %s", (_, setup) => {
  const preamble = `\\makeatletter\\providecommand\\@gobble@with@sphack@om[1]{\\relax}
    \\IfFormatAtLeastTF{2025-06-01}{}{\\NewHook{build/page/reset}}
    \\def\\ps@boxed{\\def\\@oddhead{${setup}\\parbox{9em}{Head}}}\\pagestyle{boxed}\\makeatother`;
  const folder = project(
    document("One\n\n<: const page = layout.page() :>\n\\leave On <:= page :>.", `${preamble}\\let\\leave\\clearpage`),
  );
  expect(build(folder)).toMatchObject({ status: 0, stderr: "" });
  expect(folder.pdfText("doc.pdf")).toBe("Head One Head On 2.");
});

test("a page that is asked for in a running head gets a warning", () => {
  const head =
    "\\pagestyle{myheadings}\\expandafter\\def\\csname @oddhead\\endcsname{\\head}\\newcommand\\keep[1]{\\def\\head{#1}}";
  const folder = project(document("\\keep{<:= layout.page() :>}a\\newpage b <:= layout.page() :>", head));
  expect(build(folder).stderr.match(/^\S+ ejstex: .*/gm)).toEqual([
    "./doc.tex:3: ejstex: warning: this place is printed on 2 pages, and layout.page() gives 2 on all of them",
  ]);
});

test.each([
  ["a length", "pt", "\\hspace{\\kept}"],
  ["a coordinate", "pt", "\\tikz\\draw (0,0) -- (\\kept,0);"],
  ["a file's name", ".tex", "\\InputIfFileExists{\\kept}{}{\\PackageError{test}{No \\kept}{}}"],
])("a command may keep an answer, and use it later as %s", (_, suffix, use) => {
  const body = `\\keep{<:= ${WIDTH} / 2 :>${suffix}}\n\nText\n\n${use} \\kept`;
  const folder = project({
    ...document(body, "\\usepackage{tikz}\\newcommand\\keep[1]{\\def\\kept{#1}}"),
    "100.tex": "",
  });
  expect(build(folder)).toMatchObject({ status: 0, stderr: "" });
  expect(folder.pdfText("doc.pdf")).toBe(`Text 100${suffix}`);
});

test("cached keeps nothing that rests on an answer", () => {
  const folder = project(document(`<:= cached("w", () => ${WIDTH}) :>`));
  expect(build(folder).stderr).toContain("nothing was cached, because the function asks `layout`");
  expect(folder.pdfText("doc.pdf")).toBe("200");
});

test("render and plain TeX say why there is no answer, and an author's own `layout` wins", () => {
  const folder = project({
    "doc.tex": "<:= layout.page() :>\\bye",
    "own.txt": "<: globalThis.layout = 7 :><:= layout :>",
  });
  expect(folder.ejstex(["render", "doc.tex"]).stderr).toMatch(/doc\.tex:1: .*there is no TeX to ask/);
  expect(folder.run(["pdftex", "doc"]).stderr).toContain("layout.page() needs LaTeX, and the engine is pdftex");
  expect(folder.ejstex(["render", "own.txt"]).stdout).toBe("7");
});

const asking = (prose, width = 100) => ({
  ...document(`${prose} <:= ${WIDTH} :> \\parbox{${width}pt}{<:= ${WIDTH} :>}\\include{part}`),
  "part.tex": "On <:= layout.page() :>\n",
});

test("latexmk converges, and then has nothing to do", () => {
  const folder = project(asking("One"));
  const runs = () =>
    folder.run(["latexmk", "-pdf", "-outdir=out", "doc"]).stdout.match(/^This is pdfTeX/gm)?.length ?? 0;
  expect(runs()).toBeLessThanOrEqual(2);
  expect(runs()).toBe(0);
  folder.write(asking("Two"));
  expect(runs()).toBe(1);
  expect(folder.pdfText("out/doc.pdf")).toBe("Two 200 100 On 2");
});

test("watch follows the answers", async () => {
  const { first, after, text } = await watching(asking("One"));
  expect([first.split("\n").length, text()]).toEqual([2, "One 200 100 On 2"]);
  await after({ "doc.tex": asking("Two")["doc.tex"] });
  expect(text()).toBe("Two 200 100 On 2");
  await after({ "doc.tex": asking("Two", 80)["doc.tex"] });
  expect(text()).toBe("Two 200 80 On 2");
});

test.each([
  ["after", '\\usepackage{color}\n<: const all = layout.length("textwidth") :>\n', true],
  ["among", '\n<: const all = layout.length("textwidth") :>\n\\usepackage{color}\n', false],
])("batch gives each row its own answers, with a question %s the packages", (_, preamble, usesFormat) => {
  const widths = [40, 50, 60, 70, 80, 90, 100, 110];
  const folder = project({
    ...document(`<:= all :> \\parbox{<:= row.width :>pt}{<:= ${WIDTH} :>}`, `\n${preamble}`),
    "rows.csv": `width\n${widths.join("\n")}\n`,
  });
  const args = ["batch", "doc.tex", "--data", "rows.csv", "--out", "out", "--jobs", "1"];
  const { status, stderr } = folder.ejstex(args, { env: { EJSTEX_DEBUG: "1" } });
  expect([status, stderr.includes("the preamble is now read from a format")]).toEqual([0, usesFormat]);
  expect(widths.map((_, row) => folder.pdfText(`out/doc-${row + 1}.pdf`))).toEqual(widths.map((one) => `200 ${one}`));
});

test("export writes the answers in, and nothing else", () => {
  const folder = project(asking("One"));
  expect(folder.ejstex(["export", "doc.tex", "--out", "plain"])).toMatchObject({ status: 0 });
  expect(folder.read("plain/doc.tex")).toBe(article("One 200 \\parbox{100pt}{100}\\include{part}", NARROW));
  expect(folder.read("plain/part.tex")).toBe("On 2\n");
});
