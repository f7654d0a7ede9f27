import fs from "node:fs";
import { expect, test } from "vitest";
import { commentEdits } from "../../src/jobs/export/comments.ts";
import { edited } from "../../src/jobs/export/edits.ts";
import { figureNames } from "../../src/jobs/export/figure-names.ts";
import { digestOfPages } from "../../src/jobs/export/pages.ts";
import { TexLexer } from "../../src/tex/syntax/lexer.ts";
import { article, project } from "../support/project.js";
import { pythonProject } from "../support/python.js";

const raw = String.raw;

/** Exports, and gives the names that the command lists and its warnings. */
function exported(folder, flags = [], options = {}) {
  fs.rmSync(folder.path("../tree"), { recursive: true, force: true });
  const { status, stdout, stderr } = folder.ejstex(["export", "doc.tex", "--out", "../tree", ...flags], options);
  expect(status, stderr).toBe(0);
  return { files: stdout.trim().replaceAll("../tree/", "").split("\n"), stderr, text: folder.read("../tree/doc.tex") };
}

function figure(word) {
  const folder = project({ "f.tex": raw`\nopagenumbers\pdfpagewidth2in\pdfpageheight1.2in ${word}\bye` });
  folder.bare(["pdftex", "f"]);
  return folder.read("f.pdf", null);
}

test.each([
  ["a\n% b\n  % c\nd", "a\nd"],
  ["a % b\r\n% c\r\n\r\nd", "a\r\n\r\nd"],
  ["a% b\nc%\nd\\ % e", "a%\nc%\nd\\ %"],
  ["5\\% b \\\\% c", "5\\% b \\\\%"],
  ["%&latex\n% !TeX program = xelatex\n% !TeX root = a\n", "%&latex\n% !TeX program = xelatex\n"],
  [raw`\verb|% a| \url{b%20c} \href{d%20e}{f} % g`, raw`\verb|% a| \url{b%20c} \href{d%20e}{f}`],
  ["\\begin{lstlisting}\n% a\n\\end{lstlisting} % b", "\\begin{lstlisting}\n% a\n\\end{lstlisting}"],
  ["a\n\\begin{comment}\nb\n\\end{comment}\nc", "a\nc"],
  ["a\n\\iffalse\nb \\ifx ab\\fi % \\fi\n\\fi % d\nc", "a\nc"],
  ["\\iffalse a\n\\else b\\fi", "\\iffalse\\else b\\fi"],
  [raw`\def\a{\iffalse{\fi}}`, raw`\def\a{\iffalse{\fi}}`],
  ["a\n\\end{document}\nb % c\n", "a\n\\end{document}\n"],
  ["a\\endinput b\nc", "a\\endinput b\n"],
])("without its comments, %j is %j", (text, expected) => {
  expect(edited("a.tex", text, commentEdits(text, new TexLexer().push(text)), () => 0)).toBe(expected);
});

test("figures take the labels of their own floats", () => {
  const picture = (number) => raw`\includegraphics[width=1cm]{doc.etx.d/assets/python-figure-${number}.pdf}`;
  const text = raw`${picture(1)} \section{A}\label{sec}
    \begin{figure}\begin{center}${picture(2)}${picture(3)}\end{center}% \label{old}
    \label{fig:both}\end{figure}
    \begin{figure*}\begin{subfigure}{1cm}${picture(4)}\label{../left}\end{subfigure}
    \begin{minipage}{1cm}${picture(5)}\end{minipage}\label{taken}\end{figure*}
    \begin{figure}\label{above}${picture(6)}\label{second}${picture(7)}\end{figure}`;
  const assets = [1, 2, 3, 4, 5, 6, 7].map((number) => `python-figure-${number}.pdf`);
  const names = figureNames([text], [...assets, "Taken.pdf"]);
  expect(assets.map((asset) => names.get(asset)?.slice(0, -4))).toEqual([
    ...[undefined, "fig-both", "fig-both-2", "left", "taken-2", "above", "second"],
  ]);
});

