// @module-tag system
// Generated tables, plots and numbers must work wherever typed ones do, and print the same.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { expect, test } from "vitest";
import { project } from "../support/project.js";

const r = String.raw;
const ROWS = '[{ soil: "Sand & silt", height: -6.5 }, { soil: "Clay", height: 1207.25 }]';
const TABULAR = r`\begin{tabular}{@{}lr@{}}
\toprule soil & height \\ \midrule Sand \& silt & $-$6.50 \\ Clay & 1207.25 \\ \bottomrule
\end{tabular}`;

/** Each part of a document: as a template, and as typed. */
const PARTS = {
  numbers: [
    r`We took <:= num(6933) :> at <:= num(-0.27) :>, or $<:= num(3.7e-9) :>$, of <:== "α" :>.`,
    r`We took 6,933 at $-$0.27, or $3.7\times10^{-9}$, of $\alpha$.`,
  ],
  tabular: [`<:= table(${ROWS}) :>`, TABULAR],
  long: [
    `<:= table([{ n: "one" }], { long: true }) :>`,
    r`\begin{longtable}{@{}r@{}}\toprule n \\ \midrule\endhead one \\ \bottomrule\end{longtable}\addtocounter{table}{-1}`,
  ],
  float: [
    `Before <:= table(${ROWS}, { caption: "Heights" }) :> after.`,
    `Before\n\\begin{table}PLACEMENT\n\\centering\\caption{Heights}\\smallskip\n${TABULAR}\n\\end{table}\nafter.`,
  ],
  threeparttable: [`<:= table(${ROWS}) :>`, TABULAR].map(
    (table) => r`\begin{threeparttable}${table}\begin{tablenotes}\item[a] Dry.\end{tablenotes}\end{threeparttable}`,
  ),
  soul: [r`\ul{from <:= num(-1234.5) :> up}`, r`\ul{from $-$1,234.5 up}`],
  tabularray: ["<:= num(-1234.5) :>", "$-$1,234.5"].map((cell) => r`\begin{tblr}{lr} a & ${cell} \end{tblr}`),
  plot: [
    '<:= plot([[1, 1], [2, 2]], { xlabel: "Dose" }) :>',
    r`\begin{tikzpicture}\begin{axis}[xlabel={Dose}]\addplot coordinates {(1,1) (2,2)};\end{axis}\end{tikzpicture}`,
  ],
};
const CARRY = '<:= table(range(1, 91).map((n) => ({ item: "row " + n, cost: 1 })), { carry: true }) :>';

/** `carry` is false where a typed longtable fails too: in two columns, or in a frame. */
const SETTINGS = [
  { start: r`\documentclass{article}`, packages: ["threeparttable", "soul", "tabularray"] },
  { start: r`\documentclass{report}\usepackage[turkish]{babel}`, typedPlot: r`\shorthandoff{=}` },
  { start: r`\documentclass{book}\usepackage[T1]{fontenc}\usepackage{lmodern}\usepackage[french]{babel}` },
  { start: r`\documentclass{scrartcl}\usepackage[ngerman]{babel}` },
  { start: r`\documentclass{memoir}\usepackage[spanish]{babel}` },
  { start: r`\documentclass{beamer}`, carry: false, isFramed: true },
  { start: r`\documentclass[aps,preprint]{revtex4-2}`, carry: "refused" },
  { start: r`\documentclass{aastex631}`, carry: "refused" },
  { start: r`\documentclass{elsarticle}` },
  { start: r`\documentclass{article}\usepackage{endfloat}` },
  { start: r`\documentclass[onecolumn]{IEEEtran}` },
  { start: r`\documentclass[nonacm]{acmart}\def\shorttitle{T}` },
  { start: r`\documentclass{llncs}` },
  { start: r`\documentclass{mnras}`, carry: false, placement: "" },
  { start: r`\documentclass[man]{apa7}\shorttitle{T}` },
];
// Older LaTeX cannot tag tables. `npm run test:current-tex` has one that can.
const tagging = spawnSync("kpsewhich", ["latex-lab-testphase-table.sty"], { encoding: "utf8" }).stdout?.trim();
if (tagging && fs.readFileSync(tagging, "utf8").includes("longtable"))
  SETTINGS.push({ start: r`\DocumentMetadata{testphase={phase-III,table,firstaid},lang=en}\documentclass{article}` });

