import fc from "fast-check";
import { expect, test } from "vitest";
import { columnTypes } from "../../../src/tex/syntax/columns.ts";
import { Dialect } from "../../../src/tex/syntax/dialect.ts";
import { beginDocumentIn, TexLexer } from "../../../src/tex/syntax/lexer.ts";
import { TexReader } from "../../../src/tex/syntax/reader.ts";
import { seeded } from "../../support/fuzz.js";

/** What `ask` says at each `•` of a text. */
function atMarks(text, ask = (reader) => reader.mode) {
  const reader = new TexReader();
  const pieces = text.split("•").slice(0, -1);
  return pieces.map((piece) => ask(reader.read(piece))).join(" ");
}

const r = String.raw;

test.each([
  [r`• $•$ • $$•$$ \(•\) \[•\] $a$$•$ •`, "text maths text maths maths maths maths text"],
  [r`\begin{align*} • \text{• $•$} \frac{•}{•} x^{•} \end{align*} •`, "maths text maths maths maths maths text"],
  [r`\$ • \\[1pt] • \% •`, "text text text"],
  ["a % •\n• \\\\% •", "comment text comment"],
  ["$a\n\n• \\item[a\n\n•", "text text"],
  [r`\section*[•]{•} \caption{\emph{•}} \item[•] \footnote{•}`, "text text text text text"],
  [r`\own{•} \own {•} \own[•]{a}{•} a • {•}`, "unknown unknown unknown unknown text text"],
  [r`\begin{own} • $•$ \end{own} • \begin{\name} • \end{\name} •`, "unknown maths text unknown text"],
  [r`\hspace{•} \label{•} \def\a#1{•} \newcommand\b[1]{•} •`, "value value value value text"],
  [r`\num{•} \qty[a=b]{•}{•} $\SIrange{•}{•}{•}$`, "number number value number number value"],
  [r`$\hbox to 3cm{•} \textcolor{red}{•}$ \textcolor{red}{•} \textbf •`, "text maths text unknown"],
  [r`\begin{tikzpicture} • ($•$) node {$•$}; \end{tikzpicture} \tikz\draw •; •`, "value value maths value text"],
  [
    r`\verb|•$| • \verb*+•+ \verb@•@ \lstinline[a=b]{{•}•} \mintinline{c}|•| •`,
    "verbatim text verbatim verbatim verbatim verbatim verbatim text",
  ],
  [r`\url{a%•} • \href{•%}{•} \path|•| \path (•) \let\old\url •`, "address text address text address text text"],
  [r`{\small\begin{BVerbatim}$ • \end{document} \end{BVerbatim} •} •`, "verbatim text text"],
  [r`\begin{alltt} % $ • \end{alltt} •`, "verbatim text"],
  [r`\newenvironment{code}{\begin{Verbatim}[a=b]}{\end{Verbatim}} •`, "text"],
  [r`\lstnewenvironment{J}[1][]{}{} \begin{J} $ • \end{J} •`, "verbatim text"],
  [
    r`\DefineVerbatimEnvironment{Out}{Verbatim}{} \newminted{c}{} \begin{Out}•\end{Out} \begin{ccode*}•`,
    "verbatim verbatim",
  ],
  [`|•| \\MakeShortVerb{\\|} |$•| • a|b\n• \\DeleteShortVerb\\| |•|`, "text verbatim text text text"],
  [r`\let\be\equation \let\ee=\endequation \let\a\[ \let\b\] • \be • \ee • \a • \b •`, "text maths text maths text"],
  [r`\def\ba#1\ea{\[#1\]}\def\to#1;{$#1$} • \ba • \ea • \to •; •`, "text unknown text unknown text"],
  [r`\def\be{\begin{equation}}\newcommand{\ee}{\end{equation}} • \be • \ee •`, "text maths text"],
  [
    r`\newenvironment{eq}{\[}{\]}\newenvironment{note}{\itshape}{}\newenvironment{odd}{\odd}{}` +
      r`\begin{eq}•\end{eq}\begin{note}•\end{note}\begin{odd}•\end{odd}•`,
    "maths text unknown text",
  ],
  [r`\newtheorem{claim}{Claim}\begin{claim}[•] • \end{claim}`, "text text"],
  [r`\iffalse $ • \begin{x} \fi • \iffalse { \else • \fi`, "maths text text"],
  [r`\begin{tabular}{l|S[a=b]>{$}c<{$}}• & • {•} & • \\ • \end{tabular}`, "text number text unknown text"],
  [
    r`\begin{tabular}{llS}\multicolumn{2}{c}{•} & • \\ \cmidrule(lr){1-2} a & \multicolumn{1}{S}{•}`,
    "text number number",
  ],
  [r`\begin{tabular}{lS}\row • \\ • \end{tabular} \begin{tabular}{lr} \row •`, "unknown text text"],
  [r`\newcolumntype{N}{S[a=b]}\begin{tabularx}{1cm}{XNY}• & • & •`, "text number unknown"],
  [r`\begin{tblr}{hlines, colspec={lS}}• & •\end{tblr} $\begin{array}{cp{1cm}}• & •`, "text number maths text"],
])("the modes in %s", (text, modes) => expect(atMarks(text)).toBe(modes));