test("two PDF files are the same whatever their figures are called, but not with another word or address", () => {
  const folder = project({ "a.pdf": figure("drawn") });
  folder.write({ "longer name.pdf": folder.read("a.pdf", null) });
  const digest = (name, word, address, landing) => {
    const link = raw`\pdfstartlink user{/Subtype/Link/A<</S/URI/URI(${address})>>}${word}\pdfendlink`;
    const target = raw`\immediate\pdfobj{[/XYZ ${landing} 0 null]}`;
    folder.write({ "doc.tex": raw`\pdfximage{${name}}\leavevmode\pdfrefximage\pdflastximage ${link}${target}\bye` });
    expect(folder.bare(["pdftex", "-interaction=nonstopmode", "doc"]).status).toBe(0);
    return digestOfPages(folder.read("doc.pdf", null));
  };
  const first = digest("a.pdf", "no", "a", "65.264");
  expect(digest("longer name.pdf", "no", "a", "65.24")).toBe(first);
  expect([digest("a.pdf", "on", "a", "65.264"), digest("a.pdf", "no", "b", "65.264")]).not.toContain(first);
});

test("a flat copy without comments is one source, with the author's pages", () => {
  const preamble = raw`\usepackage{graphicx,import,listings,url,styles/mine}\def\dir{plots}\graphicspath{{more/}}`;
  const body = raw`% secret
\include{parts/one}
There are \input{parts/count} owls. % secret
\import{deep/}{two}

\includegraphics{plots/a}\par\includegraphics{\dir/doc.pdf}\par\includegraphics{b}

\lstinputlisting{code/fit.m} \cite{k}
\bibliographystyle{plain}\bibliography{lists/refs}`;
  const folder = project({
    "doc.tex": `${article(body, preamble)}secret`,
    "parts/one.tex": "\\section{One}\r\n\\begin{code}\r\n% listed\r\n\\end{code}\r\n\\endinput\r\nsecret",
    "parts/count.tex": "<:= 6 * 7 :>% secret",
    "deep/two.tex": raw`\par\includegraphics{a}\par\url{a%20b} \input{three}`,
    "deep/three.tex": "Três",
    "deep/a.pdf": figure("deep"),
    "plots/a.pdf": figure("near"),
    "plots/doc.pdf": figure("namesake"),
    "more/b.pdf": figure("searched"),
    "code/fit.m": "% a comment of MATLAB's\n",
    "styles/mine.sty": "% licence\n\\lstnewenvironment{code}{}{}",
    "lists/refs.bib": "@misc{k, title={Sample Title}, author={Sample Author}, year=2000}",
  });
  const { files, stderr, text } = exported(folder, ["--flatten", "--for", "arxiv"]);
  expect(stderr).toBe("");
  expect(files).toEqual(["doc.tex", "a.pdf", "b.pdf", "fit.m", "mine.sty", "plots-a.pdf", "plots-doc.pdf"]);
  expect(folder.list("../tree")).toEqual(files.toSorted());
  expect(text).not.toMatch(/secret|\\input\b|\\include\b/);
  expect(folder.read("../tree/mine.sty")).toContain("% licence");
  for (let run = 0; run < 2; run++) folder.bare(["pdflatex", "-interaction=nonstopmode", "doc"], { cwd: "../tree" });
  expect(folder.pdfText("../tree/doc.pdf")).toMatch(
    /One % listed .*There are 42 owls\..*deep.*a%20b Tr\S+s near.*namesake.*searched.*% a comment.*\[1\] Sample Author/,
  );
});

test("what the pages need stays, with a warning, and the rest goes", () => {
  const body = raw`% secret
{\catcode37=12 100% sure
}\part{a} \texttt{sub/b.tex} \input{sub/b}`;
  const folder = project({
    "doc.tex": article(body, raw`\renewcommand\part[1]{\input{sub/#1}}`),
    "sub/a.tex": "A",
    "sub/b.tex": "B",
  });
  const { files, stderr, text } = exported(folder, ["--flatten", "--strip-comments"]);
  expect(files).toEqual(["doc.tex", "a.tex"]);
  expect(text).toContain("\\begin{document}\n{\\catcode37=12 100% sure\n}\\part{a} \\texttt{sub/b.tex}\nB\n");
  expect(stderr).toMatch(/a\.tex stays a file of its own.*doc\.tex keeps what looks like a comment.*"sure"/s);
});

test("a document whose pages vary is stripped all the same, with a warning", () => {
  const { stderr, text } = exported(
    project({ "doc.tex": article(raw`\pdfuniformdeviate 999999999 \space\the\pdfelapsedtime % secret`) }),
    ["--strip-comments"],
  );
  expect(text).not.toContain("secret");
  expect(stderr).toMatch(/every build gives another PDF/);
});

