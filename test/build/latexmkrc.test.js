// What a whole build says of a latexmkrc, which it does not run.
import { expect, test } from "vitest";
import { latexmkrcHint } from "../../src/build/latexmkrc.ts";
import { planUnattended } from "../../src/build/unattended.ts";
import { reporterFor } from "../../src/document/settings.ts";
import { article, project } from "../support/project.js";

const GENERAL = "If the build needs it, use --engine, --shell-escape or TEXINPUTS in its place.";

test.each([
  ["$pdf_mode = 1;\r\n$pdf_mode=5; # $pdf_mode = 4;\r\n", "In its place, add --engine xelatex."],
  ["$pdf_mode = 2;", "In its place, add --engine latex."],
  ['$pdflatex = "lualatex --shell-escape %O %S";', "add --engine lualatex; add --shell-escape if you trust"],
  ["ensure_path( 'BSTINPUTS', './a//', \"b\" );", 'In its place, set BSTINPUTS="./a//:b:".'],
  ["ensure_path('BSTINPUTS', '$(id)');", "In its place, set BSTINPUTS."],
  ["$ENV{'TTFONTS'} = './fonts//:' . $ENV{'TTFONTS'};", "In its place, set TTFONTS."],
  ["add_cus_dep('svg', 'pdf', 0, 'draw');", "run latexmk once for the files that its rules make"],
  ["$pdf_mode = 3; $latex = 'platex -no-shell-escape';", GENERAL],
  ["$pdf_mode = 1; $ENV{PATH} .= ':bin'; add_cus_dep('glo', 'gls', 0, 'sort');", GENERAL],
])("the remedy for %j", (latexmkrc, remedy) => {
  const folder = project({ "doc.tex": article("a"), latexmkrc });
  const caller = { cwd: folder.path("."), env: folder.env, reporter: reporterFor({}) };
  expect(latexmkrcHint(planUnattended("doc.tex", "pdflatex", [], caller))).toContain(remedy);
});

test("a failed export names the variable to set, and a tool's command gets a warning until it is replaced", () => {
  const folder = project({
    "doc.tex": article("<:= 1 :>\\index{a}\\printindex", "\\usepackage{house,makeidx}\\makeindex"),
    "styles/house.sty": "",
    ".latexmkrc":
      "ensure_path('TEXINPUTS', './styles//');\n$makeindex = 'makeindex -s a.ist %S';\nsystem 'touch ran';\n",
  });
  const run = (out, env) => folder.ejstex(["export", "doc.tex", "--out", out], { env });
  expect(run("a")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(
      '.latexmkrc is Perl, and ejstex does not run it. In its place, set TEXINPUTS="./styles//:".',
    ),
  });
  const env = { TEXINPUTS: "./styles//:" };
  expect(run("b", env)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^\.\/\.latexmkrc:2: .*-s a\.ist.*\n.*\.mst/),
  });
  folder.write({ "doc.mst": "" });
  expect(run("c", env)).toMatchObject({ status: 0, stderr: "" });
  expect(folder.exists("ran")).toBe(false);
});
