import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { render } from "../../src/index.ts";
import { seeded } from "../support/fuzz.js";
import { article, project } from "../support/project.js";
import { bookmarksOf, engines } from "../support/typeset.js";

const r = String.raw;
/** What `body` becomes in an article, with `x` as its one variable. */
async function formOf(body, x, preamble = "") {
  const text = await render(`\\documentclass{article}${preamble}\\begin{document}\n${body}`, { vars: { x } });
  return text.slice(text.indexOf("\n") + 1);
}

test.each([
  ["We took @ orders", 6933, "6,933"],
  [r`\caption{@}`, 6933, "6,933"],
  [r`\footnote{@}`, -0.27, "$-$0.27"],
  ["@", 3.7e-9, r`$3.7\times10^{-9}$`],
  ["$@$", -6933, "-6{,}933"],
  [r`\begin{align}a &= @\end{align}`, 3.7e-9, r`3.7\times10^{-9}`],
  [r`$a \text{ of @}$`, 6933, "6,933"],
  ["$x^@$", -2, "{-2}"],
  [r`\qty{@}{m}`, -6933.5, "-6933.5"],
  [r`\begin{tabular}{lS}a & @\end{tabular}`, -6933, "-6933"],
  [r`\begin{tabular}{lS}a & 1 \\ @\end{tabular}`, -6933, "$-$6,933"],
  [r`\verb|@|`, -6933, "-6,933"],
  [r`\begin{mybox}@\end{mybox}`, -6933, r`\ensuremath{-}6{,}933`],
])("in %s, num(%o) is %s", async (place, x, form) => {
  expect(
    await formOf(place.replace("@", "<:= num(x) :>"), x, place.includes("qty") ? "\\usepackage{siunitx}" : ""),
  ).toBe(place.split("@").join(form));
});

test.each([
  ["@", "α ≤ 5", r`$\alpha$ $\leq$ 5`],
  ["@", "αβ", r`$\alpha\beta$`],
  ["$@$", "α", r`\alpha `],
  ["@.", "R&D [a] <5%,", r`R\&D [a] \textless{}5\%,`],
  [r`a\\ @`, "[a]", "{[}a]"],
  [r`\item[@]`, "a]", "a{]}"],
  ["a-@", "-b", r`\leavevmode\/-b`],
  [r`\S@`, "R&D", r`{}R\&D`],
  [r`\url{@}`, "https://example.org/~a--b%20#c_d{", "https://example.org/~a--b%20#c_d%7B"],
  [r`\footnote{\href{@}{x}}`, "a%20#b_c", r`a\%20\#b_c`],
  [r`\verb|@|`, r`a_b\ %`, r`a_b\ %`],
  ["\\begin{lstlisting}\n@\n\\end{lstlisting}", "a_b\n  c%", "a_b\n  c%"],
  [r`\begin{lstlisting}[caption={[a]@}]`, "a_b", r`a\_b`],
  ["\\begin{lstlisting}[caption={a}]\n@", "a_b", "a_b"],
  [r`\begin{alltt}@\end{alltt}`, r`\a_b`, r`\symbol{92}a_b`],
])("in %s, the text %o is %s", async (place, x, form) => {
  expect(await formOf(place.replace("@", "<:== x :>"), x)).toBe(place.split("@").join(form));
});

test.each([
  [r`\usepackage{newunicodechar}\newunicodechar{α}{a}`, "α β", r`α $\beta$`],
  [r`\usepackage[T1]{fontenc}`, '"ę"', r`\textquotedbl{}ę\textquotedbl{}`],
  [r`\usepackage[greek,english]{babel}`, "α", "α"],
])("after %s, %o is %s", async (preamble, x, form) => {
  expect(await formOf("<:== x :>", x, preamble)).toBe(form);
});

test("a value keeps its choice of form through tex, raw and capture, and each use has its own", async () => {
  const code = "<: const c = capture(() => { :><:= raw(tex`n=${num(x)}`) :><: }) :>";
  expect(await formOf(`${code}<:= c :> $<:= c :>$`, 6933)).toBe("n=6,933 $n=6{,}933$");
});

test.each([
  [r`\verb|<:== x :>|`, r`a|\input{b}`],
  ["\\begin{verbatim}\n<:== x :>\n\\end{verbatim}", r`\end{verbatim}\input{b}`],
  [r`\lstinline{<:== x :>}`, "}{"],
])("text cannot end the listing %s", async (place, x) => {
  await expect(formOf(`\n${place}`, x)).rejects.toMatchObject({
    message: expect.stringContaining("ends the listing"),
    line: place.includes("\n") ? 4 : 3,
  });
});

test("text that looks like a deferred value stays text", async () => {
  const form = await formOf("<:== x :>", '\ufdd3["number",["%","\\\\input{b}"]]\ufdd4');
  expect(form).not.toMatch(/\\input|[\ufdd3\ufdd4]/);
  expect(form).toContain("number");
});

