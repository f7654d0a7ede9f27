import fs from "node:fs";
import { expect, test } from "vitest";
import { article } from "../../support/project.js";
import { pythonProject } from "../../support/python.js";

const SETUP = "<: python`import matplotlib.pyplot as plt; print('Python ran')` :>";
const withGraphics = (body) => article(`${SETUP}\n${body}`, "\\usepackage{graphicx}");
const asset = (number) => `doc.etx.d/assets/python-figure-${number}.pdf`;

test("figures are as their calls left them, need no display, and have the same bytes from any build", () => {
  const p = pythonProject();
  const text = (last) => `${SETUP}<: python\`plt.rcParams["pdf.fonttype"] = 42; ax = plt.gca()\`;
    const figures = ["one", "two"].map((title) => python\`ax.set_title(\${title}); ax\`) :>
    <:= figures :>
    <:= python\`plt.figure(figsize=(6.4, 4.8)); plt.xlabel("three"); plt.gcf()\` :>
    <:= python\`plt.gca().xaxis.set_major_formatter(lambda x, _: "four"); plt.gca()\` :><: python\`${last}\` :>`;
  const build = (last, env) => {
    expect(p.render(text(last), { MPLBACKEND: "tkagg", ...env })).toMatchObject({ status: 0, stderr: "Python ran\n" });
    return [1, 2, 3, 4].map((number) => p.read(asset(number), "latin1"));
  };
  const first = build("1");
  const words = [1, 2, 3, 4].map((number) => [...new Set(p.pdfText(asset(number)).match(/[a-z]+/g))]);
  expect(words).toEqual([["one"], ["two"], ["three"], ["four"]]);
  expect(p.bare(["pdfinfo", asset(3)]).stdout).toContain("460.8 x 345.6 pts");
  expect(p.bare(["pdfimages", "-list", asset(1)]).stdout).not.toContain("image");
  expect(build("2")).toEqual(first);
  fs.rmSync(p.path("doc.etx.d"), { recursive: true });
  expect(build("2", { SOURCE_DATE_EPOCH: "1000000" })).toEqual(first);
  fs.rmSync(p.path("doc.etx.d/assets"), { recursive: true });
  expect([p.render(undefined, { MPLBACKEND: "tkagg" }).stderr, p.read(asset(4), "latin1")]).toEqual(["", first[3]]);
});

test("a script's plt.show() gives its figures, each on a line of its own, and starts a new one", () => {
  const draw = (word) => `plt.plot([1]); plt.title("${word}")`;
  const p = pythonProject({
    "script.py": `from pylab import *\n${draw("one")}; show()\n${draw("two")}; plt.show()\n`,
    "doc.tex": withGraphics(`<:= python\`import script\` :>
      <:= python\`${draw("three")}; plt.show(); plt.gcf()\` :>
      <:= python\`${draw("four")}; plt.gcf().show()\` :> <:= python\`${draw("unused")}; plt.show(); 5\` :>`),
  });
  expect(p.run(["pdflatex", "-interaction=batchmode", "doc"])).toMatchObject({ status: 0, stderr: "Python ran\n" });
  expect([1, 2, 3, 4].map((number) => p.pdfText(asset(number)).match(/[a-z]+/g))).toEqual([
    ["one"],
    ["two"],
    ["three"],
    ["four"],
  ]);
  expect(p.exists(asset(5))).toBe(false);
  expect(p.read("doc.log")).not.toContain("Overfull");
  expect(p.render(`${SETUP}<: python\`${draw("gone")}; plt.show()\` :><:= python\`plt.gcf()\` :>`).stderr).toContain(
    "./doc.tex:1: ejstex: Python gave an empty figure",
  );
});

test("figures fit a slide, and have no Type 3 font unless the code asks", () => {
  const grid = "figure = plt.subplots(1, 3, figsize=(15, 5))[0]; figure.subplots_adjust(left=0.02)";
  const frame = (word, code) =>
    `\\begin{frame}{Title}\n<:= python\`${code}; plt.xlabel("${word}"); plt.show()\` :>\n\\end{frame}`;
  const frames = [
    frame("unsized", "plt.plot([1])"),
    frame("wide", "plt.figure(figsize=(10, 2))"),
    frame("grid", `exec("${grid}", { "__name__": "seaborn.axisgrid", "plt": plt })`),
    frame("tall", "plt.rcParams['pdf.fonttype'] = 3; plt.figure(figsize=(3, 6))"),
  ];
  const doc = withGraphics(frames.join("\n")).replace("{article}", "[aspectratio=169]{beamer}");
  const p = pythonProject({ "doc.tex": doc });
  expect(p.run(["pdflatex", "-interaction=batchmode", "doc"])).toMatchObject({ status: 0, stderr: "Python ran\n" });
  expect(p.read("doc.log")).not.toContain("Overfull");
  expect(p.pdfText("doc.pdf")).toMatch(/unsized.*wide.*grid.*tall/);
  const hasType3 = (number) => p.bare(["pdffonts", asset(number)]).stdout.includes("Type 3");
  expect([1, 2, 3, 4].map(hasType3)).toEqual([false, false, false, true]);
  // A grid is drawn anew for its line, so that its text keeps the document's size.
  const widthOf = (number) => /Page size: +(\d+)/.exec(p.bare(["pdfinfo", asset(number)]).stdout)[1];
  expect(widthOf(3)).toBe(widthOf(1));
});