test.each([
  ["• % •\n• \\begin{comment} • \\end{comment} •", "- comment - environment -"],
  [r`a \iffalse • \ifx ab \else \fi • \else • \fi \if0 • \fi •`, "iffalse iffalse - iffalse -"],
  [r`\let\ifdraft\iffalse • \newcommand\hide{\iffalse} • \ifthenelse{a}{b}{c} \iff \end{document} •`, "- - end"],
  [r`\ifx ab \endinput \fi • \def\a{\end{document}} • \texttt{\end{document} a} • \endinput •`, "- - - endinput"],
])("what TeX skips in %s", (text, skips) => {
  expect(atMarks(text, ({ lexer }) => lexer.skip?.kind ?? "-")).toBe(skips);
});

test("it knows the commands and environments around a place, and the column", () => {
  const reader = new TexReader().read(r`\begin{table}\begin{tabular}{@{}l*{2}{p{1cm}}r} a & b & c & `);
  expect(reader.column).toBe("r");
  expect(reader.read(r`\textbf{`).scopes.map(({ opener }) => opener.name)).toEqual(["textbf", "tabular", "table"]);
});

test.each([
  [r`@{}l*{2}{S[round-mode=places]}|p{\own}`, "lSSp"],
  [r`*3c>{\bfseries}l`, "cccl"],
  [r`l\columns`, ""],
])("the columns of %s are %j", (preamble, types) => expect(columnTypes(preamble, new Map())).toBe(types));

test("the readers of a document's files share its class, packages, languages and listings", () => {
  const dialect = new Dialect();
  new TexReader(dialect).read(r`\documentclass[french]{memoir}% \usepackage{a}
\usepackage{booktabs, soul}\usepackage[main=turkish]{babel}\iffalse\usepackage{b}\fi\lstnewenvironment{J}{}{}`);
  expect(dialect).toMatchObject({
    className: "memoir",
    packages: new Set(["booktabs", "soul", "babel"]),
    languages: new Set(["french", "turkish"]),
  });
  expect(new TexReader(dialect).read(r`\begin{J}`).mode).toBe("verbatim");
});

test("the document begins outside comments and listings", () => {
  const before = "% \\begin{document}\n\\begin{filecontents}{a}\n\\begin{document}\n\\end{filecontents}\n";
  expect(beginDocumentIn(`${before}\\begin {document}`).start).toBe(before.length);
});

const soup = fc
  .array(
    fc.constantFrom(
      ...r`\begin \end {document} {verbatim} {alltt} {tabular} {lS} {equation} \verb \url \href \iffalse \ifx \else \fi`.split(
        " ",
      ),
      ...r`\endinput \MakeShortVerb \def \a \text \num \multicolumn \\ \[ \] { } [ ] $ & % | * ; word #1`.split(" "),
      ...["\\", " ", "\n", "\r\n"],
    ),
    { maxLength: 30, size: "max" },
  )
  .map((tokens) => tokens.join(""));

test("no text is lost, and where it is cut makes no difference", () => {
  const stateAfter = (pieces) => {
    let seen = "";
    const reader = new TexReader(undefined, ({ text }) => (seen += text));
    for (const piece of pieces) reader.read(piece, true);
    const { mode, column, lexer, scopes } = reader.read("");
    return { seen, mode, column, skip: lexer.skip, closers: scopes.map(({ closer }) => closer) };
  };
  const property = fc.property(soup, fc.array(fc.nat(120), { maxLength: 6 }), (text, cuts) => {
    const bounds = [0, ...cuts.toSorted((a, b) => a - b), Infinity];
    const state = stateAfter(bounds.slice(1).map((end, index) => text.slice(bounds[index], end)));
    expect(state).toEqual(stateAfter([text]));
    expect(state.seen).toBe(text);
  });
  fc.assert(property, seeded(3000));
});

test("a lexer that looks for few words finds the same comments, listings and environments", () => {
  const found = (text, words) =>
    [...new TexLexer(undefined, words).push(text)].filter(({ kind }) => !/text|space|sign|command/.test(kind));
  fc.assert(
    fc.property(soup, (text) => void expect(found(text, [])).toEqual(found(text, undefined))),
    seeded(3000),
  );
});

test.each(["{", "$", "\\begin{a}", "\\a[", "\\ifx", "\\url{", "\\newcommand{", "\\begin{tabular}{*9{", "a ", "\\verb"])(
  "100,000 times %s leave it with few scopes",
  (piece) => expect(new TexReader().read(piece.repeat(100_000)).scopes.length).toBeLessThan(256),
);