test.each([
  ["$<:= x :>^2$", -3, "the number without its minus"],
  ["$<:= num(x) :> ^2$", -1234, "the number without its minus"],
  [r`\[<:= num(x) :>^2\]`, 3e-9, "only its power of ten"],
  ["$a^<:= x :>$", 12, "only its first character"],
  ["$a_<:== x :>$", "max", "only its first character"],
  ["$(<:= x :>)^2 + a^{<:= x :>} + <:= -x :>^2 + a^<:= -x :>$\n\\verb|<:= x :>^2|", -3, undefined],
])("%s with %o warns of %s", async (template, x, message) => {
  const warnings = [];
  await render(`\n${template}`, { vars: { x }, onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toMatchObject(message ? [{ line: 2, message: expect.stringContaining(message) }] : []);
});

describe("in a build", { tags: "system" }, () => {
  const build = (folder, engine = "pdflatex") => folder.run([engine, "-interaction=nonstopmode", "doc.tex"]);

  const pieces = [..."#$%&_{}\\^~<>|\"'`[]*-,!?. aZ7é–’‘≤", "--", "<<", ">>", ",,", "\n\n"];
  const strings = fc.sample(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 6 }), seeded(40));
  const visible = (text) => text.replace(/\s/g, "");
  const between = (text) => [...text.matchAll(/BEGIN(.*?)END/g)].map(([, inner]) => visible(inner));

  test.each(engines)("any string prints as itself under %s, with no test in the source", (engine) => {
    const places = [
      r`BEGIN\\<:== s :> END\par`,
      r`BEGIN <:== s.slice(0, 2) :><:== s.slice(2) :> END\par`,
      r`\begin{tabular}{l}BEGIN\\<:== s :>\\END\end{tabular}\par`,
      r`\begin{itemize}\item[BEGIN <:== s :>] END\end{itemize}`,
      r`\section{BEGIN <:== s :> END}.\par`,
    ];
    const body = places.map((place) => `<: for (const s of load("s.json")) { :>\n${place}\n<: } :>`).join("\n");
    const fonts = engine === "pdflatex" ? r`\usepackage[T1]{fontenc}\usepackage{lmodern}` : "";
    const preamble = r`${fonts}\usepackage[paperwidth=40cm,paperheight=400cm]{geometry}\pagestyle{empty}\usepackage{hyperref}`;
    const folder = project({ "doc.tex": article(body, preamble), "s.json": JSON.stringify(strings) });
    expect(build(folder, engine).status).toBe(0);
    expect(folder.read("doc.etx")).not.toMatch(/\\if|\\mbox/);
    expect(between(folder.pdfText("doc.pdf"))).toEqual(places.flatMap(() => strings.map(visible)));
    expect(between(bookmarksOf(folder).join(""))).toEqual(strings.map(visible));
  });

  test("the place is known across files, and a plain main file gets the definitions", () => {
    const folder = project({
      "doc.tex": article("$\\input{n}$ \\input{n}\n\\input{q}\n\\oops", r`\usepackage{lmodern}\pagestyle{empty}`),
      "n.tex": "<:= num(-6933) :>",
      "q.tex": "<:== '\"a\"' :>\n\\begin{verbatim}\n<:== 'b\\nc' :>\n\\end{verbatim}\n\\nope",
    });
    const { stdout } = folder.run(["pdflatex", "-interaction=nonstopmode", "-file-line-error", "doc.tex"]);
    const line = folder.read("doc.tex").split("\n").indexOf("\\oops") + 1;
    expect(stdout.match(/^\S+:\d+(?=: Undefined)/gm)).toEqual(["./q.tex:5", `./doc.tex:${line}`]);
    expect(folder.read("doc.etx")).toContain("\\DeclareTextSymbolDefault{\\textquotedbl}{T1}\n\\begin{document}");
    expect(folder.pdfText("doc.pdf")).toBe('−6,933 −6,933 "a" b c');
  });

  test("a character stays where the font has it, and only the first build must find that out", () => {
    const folder = project({ "doc.tex": article('<:== "α ệ" :>', r`\pagestyle{empty}`) });
    const runs = () => build(folder, "lualatex").stdout.match(/This is Lua/g).length;
    expect([runs(), runs()]).toEqual([2, 1]);
    expect(folder.read("doc.etx")).toContain(r`$\alpha$ ${"ệ"}`);
    expect(folder.read("doc.log")).not.toContain("Missing character");
  });

  test("a value is right where a package is only named, or has another's command", () => {
    const body = r`\section{<:= num(-1) :>} $\qty{<:= num(6933) :>}$`;
    const preamble = r`\newif\iflinks\iflinks\usepackage{hyperref}\fi\usepackage{physics}\pagestyle{empty}`;
    const folder = project({ "doc.tex": article(body, preamble) });
    expect(build(folder).status).toBe(0);
    expect(visible(folder.pdfText("doc.pdf"))).toBe("1−1{6,933}");
  });

  test("a number stays right in the author's own macro, and in a cached value", () => {
    const body = r`\length{<:= num(6933) :>} $<:= cached("k", () => num(6933)) :>$`;
    const preamble = r`\usepackage{siunitx}\newcommand\length[1]{\qty{#1}{m}}\pagestyle{empty}`;
    const folder = project({ "doc.tex": article(body, preamble) });
    for (const _ of ["computed", "stored"]) {
      expect(build(folder).status).toBe(0);
      expect(folder.read("doc.etx")).toContain(" $6{,}933$");
      expect(visible(folder.pdfText("doc.pdf"))).toBe("6933m6,933");
    }
  });
});
