// Values and lines keep their meaning when TeX reads them.
import { describe, expect, test } from "vitest";
import { ejstex, failureOf } from "../support/library.js";

const renders = (table, options) =>
  test.each(table)("%j", async (template, output) => {
    expect(await ejstex.render(template, options)).toBe(output);
  });

async function warningsOf(template, options) {
  const warnings = [];
  await ejstex.render(template, { ...options, onWarning: (warning) => warnings.push(warning) });
  return warnings;
}

describe("escaped text after a control word", () => {
  renders([
    ["\\S<:== 'S' :> \\S<:== 'é' :> \\S<:== ' a' :> \\S<:== '' :>b", "\\S{}S \\S{}é \\S{} a \\S{}b"],
    ["\\kern<:== 3 :>pt \\S<:== '1' :> \\\\S<:== 'a' :> \\S <:== 'a' :>", "\\kern3pt \\S1 \\\\Sa \\S a"],
    ["\\my<:= 'name' :> \\<:= 'bf' :><:== 'a' :>", "\\myname \\bf{}a"],
    ["\\S<: if (true) { :><:= null :><:== ['a', 'b'] :><: } :>", "\\S{}ab"],
    ["<:= tex`\\S${'a'} \\S${raw('a')} ${[raw('\\\\S'), 'a']}` :>", "\\S{}a \\Sa \\S{}a"],
    ["\\S<:= escape('a') :> \\S<:= tex`${'a'}` :> <:= tex`\\S${escape('a')}` :>", "\\S{}a \\S{}a \\S{}a"],
    ["<: const c = capture(() => { :><:== 'a' :><: }) :>\\S<:= c :>", "\\S{}a"],
    ["\\S<:== Promise.resolve('a') :> <:= Promise.resolve(tex`\\S`) :><:== 'a' :>", "\\S{}a \\S{}a"],
    ["% !ejstex escape\n\\S<: print('a') :> \\S<:= raw('a') :>", "\\S{}a \\Sa"],
  ]);
  describe("in Ruby", { tags: "system" }, () =>
    renders([["\\S{:== 'a' :}{:== 'b' :} \\S{:= 'a' :}", "\\S{}ab \\Sa"]], { lang: "ruby" }),
  );
  describe("in HTML", () => renders([["C:\\dir<:== 'a' :>", "C:\\dira"]], { format: "html" }));
});

describe("a line on which nothing is printed", () => {
  renders([
    ["a\n  <: if (false) { :>x<: } :> \r\nb", "a\nb"],
    ["a\n  <: if (true) { :>x<: } :> \nb", "a\n  x \nb"],
    ["a\n  <: if (false) { :>x\ny<: } :>\nb", "a\nb"],
    ["a <: if (false) { :>x\ny<: } :>\nb", "a \nb"],
    ["a\n <:= null :> <:== [] :>\n\nb\n <:= null :>", "a\n\nb\n"],
    ["<: for (const v of [1, null, '', null]) { :>\n <:= v :>\n<: } :>\n", " 1\n \n"],
    ["<: println('a') :>\n<:= null :>\nb", "a\nb"],
    ["<:= 'a' -:>\n<:= null :>\nb", "a\nb"],
    ["<:= 'a\\n' :>\nb", "a\n\nb"],
    ["<:= 1 :><: const c = capture(() => { :>\n2<: }) :><:= c :>", "1\n2"],
    [" <:= null -:>\n", " "],
    ["<: function f() { :>\nx\n<: } :>\na <: f() :>\nb", "a x\n\nb"],
    ["a\n <:= Promise.resolve(null) :> \n <:= Promise.resolve('') :>\n <:= Promise.resolve(1) :>\nb", "a\n \n 1\nb"],
    [" <:= Promise.resolve(null) :> <:= Promise.resolve(null) :>b", "  b"],
  ]);
  const kept = [["a\n<:= null :>\nb", "a\n\nb"]];
  describe("stays in other formats", () => renders(kept, { format: "text" }));
  describe("stays untrimmed", () => renders(kept, { trim: false }));
});

describe("output from async code", () => {
  const sleep = "<: const sleep = (ms) => new Promise((go) => setTimeout(go, ms)) :>\n";
  renders(
    [
      ["<: for (const n of [2, 1]) { await sleep(n) :><:= n :><: } :>.", "21."],
      ["<: await Promise.all([1, 2].map(async (n) => { await n :><:= n :><: })) :>.", "12."],
      ["<: async function f(n) { print(n); await sleep(1); if (n) await f(n - 1); print(n) } await f(1) :>.", "1001."],
      ["<: await sleep(1).then(() => print(1)).then(() => print(2)) :>.", "12."],
      ["<: const early = sleep(1) :>a<: await early.then(() => print(1)) :>.", "a1."],
      ["<: const m = macro(async (n) => { await sleep(n) :><:= n :><: }); m(9); m(1) :>.", "91."],
    ].map(([template, output]) => [sleep + template, output]),
  );

  test.each([
    "<: [1].forEach(async (n) => { await n :>\nRow\n<: }) :>\nEnd",
    "<: [1].forEach(async (n) => { await n :>\nRow\n<: }) :>\nEnd<: await sleep(1) :>",
    "<: await Promise.all([30, 1].map(async (n) => { await sleep(n) :>\nRow\n<: })) :>",
    "<: setTimeout(() =>\nprint(1)) :>End<: await sleep(20) :>",
  ])("that comes too late is an error: %j", async (template) => {
    const error = await failureOf(sleep + template);
    expect(error).toMatchObject({ message: expect.stringContaining("too late"), line: 3 });
  });

  test("of renders that overlap does not interfere", async () => {
    const template = ejstex.compile(`${sleep}a<: await sleep(ms) :>b`);
    expect(await Promise.all([template({ ms: 9 }), template({ ms: 1 })])).toEqual(["ab", "ab"]);
  });
});

