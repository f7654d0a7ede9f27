import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { escapeTeX } from "../../src/runtime/forms/escape-tex.ts";
import { seeded } from "../support/fuzz.js";
import { article, project } from "../support/project.js";
import { bookmarksOf, engines, typeset } from "../support/typeset.js";

const pieces = [..."#$%&_{}\\^~<>|\"'`[]*-,!?. aZ7é–’‘", "--", "<<", ">>", ",,", "\n\n", "\r\n", "\t", "\0", "\x7f"];
const chosen = [
  ...['#$%&_{}\\^~<>|"', "--- -- ``a'' !` ?`", "<<a>> ,,b", "^^41 ^^M", "\\input{x}", "[0,50]", " [1]", "* a", " *"],
  ...["a\n\nb", "-\0-", "–-", "‘‘a’’ !‘", "e\u0301", '"a "s "-'],
];
const { seed, numRuns } = seeded(40);
const strings = [
  ...chosen,
  ...fc.sample(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 8 }), { seed, numRuns }),
];

// pdftotext guesses blanks from distances, so they are checked apart.
const visible = (text) => text.normalize().replace(/[\s\0\x7f]/g, "");
const between = (text) => [...text.matchAll(/BEGIN(.*?)END/g)].map(([, inner]) => visible(inner));
const marked = (source) => `BEGIN ${source} END`;
const TALL = "\\usepackage[paperwidth=40cm,paperheight=200cm]{geometry}";

describe("any string prints as itself", { tags: "system" }, () => {
  test.each(engines)("in a paragraph, a cell, a caption, a heading and a bookmark, under %s", (engine) => {
    const sources = strings.map(escapeTeX);
    const body = [
      ...sources.map((source) => `BEGIN\\\\${source} END\n`),
      ...sources.map((source) => `\\begin{tabular}{l}BEGIN\\\\${source}\\\\END\\end{tabular}\n`),
      ...sources.map((source) => `\\begin{itemize}\\item[BEGIN ${source}] END\\end{itemize}`),
      ...sources.map((source) => `\\begin{figure}[H]\\caption{${marked(source)}}\\end{figure}`),
      ...sources.map((source) => `\\section{${marked(source)}}.\n`),
      "\\listoffigures\\tableofcontents",
    ];
    const fonts = engine === "pdflatex" ? "\\usepackage[T1]{fontenc}\\usepackage{lmodern}" : "";
    const preamble = `${fonts}${TALL}\\pagestyle{empty}\\usepackage{float,hyperref}`;
    const built = typeset(body.join("\n"), preamble, { engine, passes: 2 });
    const expected = strings.map(visible);
    expect(between(built.text)).toEqual(Array(7).fill(expected).flat());
    expect(between(bookmarksOf(built).join(""))).toEqual(expected);
  });

  test("in pdflatex's default encoding, which draws _ as a rule and has ^ and ~ only as accents", () => {
    const ascii = strings.map((text) => text.replace(/[_^~é]|\u0301/g, ""));
    const body = ascii.map((text) => `\\section{${marked(escapeTeX(text))}}.\n`).join("\n");
    const built = typeset(`${body}${escapeTeX("_^~")}`, `\\usepackage{lmodern}${TALL}\\usepackage{hyperref}`);
    expect(between(built.text)).toEqual(ascii.map(visible));
    expect(between(bookmarksOf(built).join(""))).toEqual(ascii.map(visible));
  });

  test("where babel has made characters into shorthands, and in capitals", () => {
    const shorthand = '\\usepackage{lmodern}\\usepackage[english]{babel}\\useshorthands*{"}\\defineshorthand{"a}{\\"a}';
    const source = escapeTeX('"a" <b>');
    expect(typeset(`"a ${source} \\MakeUppercase{${source}}`, shorthand).text.normalize()).toBe('ä "a" <b> "A" <B> 1');
  });
});

test.each(engines)("nothing joins across the edge of a value under %s", { tags: "system" }, (engine) => {
  const pairs = ["--", ",,", "<<", ">>", "’’", "–-"].map((pair) => [...pair]);
  const lines = [
    ...pairs.map(([a, b]) => [escapeTeX(`a${a}`) + escapeTeX(`${b}b`), `a${a}${b}b`]),
    [`a-${escapeTeX("-b")}`, "a--b"],
    [`${escapeTeX("a-")}-b`, "a--b"],
    [`a!${escapeTeX("`")}`, "a!`"],
  ];
  const fonts = engine === "pdflatex" ? "\\usepackage[T1]{fontenc}\\usepackage{lmodern}" : "";
  const { text } = typeset(lines.map(([source]) => marked(source)).join("\n\n"), fonts, { engine });
  expect(between(text)).toEqual(lines.map(([, printed]) => printed));
});

test("text is no argument of a beamer frame", { tags: "system" }, () => {
  const values = ["[draft] a", "*starred", " [b]", "{c}", "<2> d"];
  const frames = values.map((value) => `\\begin{frame}{T}\n${escapeTeX(value)}\n\\end{frame}`).join("\n");
  const preamble = "\\usepackage[T1]{fontenc}\\usepackage{lmodern}\\setbeamertemplate{frametitle}{}";
  const folder = project({ "doc.tex": article(frames, preamble).replace("article", "beamer") });
  expect(folder.bare(["pdflatex", "-interaction=nonstopmode", "doc.tex"]).status).toBe(0);
  expect(visible(folder.pdfText("doc.pdf"))).toBe(visible(values.join("")));
});

test("harmless text stays as it is, fit for labels, lengths and file names", () => {
  for (const text of ["", "fig:a-1", "-1.5", "-.5", "img/a.b.png", "Hello, world!", "Zoë Ångström", "数据", "a*b"]) {
    expect(escapeTeX(text)).toBe(text);
  }
});

test("a run of white space is one blank, and control characters are dropped", () => {
  expect(escapeTeX("a\n\nb\r\n \tc\fd\u2028e\0\x1b\ufefff")).toBe("a b c d ef");
});

test("the blanks and the minus that Intl writes, and a value longer than TeX's line, get through pdflatex", {
  tags: "system",
}, () => {
  const long = "a-word ".repeat(30_000);
  const { text } = typeset(
    `${escapeTeX("1\u202f000 \u22125")}\n\n${escapeTeX(long)}`,
    "\\pagestyle{empty}\\exhyphenpenalty=10000\\sloppy",
  );
  expect(text).toMatch(/^1 ?000 −5 a-word/);
  expect(text.match(/a-word/g)).toHaveLength(30_000);
});

test("plain TeX prints the commonest characters", { tags: "system" }, () => {
  const folder = project({ "doc.tex": `${escapeTeX("-a--b [5%] & #1 $2")}\\bye` });
  expect(folder.bare(["pdftex", "-interaction=nonstopmode", "doc.tex"]).status).toBe(0);
  expect(folder.pdfText("doc.pdf")).toBe("-a--b [5%] & #1 $2 1");
});
