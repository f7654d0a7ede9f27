// For random documents, TeX itself says at each mark whether it is in maths, and in which environment.
// @module-tag system
import fc from "fast-check";
import { expect, test } from "vitest";
import { TexReader } from "../../../src/tex/syntax/reader.ts";
import { seeded } from "../../support/fuzz.js";
import { project } from "../../support/project.js";

const r = String.raw;

const PREAMBLE = r`\documentclass{article}
\usepackage{amsmath,array,fancyvrb,listings,shortvrb,xcolor,hyperref}
\makeatletter
\protected\def\Mark#1{\relax\ifmmode\wlog{mark #1 maths \@currenvir}\else\wlog{mark #1 text \@currenvir}\fi}
\makeatother
\def\be{\begin{equation}}\newcommand{\ee}{\end{equation}}
\newenvironment{formula}{\[}{\]\ignorespacesafterend}\newenvironment{note}{\par\itshape}{\par}
\newcommand{\inmaths}[1]{$#1$}\newcommand{\intext}[1]{\mbox{#1}}\NewDocumentEnvironment{hidden}{}{$}{$}
\newtheorem{claim}{Claim}\newcolumntype{M}{>{$}c<{$}}\newif\ifdraft
\lstnewenvironment{program}{}{}\DefineVerbatimEnvironment{Output}{Verbatim}{}\MakeShortVerb{\"}
\begin{document}
`;

const several = (item) => fc.array(item, { minLength: 1, maxLength: 4 }).map((items) => items.join(""));
/** One of the forms, with something of `inner` in the place of each `@`. */
const within = (inner, ...forms) =>
  fc.tuple(fc.constantFrom(...forms), fc.array(inner, { minLength: 3, maxLength: 3 })).map(([form, parts]) => {
    let count = 0;
    return form.replaceAll("@", () => parts[count++]);
  });
const noise = several(fc.constantFrom("$", "%", "&", r`\[`, r`\begin{equation}`, r`\end{document}`, " a", r`\iffalse`));

const { block } = fc.letrec((tie) => {
  const nested = (...kinds) => several(fc.oneof({ maxDepth: 3, depthIdentifier: "all" }, ...kinds));
  return {
    maths: nested(
      fc.constantFrom("•", "x•", r`\{•`, r`\left[•\right)`, r`\alpha[0,1)•`, r`\$•`),
      within(tie("maths"), "{@}", "{y}^{@}", r`\frac{@}{@}`, r`\sqrt[•]{@}`, r`\textcolor{red}{@}`, r`\ensuremath{@}`),
      within(tie("maths"), r`\begin{array}{cl}@&@\\ @\end{array}`, r`\begin{cases}@&@\end{cases}`),
      within(tie("line"), r`\text{@}`, r`\textbf{@}`, r`\hbox to 1cm{@}`, r`\intext{@}`),
    ),
    line: nested(
      fc.constantFrom(
        "•",
        "a •",
        r`\$•`,
        r`\%•`,
        "[•",
        "% $ {\n•",
        r`\iffalse $ \ifx ab\fi \fi•`,
        r`\ifdraft\else•\fi `,
      ),
      within(tie("line"), "{@}", r`\emph{@}`, r`\mbox{@}`, r`\parbox{1cm}{@}`, r`{\small @}`, r`\intext {@}`),
      within(tie("maths"), "$@$", r`\(@\)`, r`\ensuremath{@}`, r`\inmaths{@}`),
      within(tie("line"), r`{\begin{tabular}{l|p{1cm}}@&@\\\multicolumn{2}{c}{@}\end{tabular}}`),
      within(tie("maths"), r`\begin{tabular}{M}@\end{tabular}`),
    ),
    block: nested(
      tie("line").map((line) => `${line}\n\n`),
      within(noise, r`\verb|@|•`, r`"@"•`, r`\lstinline+@+•`).map((line) => `${line}\n\n`),
      fc.constantFrom(r`\url{a%20$}•`, r`\href{a%20b}{•}•`),
      within(
        noise,
        ...["verbatim", "BVerbatim", "program", "Output"].map((name) => `\\begin{${name}}\n@\n\\end{${name}}\n•`),
      ),
      within(tie("maths"), r`\[@\]•`, "$$@$$•", r`\be @\ee•`, r`\begin{align}@&@\end{align}•`),
      within(tie("maths"), ...["equation", "formula", "hidden"].map((name) => r`\begin{${name}}@\end{${name}}•`)),
      within(tie("block"), ...["center", "note", "claim"].map((name) => `\\begin{${name}}\\relax @\\end{${name}}•`)),
      within(tie("block"), r`\begin{itemize}\item\relax @\end{itemize}•`, r`\begin{minipage}{9cm}@\end{minipage}•`),
    ),
  };
});

test("TeX agrees with the reader, wherever that knows the mode", () => {
  const { seed, numRuns } = seeded(150);
  const pieces = `${PREAMBLE}${fc.sample(block, { seed, numRuns }).join("\n\n")}\n\\end{document}\n`.split("•");
  const reader = new TexReader();
  const guesses = pieces.slice(0, -1).map((piece) => {
    const { mode, scopes } = reader.read(piece);
    const [environment] = scopes.filter(({ kind, closer }) => kind === "environment" || closer === "\\]");
    // Marks leave the reader where it was, as any word does.
    reader.read("a");
    return { mode, environment: environment.opener.name.replace("[", "equation*"), after: piece.slice(-80) };
  });
  const text = pieces.map((piece, index) => (index > 0 ? `\\Mark{${index - 1}}${piece}` : piece)).join("");
  const folder = project({ "doc.tex": text });
  folder.bare(["pdflatex", "-interaction=batchmode", "-draftmode", "doc"]);
  expect(folder.read("doc.log").match(/^!.*\n.*\n.*/m)).toBeNull();

  const answers = [...folder.read("doc.log").matchAll(/^mark (\d+) (\w+) (\S+)$/gm)];
  expect(new Set(answers.map(([, index]) => index)).size).toBe(guesses.length);
  const wrong = answers.flatMap(([, index, mode, environment]) => {
    const guess = guesses[index];
    const isRight = [mode, "unknown"].includes(guess.mode) && guess.environment === environment;
    return isRight ? [] : { ...guess, tex: [mode, environment] };
  });
  expect(wrong.slice(0, 5)).toEqual([]);
  expect(guesses.filter(({ mode }) => mode === "unknown").length).toBeLessThan(guesses.length / 4);
});
