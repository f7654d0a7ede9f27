// A file sees the variables around the command that inputs it.
// @module-tag system
import { expect, test } from "vitest";
import { project } from "../support/project.js";

/** What the files say with `\say`, in plain TeX. */
function build(files, env) {
  const folder = project({ ...files, "doc.tex": `\\def\\say#1{\\message{((#1))}}\n${files["doc.tex"]}\n\\end\n` });
  const { stdout, stderr } = folder.run(["tex", "-interaction=nonstopmode", "doc"], {
    env: { max_print_line: "100000", ...env },
  });
  return { said: [...stdout.matchAll(/\(\((.*?)\)\)/g)].map(([, words]) => words).join(" "), stderr };
}

const letter = { "letter.tex": "\\say{<:= who :>}\n" };

test.each([
  ["a loop", "<: for (const who of ['A', 'B']) { :>\n\\input letter\n<: } :>"],
  ["a loop on one line", "<: for (const who of ['A', 'B']) { :>\\input{letter}<: } :>"],
  [
    "a block in a loop",
    "<: for (const n of [65, 66]) { if (n) { const who = String.fromCharCode(n) :>\n\\input letter\n<: } } :>",
  ],
  ["forEach", "<: [{ who: 'A' }, { who: 'B' }].forEach(({ who }) => { :>\n\\input letter\n<: }) :>"],
  ["a function that computes the name", "<: function f(who) { :>\\input{<:= 'let' :>ter}<: } f('A'); f('B') :>"],
  ["a loop that prints it", "<: for (const who of ['A', 'B']) println(tex`\\input letter`) :>"],
  ["a promise", "<: ['A', 'B'].forEach((who) => { :>\n<:= Promise.resolve(tex`\\input letter`) :>\n<: }) :>"],
  ["a callback that changes it", "<: ['A', 'B'].forEach((one) => { who = one :>\n\\input letter\n<: }); who = 'Z' :>"],
])("an input in %s sees its variable", (_, body) => {
  const files = { ...letter, "doc.tex": `<: let who = 'Z' :>\n${body}\n\\input letter` };
  expect(build(files)).toEqual({ said: "A B Z", stderr: "" });
});

test("a later file sees a name that is a file's only declaration, of whatever kind", () => {
  const declarations = [
    "{ var a = 1 }",
    "let b = 2",
    "const c = 3",
    "function d() { return 4 }",
    "class E { static n = 5 }",
    "import { f } from './f.mjs'",
    "enum G { n = 7 }",
  ];
  const files = {
    ...Object.fromEntries(declarations.map((code, index) => [`part${index}.tex`, `% !ejstex\n<: ${code} :>\n`])),
    "f.mjs": "export const f = 6;",
    "doc.tex": `${declarations.map((_, index) => `\\input part${index}\n`).join("")}\\input last`,
    "last.tex": "\\say{<:= [a, b, c, d(), E.n, f, G.n].join('') :>}\n",
  };
  expect(build(files)).toEqual({ said: "1234567", stderr: "" });
});

test("the variables reach further inputs, unless a file between declares the name", () => {
  const files = {
    ...letter,
    "doc.tex": "<: for (const who of ['A']) { :>\n\\input plain2\n\\input own\n\\input letter\n<: } :>",
    "plain2.tex": "\\input letter\n",
    "own.tex": "<: const who = 'Own' :>\n\\input letter\n",
  };
  expect(build(files)).toEqual({ said: "A Own A", stderr: "" });
});

test("an input changes the variables that it sees", () => {
  const files = {
    "doc.tex":
      "<: let sum = 0; for (let n of [1]) { :>\n\\input add\n\\say{<:= n :>}\n<: } :>\n<: [2, 3].forEach((n) => { :>\n\\input add\n<: }) :>\n\\say{<:= sum :>}",
    "add.tex": "<: sum += n; n *= 10 :>\n",
  };
  expect(build(files)).toEqual({ said: "10 6", stderr: "" });
});

test("an input cannot change a variable that its callback has changed since", () => {
  const files = {
    "doc.tex": "<: let sum = 0; [1, 2].forEach((n) => { sum += n :>\n\\input add\n<: }) :>",
    "add.tex": "<: sum += 10 :>\n",
  };
  expect(build(files).stderr).toMatch(/add\.tex:1: ejstex: sum cannot be changed here/);
});

test("an input in a Ruby block sees its variables, and shares its own", () => {
  const files = {
    "doc.tex":
      "{: who = 'Z'; count = 0 :}\n{: %w[A B].each do |who| :}\n\\input letter\n{: end :}\n\\input letter\n\\say{{:= count :}{:= last :}}",
    "letter.tex": "{: count += 1; last = who :}\\say{{:= who :}}\n",
  };
  expect(build(files, { EJSTEX_LANG: "ruby", EJSTEX_TRUST: "1" })).toEqual({ said: "A B Z 3Z", stderr: "" });
});