test("with the pgf backend, TeX sets the labels", () => {
  const p = pythonProject();
  const code = String.raw`import matplotlib; matplotlib.use("pgf"); import matplotlib.pyplot as plt
    plt.rcParams.update({"pgf.texsystem": "pdflatex", "pgf.rcfonts": False})
    plt.xlabel(r"\textbf{Mass}"); plt.xticks([]); plt.yticks([]); plt.gcf()`;
  expect(p.render(`<:= python\`${code}\` :>`).status).toBe(0);
  expect(p.pdfText(asset(1))).toBe("Mass");
});

test("an error after a figure shows without another run of Python or TeX", () => {
  const p = pythonProject({
    "doc.tex": withGraphics("<:= python`plt.gca()` :>\n<: python`open('runs', 'a').write('x'); 1 / 0` :>"),
  });
  expect(p.run(["pdflatex", "doc"]).stderr).toContain("./doc.tex:5: ejstex: ZeroDivisionError");
  expect(p.read("runs")).toBe("x");
});

test("a figure that cannot be copied is not printed after a change", () => {
  const { stderr } = pythonProject().render(`${SETUP}
    <: const figure = python\`ax = plt.gca(); ax.xaxis.set_major_formatter(lambda x, _: "x"); ax\`;
    python\`ax.set_title("later")\` :>
    <:= figure :>`);
  expect(stderr).toContain("./doc.tex:4: ejstex: this figure was changed between the call that gave it and this line");
});

test("a legend beside the axes is not cut off, and latex gets a file that dvips can read", () => {
  const figure =
    "<:= python`plt.plot([1], label='outside'); plt.gcf().legend(loc='center left', bbox_to_anchor=(1.1, 0.5)); plt.gcf()` :>";
  const p = pythonProject({ "doc.tex": withGraphics(figure) });
  expect(p.run(["pdflatex", "-interaction=batchmode", "doc"]).status).toBe(0);
  expect(p.pdfText(asset(1))).toContain("outside");
  expect(p.read("doc.log")).not.toContain("Overfull");
  expect(p.run(["latex", "-interaction=batchmode", "doc"]).status).toBe(0);
  expect(p.read("doc.log")).toContain("python-figure-1.eps");
});

test.each([
  ["pdflatex", "", 1],
  ["lualatex", "ax.figure.align_labels([ax, ax.twinx()]); ", 1],
  ["xelatex", "ax.xaxis.set_major_formatter(lambda x, _: x); ", 2],
])("under %s, a figure has the line's width and the font's size: %j", (engine, extra, runs) => {
  const figure = (word) => `<:= python\`print('${word}'); ax = plt.gca(); ${extra}ax.set_xlabel('${word}'); ax\` :>`;
  const body = String.raw`${figure("wide")}\par\noindent
    \begin{minipage}{150pt}\footnotesize ${figure("narrow")}\end{minipage}`;
  const p = pythonProject({ "doc.tex": withGraphics(body).replace("{article}", "[12pt]{article}") });
  const build = () => {
    const { status, stderr } = p.run([engine, "-interaction=batchmode", "doc"]);
    expect([status, p.read("doc.log").includes("Overfull")]).toEqual([0, false]);
    return stderr;
  };
  expect(build()).toBe("Python ran\nwide\nnarrow\n".repeat(runs));
  // Each is drawn with 10 pt text, and scaled to its line.
  const widthOf = (number) => Number(/Page size: +([\d.]+)/.exec(p.bare(["pdfinfo", asset(number)]).stdout)[1]);
  expect((10 * 390 * 72) / 72.27 / widthOf(1)).toBeCloseTo(12, 1);
  expect((10 * 150 * 72) / 72.27 / widthOf(2)).toBeCloseTo(10, 1);
  expect(p.pdfText("doc.pdf")).toMatch(/wide.*narrow/);
  p.write({ "doc.tex": p.read("doc.tex").replace(SETUP, `Prose.\n\n${SETUP}`) });
  expect(build()).toBe("");
});