test("each breach of arXiv's rules is named, with its remedy", () => {
  const body = raw`\include{parts/one} \input{"my notes"} \input{.hidden/a} \includegraphics{plot} \input|"echo hello"`;
  const folder = project({
    "doc.tex": article(body, raw`\pdfoutput=1 \usepackage{graphicx,xr}\date{\today}`),
    "parts/one.tex": "One",
    "my notes.tex": "Notes",
    ".hidden/a.tex": "Hidden",
    "plot.eps": "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 9 9\n0 0 9 9 rectfill\n",
  });
  folder.write({ "plot-eps-converted-to.pdf": figure("plot") });
  const { stderr } = exported(folder, ["--for", "arxiv", "--shell-escape"]);
  for (const pattern of [
    /doc\.tex: arXiv allows no shell escape.*\n.*as files/,
    /parts\/one\.aux: arXiv .*top folder\n.*--flatten/,
    /my notes\.tex: arXiv allows only.*\n.*Rename/,
    /\.hidden\/a\.tex: arXiv deletes hidden/,
    /arXiv converts no EPS figure\n.*epstopdf on plot\.eps/,
    /\\today.*\n.*date out/,
    /\\pdfoutput/,
    /xr\.sty: arXiv/,
  ])
    expect(stderr).toMatch(pattern);
});

test.each(["xelatex", "lualatex"])("under %s the project's fonts come along, used or not", (engine) => {
  const preamble = raw`\usepackage[quiet]{fontspec}\setmainfont{House}[Path=fonts/]
    \newfontfamily\other{Ot}[Path=../far/,Extension=.otf,UprightFont=*her,BoldFont=*Bold]\setmonofont{DejaVu Sans Mono}`;
  const folder = project({ "doc.tex": article(raw`We counted <:= 6 * 7 :> {\other owls}.`, preamble) });
  const font = fs.readFileSync(folder.bare(["kpsewhich", "lmsans10-regular.otf"]).stdout.trim());
  folder.write({
    "fonts/House.otf": font,
    "fonts/Unused.otf": font,
    "../far/Other.otf": font,
    "../far/OtBold.otf": font,
  });
  const cache = folder.path("../cache");
  fs.mkdirSync(cache);
  const env = { TEXMFVAR: cache, TEXMFCACHE: cache };
  const { files, stderr } = exported(folder, ["--engine", engine, "--flatten", "--for", "arxiv"], { env });
  expect(files).toEqual(["doc.tex", "House.otf", "OtBold.otf", "Other.otf"]);
  expect(stderr).toMatch(
    engine === "lualatex" ? /arXiv has no lualatex/ : /"DejaVu Sans Mono": arXiv finds fonts only by/,
  );
});

test("an export and a sync hold the last build's results, and name the lines that differ", () => {
  const body = [
    "A <:= python`import random; random.randrange(10**8, 10**9)` :>",
    'B \\input{<:= cached("b", () => asset("b.tex", `${Math.random()}`)) :>} <:= cached("c", () => Math.random()) :>',
    "\\begin{figure}<:= python`import matplotlib.pyplot as plt; plt.plot([random.random()]); plt.gcf()` :>",
    "\\caption{A}\\label{fig:draw}\\end{figure}",
    "C <:= Math.random() :>",
    'D \\input{<:= asset("d.tex", `${Math.random()}`) :>}',
  ];
  const folder = pythonProject({ "doc.tex": article(body.join("\n"), "\\usepackage{graphicx}"), "build/.keep": "" });
  expect(folder.run(["pdflatex", "-output-directory=build", "doc"]).status).toBe(0);
  const built = folder.read("build/doc.etx").replaceAll("build/doc.etx.d/", "").split("\n");
  const { files, stderr, text } = exported(folder);
  expect(files).toEqual(["doc.tex", "assets/b.tex", "assets/d.tex", "assets/fig-draw.pdf"]);
  for (const start of ["A ", "B "]) expect(text).toContain(built.find((line) => line.startsWith(start)));
  expect(folder.read("../tree/assets/b.tex")).toBe(folder.read("build/doc.etx.d/assets/b.tex"));
  expect(folder.read("../tree/assets/fig-draw.pdf")).toBe(folder.read("build/doc.etx.d/assets/python-figure-1.pdf"));
  expect(stderr).toMatch(
    /^\.\/doc\.tex:7: .*differs from your last build \(\.\/build\/doc\.etx\) at lines 7, 8, though/,
  );

  folder.write({ "doc.tex": folder.read("doc.tex").replace("C ", "Edited ") });
  expect(folder.ejstex(["sync", "doc.tex", "../shared"])).toMatchObject({ status: 0, stderr: "" });
  expect(folder.read("../shared/doc.tex").split("\n").slice(0, 6)).toEqual(text.split("\n").slice(0, 6));
});
