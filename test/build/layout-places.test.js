// A question changes nothing on the page, wherever it stands.
import { expect, test } from "vitest";
import { project } from "../support/project.js";
import { engines } from "../support/typeset.js";

const WIDTH = 'layout.length("linewidth")';
/** In the texts below, `«code→answer»` is a fragment in the template, and the answer in its twin. */
const ASKED = /«(.*?)→(.*?)»/g;
const asTemplate = (text) => text.replace(ASKED, (_, code, answer) => (answer ? `<:= ${code} :>` : `<: ${code} :>`));
const asTwin = (text) => text.replace(/^«[^»]*→»\n/gm, "").replace(ASKED, "$2");
const page = (answer) => `«layout.page()→${answer}»`;
/** Asks, and fails on another answer. */
const silent = (code, answer) => `«if (${code} !== ${answer}) throw Error("not " + ${answer})→»`;

const files = {
  "doc.tex": String.raw`\documentclass{article}
\usepackage{amsmath,booktabs,cite,graphicx,longtable,siunitx,tabularx,tikz,hyperref}
\setlength{\textwidth}{300pt}\setlength{\leftmargini}{25pt}\pagestyle{headings}
\newcommand\mybox[1]{\parbox{70pt}{#1}}\newcommand\gap[1]{\hspace{#1}}\newcommand\hide[1]{}
\newcommand\wide{«layout.length("textwidth")→300»}
\newcommand\myrow{\multicolumn{2}{c}{both}\\}
\begin{document}
\tableofcontents
\section{Heading «layout.counter("section")→1» in «layout.macro("f@size")→14.4» on ${page(1)}}\label{first}
A«(layout.page(), "V")→V»A of«(${WIDTH}, "f")→f»ice page~${page(1)}, \textit{f}«(layout.page(), ",")→,» \wide.
${silent("layout.page()", 1)}
See~${silent("layout.page()", 1)}\cite{none} and \nameref{first}, «layout.ref("last").number→2» on «layout.ref("last").page→2». {\small «layout.macro("f@size")→9»}

${silent("layout.page()", 1)}

\begin{minipage}[t]{«${WIDTH} / 3→100»pt}
${silent("layout.page()", 1)}
\rule{«${WIDTH}→100»pt}{2pt} «${WIDTH}→100» \MakeUppercase{a «${WIDTH}→100»}
\end{minipage}
\mybox{«${WIDTH}→70»} a\gap{«${WIDTH} / 10→30»pt}b\hide{«${WIDTH}→300»} \hskip «${WIDTH} / 30→10»pt plus 1pt c
\ifnum ${page(1)}>0 yes\fi\iffalse «${WIDTH}→300»\fi{} \verb|«${WIDTH}→300»| % «${WIDTH}→300»
\includegraphics[width=«${WIDTH} / 10→30»pt,draft]{example-image}
\begin{itemize}
${silent("layout.page()", 1)}
\item «${WIDTH}→275»
\end{itemize}
${silent("layout.page()", 1)}
\subsection{Formulas}
$x^«layout.counter("subsection")→1»_i + \frac{${page(1)}}{2}$ \tikz\draw (0,0) -- («${WIDTH} / 30→10»pt,1pt);
\begin{align} a &= ${page(1)} \\ b &= «layout.counter("section")→1» \end{align}
${silent("layout.page()", 1)}
\paragraph{After} \url{a%20b}
\begin{verbatim}
«${WIDTH}→300»
\end{verbatim}
\begin{tabular}{p{50pt}S}
${silent("layout.page()", 1)}
\toprule
«${WIDTH}→50» & «layout.counter("section")→1».25 \\
${silent("layout.page()", 1)}
\multicolumn{2}{l}{${page(1)}} \\[«layout.counter("section")→1»pt]
${silent("layout.page()", 1)}
\myrow
\bottomrule
${silent("layout.page()", 1)}
\end{tabular}
\begin{tabularx}{100pt}{@{}X@{}}«${WIDTH}→100»\end{tabularx}
\begin{figure}[b]\caption{Figure «layout.counter("figure")→1» on ${page(1)}}\end{figure}
\include{chapter}
\end{document}
«${WIDTH}→300»
`,
  "chapter.tex": String.raw`\section{Last}\label{last}
«layout.macro("thesection")→2» on ${page(2)}\footnote{«layout.macro("f@size")→8»}
«layout.measure(tex${"`"}\rule[-1pt]{12pt}{3pt}\stepcounter{section}${"`"}).width→12» \thesection
${silent("layout.page()", 2)}
`,
};

const each = (change) => Object.fromEntries(Object.entries(files).map(([name, text]) => [name, change(text)]));
const positions = (folder) => folder.bare(["pdftotext", "-bbox", "doc.pdf", "-"]).stdout.match(/<(page|word) .*/g);

test.each(engines)("under %s, each word stands where it does with the answers typed in", (engine) => {
  const [template, twin] = [project(each(asTemplate)), project(each(asTwin))];
  const command = [engine, "-interaction=nonstopmode", "doc"];
  expect(template.run(command)).toMatchObject({ status: 0, stderr: "" });
  for (let pass = 0; pass < 3; pass++) expect(twin.bare(command).status).toBe(0);
  expect(positions(template)).toEqual(positions(twin));
  for (const name of ["doc.toc", "doc.out"]) expect(template.read(name)).toBe(twin.read(name));
  expect(template.read("doc.log") + template.read("doc.aux")).not.toMatch(/ejstexAsk|xetsje|Token not allowed/);

  // What the first build has learnt of the macros is kept.
  expect(template.run(command, { env: { EJSTEX_DEBUG: "1" } }).stderr).not.toContain("TeX runs again");
});