test.each(SETTINGS)(
  "$start",
  ({ start, packages = [], carry = true, isFramed, placement = "[htbp]", typedPlot = "" }) => {
    const names = ["numbers", "tabular", ...(carry === true ? ["long"] : []), "float", ...packages];
    const page = (text) => (isFramed ? `\\begin{frame}\n${text}\n\\end{frame}` : `${text}\n\\clearpage`);
    const documentOf = (...pages) =>
      `${start}\n\\usepackage{${["booktabs", "longtable", "pgfplots", ...packages]}}\n\\begin{document}\n${pages.map(page).join("\n")}\n\\end{document}\n`;
    const [generated, typed] = [0, 1].map((side) => names.map((name) => PARTS[name][side]).join("\n\n"));
    const folder = project({
      "made.tex": documentOf(generated, PARTS.plot[0], ...(carry === true ? [CARRY] : [])),
      "typed.tex": documentOf(typed.replace("PLACEMENT", placement), typedPlot + PARTS.plot[1]),
    });
    const pagesOf = (name, { status, stdout, stderr }) => {
      expect([name, status, stdout.match(/^! .*/gm), stderr]).toEqual([name, 0, null, ""]);
      expect(folder.read(`${name}.log`)).not.toMatch(/Relation is not allowed/);
      return folder.bare(["pdftotext", "-layout", `${name}.pdf`, "-"]).stdout.split("\f");
    };
    const made = pagesOf("made", folder.run(["pdflatex", "-interaction=nonstopmode", "made.tex"]));
    const twin = pagesOf("typed", folder.bare(["pdflatex", "-interaction=nonstopmode", "typed.tex"]));

    // A page's number depends on the running sums before it.
    const tablesIn = (pages) =>
      pages
        .filter((text) => /Clay/.test(text))
        .map((text) => text.replace(/^ *(T +)?\d+ *$/gm, "").replace(/\s+/g, " "));
    expect(tablesIn(twin).join()).toMatch(/H ?eights/i);
    expect(tablesIn(made)).toEqual(tablesIn(twin));
    expect([made.join(), twin.join()]).toEqual([expect.stringContaining("Dose"), expect.stringContaining("Dose")]);

    if (carry === "refused") {
      const { stderr } = folder.write({ "made.tex": documentOf(CARRY) }).run(["pdflatex", "made.tex"]);
      expect(stderr).toMatch(/made\.tex:4: .*cannot carry sums/);
    } else if (carry) {
      const pages = made.filter((text) => /row \d/.test(text));
      const ends = pages.slice(0, -1).map((text) => [...text.matchAll(/row (\d+)/g)].at(-1)[1]);
      const sums = (label) => pages.flatMap((text) => new RegExp(`${label} forward +(\\d+)`).exec(text)?.[1] ?? []);
      expect(ends.length).toBeGreaterThan(0);
      expect([sums("Carried"), sums("Brought")]).toEqual([ends, ends]);
    }
  },
);

test("latexdiff marks a changed cell, and pandoc keeps every cell, heading and note", () => {
  const options =
    '{ groupBy: "site", spans: { Size: ["height"] }, notes: "Measured in the dry season.", caption: "Heights" }';
  const source = (height) => r`\documentclass{article}\usepackage{booktabs}
\begin{document}
<:= table([{ site: "North", soil: "Sand", height: 6.25 }, { site: "South", soil: "Clay", height: ${height} }], ${options}) :>
<:= table([{ soil: "Peat" }], { long: true, notes: ["Wet.", "Cold."] }) :>
<:= table([{ soil: "Loam", depth: ${height + 10} }], { fit: true }) :>
\end{document}`;
  const folder = project({ "old.tex": source(7.25), "new.tex": source(9.75) });
  for (const name of ["old", "new"])
    folder.write({ [`${name}-plain.tex`]: folder.ejstex(["render", `${name}.tex`]).stdout });
  expect(folder.bare(["latexdiff", "old-plain.tex", "new-plain.tex"]).stdout).toMatch(
    /DIFdelFL\{7\.25.*DIFaddFL\{9\.75.*Loam & .*DIFdel\{17\.25.*DIFadd\{19\.75/s,
  );
  const { stdout } = folder.bare(["pandoc", "new-plain.tex", "-t", "plain"]);
  expect(stdout.replace(/\s+/g, " ")).toMatch(
    /Size .*North Sand 6\.25 South Clay 9\.75 Measured in the dry season.*Heights.*Peat Wet\. Cold\..*Loam 19\.75/,
  );
});
