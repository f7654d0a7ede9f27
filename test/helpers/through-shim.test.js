// @module-tag system
import fs from "node:fs";
import { expect, test } from "vitest";
import { article, project } from "../support/project.js";

const pdflatex = (p, ...args) => p.run(["pdflatex", "-interaction=nonstopmode", ...args, "doc"]);

test("inserting a loaded string with special characters as TeX warns once, with the line", () => {
  const body = [
    '<: for (const row of load("shares.csv")) { :>',
    "<:== row.share :> <:= row.name :> <:= raw(row.formula) :>",
    "<:= row.share :>",
    "<: } :>",
  ];
  const p = project({
    "shares.csv": "name,share,formula\nNorth,5% up,$x$\nSouth,7% down,$y$\n",
    "doc.tex": article(body.join("\n")),
  });
  const { status, stderr } = pdflatex(p);
  expect(status).toBe(0);
  expect(stderr.match(/doc\.tex:\d+/g)).toEqual(["doc.tex:5"]);
  expect(stderr).toContain("<:==");
});

test("a cache hit still records the files behind it, and a change to one is no hit", () => {
  const code = `cached("n", () => {
    console.log("computing");
    return load("a.json").n + Number(require("node:fs").readFileSync("b.txt", "utf8"));
  })`;
  const p = project({ "a.json": '{ "n": 40 }', "b.txt": "2", "doc.tex": article(`Sum <:= ${code} :>.`) });
  const build = () => {
    const { status, stderr } = pdflatex(p, "-recorder");
    expect(status).toBe(0);
    for (const name of ["a.json", "b.txt"]) expect(p.read("doc.fls")).toMatch(new RegExp(`^INPUT (.*/)?${name}$`, "m"));
    return [stderr.trim(), p.pdfText("doc.pdf")];
  };
  expect(build()).toEqual(["computing", "Sum 42. 1"]);
  expect(build()).toEqual(["", "Sum 42. 1"]);
  p.write({ "b.txt": "3" });
  expect(build()).toEqual(["computing", "Sum 43. 1"]);
});

test.each([".", "out"])("TeX reads an asset, and never as a template, with its output in %s", (folder) => {
  const body = String.raw`\input{<:= asset("my note_1.tex", "Made $<" + ":= x :" + ">$ here.") :>}`;
  const p = project({ "doc.tex": article(body, "\\usepackage{lmodern}"), "out/keep": "" });
  expect(pdflatex(p, `-output-directory=${folder}`)).toMatchObject({ status: 0, stderr: "" });
  expect(p.pdfText(`${folder}/doc.pdf`)).toBe("Made <:= x :> here. 1");
});

test("tables and plots work where an environment's body is collected first", () => {
  const [table, plot] = ['<:= table([{ a: "cell", b: 1 }]) :>', '<:= plot([[0, 0], [1, 1]], { caption: "Rise" }) :>'];
  const body = `\\begin{frame}{One}\n${table}\n\\begin{align*}x &= ${table}\\end{align*}\n\\end{frame}
    \\begin{frame}{Two}\n${plot}\n\\end{frame}`;
  const p = project({ "doc.tex": article(body, "\\usepackage{booktabs,pgfplots}").replace("article", "beamer") });
  expect(p.run(["pdflatex", "-interaction=nonstopmode", "doc"])).toMatchObject({ status: 0, stderr: "" });
  expect(p.pdfText("doc.pdf")).toMatch(/^One a b cell 1 .*cell 1 Two .*Rise/);
});

test("a chapter that loads a file from beside the main file is told the path", () => {
  const p = project({ "doc.tex": article("\\input{ch/a}"), "ch/a.tex": '<:= load("s.json") :>', "s.json": "1" });
  expect(p.run(["pdflatex", "doc"]).stderr).toContain('Write "../s.json".');
});

test("a cached function writes its asset again once that is gone", () => {
  const p = project({ "doc.tex": '<:= cached("note", () => asset("note.txt", "text")) :>' });
  p.ejstex(["render", "doc.tex"]);
  fs.rmSync(p.path("doc.etx.d/assets"), { recursive: true });
  expect(p.ejstex(["render", "doc.tex"]).stdout).toBe("doc.etx.d/assets/note.txt");
  expect(p.read("doc.etx.d/assets/note.txt")).toBe("text");
});
