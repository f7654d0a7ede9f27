import { expect, test } from "vitest";
import { BUILT_IN } from "../../src/runtime/forms/characters.ts";
import { escapeTeX } from "../../src/runtime/forms/escape-tex.ts";
import { substituteFor } from "../../src/runtime/forms/substitutes.ts";
import { startRun } from "../support/run-context.js";
import { bookmarksOf, engines, typeset } from "../support/typeset.js";

const under = (engine, text) => startRun("/", { job: { engine } }).call(() => escapeTeX(text));
const PLAIN = "\\pagestyle{empty}";

test.each(engines)(
  "signs print in a paragraph, a heading, the contents and a bookmark under %s",
  { tags: "system" },
  (engine) => {
    const value = "A α ≤ b CO₂ ≈ s⁻⁴ ę Z";
    const [source, key] = [under(engine, value), under(engine, "CO₂ ę")];
    const body = `\\tableofcontents\\section{${source}}\\label{${key}} ${source} see \\ref{${key}}, \\ref{CO₂ ę}.`;
    const built = typeset(body, "\\usepackage{lmodern,hyperref}", { engine, passes: 2 });
    expect(built.text.replaceAll(" ", "").match(/A.*?Z/g)).toEqual(Array(3).fill("Aα≤bCO2≈s−4ęZ"));
    expect(built.text.match(/≤ b/g)).toHaveLength(3);
    expect(built.text).toContain("see 1, 1.");
    expect(bookmarksOf(built)).toEqual([value]);
  },
);

test("the address of a link keeps its characters", { tags: "system" }, () => {
  const body = `\\href{https://example.org/${under("pdflatex", "ęα数")}}{link}`;
  const built = typeset(body, "\\usepackage{hyperref}");
  expect(built.bare(["pdfinfo", "-url", "doc.pdf"]).stdout).toContain("https://example.org/ęα数\n");
});

test("pdflatex prints every character that has a substitute or that LaTeX sets up, with no package", {
  tags: "system",
}, () => {
  const all = Array.from({ length: 0x3100 - 0xa0 }, (_, index) => String.fromCodePoint(0xa0 + index));
  const sources = all
    .filter((one) => BUILT_IN.test(one) || substituteFor(one) !== undefined)
    .map((one) => under("pdflatex", one));
  expect(sources.length).toBeGreaterThan(1000);
  const { log } = typeset(sources.join("\n\n"), "\\usepackage{lmodern}");
  expect(log).not.toContain("Font Warning");
});

test.each([
  ["ạ", "\\d{a}"],
  ["ỉ", undefined],
  ["ǐ", "\\v{\\i}"],
  ["ệ", "\\d{\\^{e}}"],
  ["ễ", "\\UseTextSymbol{T1}{\\~{\\^{e}}}"],
  ["ḗ", undefined],
])("the accents of %s", (letter, source) => {
  expect(substituteFor(letter)).toBe(source);
});

test.each([
  ["pdflatex", "\\DeclareUnicodeCharacter{03B1}{alpha}\\DeclareUnicodeCharacter{6570}{number}"],
  ["lualatex", "\\usepackage{newunicodechar}\\newunicodechar{α}{alpha}\\newunicodechar{数}{number}"],
])("a character that the document declares stays its own under %s", { tags: "system" }, (engine, preamble) => {
  const { text, log } = typeset(under(engine, "α 数 β"), PLAIN + preamble, { engine });
  expect(text).toBe("alpha number β");
  expect(log).not.toContain("ejstex");
});
