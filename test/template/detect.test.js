import { expect, test } from "vitest";
import { detect } from "../../src/template/detect.ts";
import { DEFAULT_SYNTAX } from "../../src/template/syntax.ts";
import { TexReader } from "../../src/tex/syntax/reader.ts";

const isTemplate = (text, followsTemplate) =>
  detect({ file: "/doc.tex", text }, DEFAULT_SYNTAX, followsTemplate).isTemplate;

const inside = (name) => (text) => `\\begin{${name}}\n${text}\n\\end{${name}}\n`;
/** Places in which a plain document shows operators. */
const weakPlaces = [
  ...["verbatim", "lstlisting", "faust", "align*", "comment"].map(inside),
  (text) => `\\verb@${text}@`,
  (text) => `\\lstinline[language=C]@${text}@`,
  (text) => `\\texttt{${text}}`,
  (text) => `\\code{${text}}`,
  (text) => `$${text}$`,
  (text) => `\\[ ${text} \\]`,
  (text) => `text % ${text}`,
  (text) => `\\end{document}\n${text}`,
];
const misjudged = (text, expected, followsTemplate) =>
  weakPlaces.map((place) => place(text)).filter((placed) => isTemplate(placed, followsTemplate) !== expected);

test.each([
  "~ , <: :>",
  "<: and :>",
  "_ <: echo :> _;",
  "<: low, high :>",
  "_ <: fi.lowpass(3, 100), gain(2) :> _",
  "_ <: if(c, a, b) :> _",
  "A <: C :> B",
  "best <:= n",
  "'<:' | ':>' | '<:=' | ':>'",
  "(x : 'a <:#shape) = (y :> shape)",
  "Module M <: S. Record r := { x :> T }.",
  "<:expr< let x = 1 >> (y :> t)",
])("%j shows operators in code, maths and comments", (text) => expect(misjudged(text, false)).toEqual([]));

test.each([
  "<:= x :>",
  "a <:==-x:> b",
  "a <:= $sum :> b",
  "a <:= ':>' + '<:' :>",
  "a <:= f(x :> b",
  "a <:= x %> b",
  "a <: print(1) :> b",
  "a <: rows.forEach(println) :> b",
  "a <: const n: number = 1 :> b",
  "a <: let n :> b",
  "a <: if (vars.long) { :> b <: } :>",
  "a <: try { :> b <: } catch {} :>",
  "a <: [1, 2].forEach((n) => { :> b <: }) :>",
  "a <: for (const n of [1 { :> b",
  "a <: import './setup.js' :> b",
  "a <: console.log(1) :> b",
  "$a<: layout.page() :>$",
  "a <: /* note */ :> b",
])("%j is a fragment wherever it stands", (text) => expect(misjudged(text, true)).toEqual([]));

test.each(["a <: row(1) :> b", "<: sum += 1 :>", "<: n++ :>", "<: rows.sort() :>"])(
  "%j is a fragment in prose, and anywhere after a template",
  (text) => {
    expect([isTemplate(text), ...misjudged(text, false), ...misjudged(text, true, true)]).toEqual([true]);
  },
);

test.each(["a <:# note :> b", "a <:#note:> b"])("%j is a comment anywhere but in a listing", (text) => {
  const listings = [0, 1, 5, 6].map((index) => weakPlaces[index](text));
  expect(misjudged(text, true)).toEqual(listings);
});

test("a listing that an earlier file has declared is one too", () => {
  const dialect = new TexReader().read("\\lstnewenvironment{J}{}{}").dialect;
  const source = { file: "/doc.tex", text: inside("J")("last =: <:# y\nsizes =: #@:>") };
  expect([undefined, dialect].map((one) => detect(source, DEFAULT_SYNTAX, false, one).isTemplate)).toEqual([
    true,
    false,
  ]);
});

test("a lone name counts only in prose, after a template", () => {
  const text = "Dear <: name :>,";
  expect([isTemplate(text), isTemplate(text, true), ...misjudged(text, false, true)]).toEqual([false, true]);
});

test("after a template, a call in a listing counts only if the file's other tags are fragments too", () => {
  expect(isTemplate(inside("lstlisting")("a = _ <: f(1) :> _;\nb = _ <: *(2), _;"), true)).toBe(false);
});

test("prose goes on after code and maths", () => {
  const text = weakPlaces.slice(0, -1).map((place) => place("a"));
  expect(isTemplate(`${text.join("\n")}\n$a$$b$ \\newcommand{\\be}{\\begin{equation}} \\emph{<: f() :>}`)).toBe(true);
});

test.each([
  "% !ejstex\nplain",
  "% !ejstex escape",
  "% !ejstex off\n$S <: T$\n% !ejstex on",
  "a <:= broken(",
  "a <:== x :>",
  "  <: for (broken :>  \n",
  "<:\nlet a = (\n:>\n",
  "a <: print(1) :> b",
  "a <: if (x) { :> b <: } :> c",
  "a <:# note :> b",
  "Total: <: print(6 * 7) :>, and $S <: T$",
  "$S <: T$ <: const a = 1",
  "$x = <:= x$",
  "a <: = x :> b",
  "\\url{a%20b} <: f() :>",
])("%j is a template", (text) => expect(isTemplate(text)).toBe(true));

test.each([
  "",
  "no tag :> here",
  "$S <: T$",
  "$S <: T$ and $T :> S$",
  "$S <: T$, $T :> S$",
  "$S <: T$\n$T :> S$",
  "\\[\n  S\n  <: T \\land T :> S\n\\]",
  "\\chemfig{A<:B-C(<:[2]D)>:E}",
  "struct Circle <: Shape\nend\nf(x::T) where {T<:Real} = x",
  "% <:= x :>\n  % <: a :>",
  "% !ejstex off\n<:= x :>",
  "a <:: b",
  "{:= x :}",
  "a % !ejstex",
  "The signs <: and :> are operators.",
  "\\texttt{<:} splits and \\texttt{:>} merges",
  "\\be A\n<: B \\iff B :>\nA \\ee",
  "$a <:= b$, $c :> d$",
  "\\def\\sub#1#2{#1<:#2} \\def\\sup#1#2{#1:>#2}",
  "\\begin{lstlisting}\nf = _ <: a, b;\nprocess = f :> _;\n\\end{lstlisting}",
])("%j is plain", (text) => expect(isTemplate(text)).toBe(false));