describe("code in text that TeX skips", () => {
  const head =
    "<: let n = 1; const list = [], dice = random() :><: const twice = (x) => { const y = 2 * x; return y } :><: const next = () => n++ :>\n";
  const places = [
    (code) => `\\iffalse ${code} \\ifx ab \\fi\n\\fi <: n++ :>`,
    (code) => `\\begin{comment}${code}\n\\end{comment} <: n++ :>`,
    (code) => `text % ${code}\n<: n++ :>`,
    (code) => `\\endinput ${code}`,
  ];
  const linesFor = async (template) => (await warningsOf(head + template)).map(({ line }) => line);
  const everywhere = (code) => Promise.all(places.map((place) => linesFor(place(code))));

  test.each([
    "<: n += 5 :>",
    "<:= n++ :>",
    "<: list.push(1) :>",
    "<: list[0] = 1 :>",
    "<: next() :>",
    "<: if (n) next() :>",
    "<: let own = 1 :>",
    "<: for (let i = 0; i < 2; i++) n += i :>",
    "<:= dice.int(1, 6) :>",
  ])("%j gets a warning", async (code) => expect(await everywhere(code)).toEqual([[2], [2], [2], [2]]));

  test.each([
    "<:= n :>",
    "<:= num(twice(n)).trim() :>",
    "<:= [...list].sort().reverse() :>",
    "<:= n <= 1 || n == 2 ? 'a = 1' : '' :>",
    "<: for (let i = 0; i < 2; i++) { :><:= i :><: } :>",
    "<: for (const i of range(2)) { const k = twice(i) :><: if (k) continue :><:= k :><: } :>",
    "<: list.forEach(function (x) { :><:= x :><: }) :>",
    "<: if (twice(n)) { :>a<: } else if (n) { :>b<: } :>",
    "<:# n++ :>",
  ])("%j gets none", async (code) => expect(await everywhere(code)).toEqual([[], [], [], []]));

  test.each([
    ["\\iffalse <: const k = 1 :> \\fi <:= k :>", [2]],
    ["\\iffalse <: return :> \\fi", [2]],
    ["a % <: if (n) { :>\nb\n<: } :>", [2]],
    ["a % <:= 1 -:>\nb <: n++ :>", [2]],
    ["a % <:# note -:>\nb", [2]],
    ["a\nb % <:= 'x\\ny' :>", [3]],
    ["a % <:= Promise.resolve(table([{ a: 1 }])) :>", [2]],
    ["\\end{document}\n<: n++ :>", []],
    ["\\iffalse \\else <: n++ :> \\fi", []],
    ["\\let\\ifdraft\\iffalse <: n++ :>", []],
    ["\\ifx\\a\\b \\endinput \\fi <: n++ :>", []],
    ["% \\iffalse\n<: n++ :>", []],
    ["5\\% \\url{a%20b} \\verb|%| <: n++ :>", []],
    ["\\begin{verbatim}\n1 % <: n++ :>\n\\end{verbatim}", []],
    ["<: if (n > 1) { :>\\endinput<: } :>\n<: n++ :>", []],
  ])("%j warns at %j", async (template, lines) => expect(await linesFor(template)).toEqual(lines));

  test("gets a warning in Ruby too", { tags: "system" }, async () => {
    const warnings = await warningsOf("{: n = 1 :}\n\\iffalse\n{:= n :}\n{: n += 1 :}\n\\fi", { lang: "ruby" });
    expect(warnings).toMatchObject([{ line: 4, message: expect.stringContaining("\\iffalse") }]);
  });

  test.each(["<:= gone :>", "<:= undefined :>", "<: let = = :>"])(
    "says where it stands when %j fails",
    async (code) => {
      expect((await failureOf(`\\end{document}\n${code}`)).hint).toContain("after \\end{document}");
    },
  );
});

test.each(["const a = 1;\n  % the rate", "const a = 1\n% the rate", "const a = 1\n% rate", "const a = 1; % a rate"])(
  "a TeX comment in code gets the hint //: %j",
  async (code) => expect((await failureOf(`<:\n${code}\n:>`)).hint).toContain("`//`"),
);
