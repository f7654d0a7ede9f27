// The engine `latex`, whose PDF comes from dvips and Ghostscript.
import { expect, test } from "vitest";
import { ejstex } from "../support/library.js";
import { article, project } from "../support/project.js";
import { watching } from "../support/watching.js";

const figure = (word) =>
  `%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 50 20\n/Helvetica findfont 9 scalefont setfont 0 0 moveto (${word}) show\n`;
/** TeX does not open a figure that only a \special names. */
const FIGURE = "\\par\\vspace{2cm}\\special{psfile=fig.eps}";
const LATEX = ["--engine", "latex"];
const batch = (folder) => folder.ejstex(["batch", "doc.tex", "--data", "rows.csv", "--out", "out", ...LATEX]);

test("a PSTricks document is exported with all that dvips reads, and gives the pages that latexmk gives", () => {
  const body = `<:= num(1234.5) :> owls \\begin{pspicture}(2,1)\\psline(0,0)(2,1)\\end{pspicture}${FIGURE}`;
  const folder = project({ "doc.tex": article(body, "\\usepackage{pstricks}"), "fig.eps": figure("Drawn") });
  expect(folder.ejstex(["export", "doc.tex", "--out", "out"]).stderr).toContain("choose the engine latex");
  expect(folder.ejstex(["export", "doc.tex", "--out", "out", ...LATEX])).toMatchObject({ status: 0, stderr: "" });
  expect(folder.list()).toEqual(["doc.tex", "fig.eps", "out", "out/doc.tex", "out/fig.eps"]);
  folder.run(["latexmk", "-pdfps", "doc"]);
  folder.bare(["latexmk", "-pdfps", "-cd", "out/doc.tex"]);
  expect(folder.pdfText("out/doc.pdf")).toBe(folder.pdfText("doc.pdf"));
  expect(folder.pdfText("doc.pdf")).toMatch(/owls.*Drawn/);
});

test("sync brings an edit back", () => {
  const folder = project({
    "doc.tex": article(`We counted <:= 6 * 7 :> owls today.${FIGURE}`),
    "fig.eps": figure("A"),
  });
  const sync = () => folder.ejstex(["sync", "doc.tex", "../shared", ...LATEX]).status;
  expect([sync(), folder.exists("../shared/fig.eps")]).toEqual([0, true]);
  folder.write({ "../shared/doc.tex": folder.read("../shared/doc.tex").replace("today", "at dusk") });
  expect([sync(), folder.read("doc.tex")]).toEqual([0, expect.stringContaining("<:= 6 * 7 :> owls at dusk.")]);
});

test("watch follows the text and the figures, and keeps the last PDF when Ghostscript fails", async () => {
  const doc = (word) => article(`${word} <:= 6 * 7 :>${FIGURE}`);
  const { folder, after, afterPause, text } = await watching(
    { "doc.tex": doc("Owls"), "fig.eps": figure("One") },
    LATEX,
  );
  expect(text()).toMatch(/Owls 42.*One/);
  expect(folder.read("doc.pdf", "latin1")).not.toContain(".dvi");
  await afterPause({ "doc.tex": doc("Larks") });
  expect(text()).toMatch(/Larks 42.*One/);
  await after({ "fig.eps": figure("Two") });
  expect(await after({ "fig.eps": `${figure("Bad")}nonsense\n` })).toMatch(
    /ps2pdf failed:\s+Error: \/undefined in nonsense/,
  );
  expect(text()).toMatch(/Larks 42.*Two/);
  await after({ "fig.eps": figure("Three") });
  expect(text()).toMatch(/Larks 42.*Three/);
});

test("batch finds a figure that the row has written, and a special runs no command and writes no file", () => {
  const folder = project({ "rows.csv": "id\n7\n", "config.pdf": "z0\nE touch ran\n", "notes.txt": "mine" });
  const written = `\\begin{filecontents*}{fig.eps}\n${figure("Row<:= row.id :>")}\\end{filecontents*}\n`;
  folder.write({ "doc.tex": written + article(`a${FIGURE}\\special{nonsense}`) });
  expect(batch(folder)).toMatchObject({ status: 0, stderr: expect.stringMatching(/warning: .*dvips: .*nonsense/) });
  expect(folder.pdfText("out/doc-1.pdf")).toContain("Row7");
  folder.write({ "doc.tex": article('a\\special{psfile="`touch ran"}') });
  expect(batch(folder)).toMatchObject({ status: 1, stderr: expect.stringMatching(/dvips failed:\s+.*touch ran/) });
  expect(folder.exists("ran")).toBe(false);
  folder.write({ "doc.tex": article(`a\\special{ps: (${folder.path("notes.txt")}) (w) file closefile}`) });
  expect(batch(folder)).toMatchObject({ status: 1, stderr: expect.stringContaining("/invalidfileaccess") });
  expect(folder.read("notes.txt")).toBe("mine");
});

test("the library gives the DVI file, and runs no dvips", async () => {
  const folder = project({ "doc.tex": article("a") });
  expect(await ejstex.build(folder.path("doc.tex"), { engine: "latex" })).toBe(folder.path("doc.dvi"));
  expect(folder.exists("doc.pdf")).toBe(false);
});
