import fc from "fast-check";
import { expect, test } from "vitest";
import { num } from "../../src/helpers/num.ts";
import { within } from "../../src/runtime/context.ts";
import { seeded } from "../support/fuzz.js";
import { project, root } from "../support/project.js";
import { attempt, bookmarksOf, engines, thrownBy, typeset } from "../support/typeset.js";

const plain = (...call) => within({ escaper: (text) => text }, () => String(num(...call)));

test.each([
  [1234567.891, {}, "1,234,567.891"],
  [0.1 + 0.2, {}, "0.3"],
  [2 ** 53 - 1, { group: false }, "9007199254740991"],
  [12345678901234567890123n, {}, "12,345,678,901,234,567,890,123"],
  ["1234.50", { digits: 2 }, "1,234.50"],
  [1.005, { digits: 2 }, "1.01"],
  [1.1 * 1.15, { digits: 2 }, "1.27"],
  [-0.001, { digits: 2 }, "0.00"],
  [1234.5, { significant: 2 }, "1,200"],
  [0.5, { significant: 3 }, "0.500"],
  [0.256, { percent: true }, "25.6%"],
  [0.07, { percent: true }, "7%"],
  [-1234.5, { currency: "USD" }, "-$1,234.50"],
  [1234.5, { currency: "EUR", locale: "de_DE" }, "1.234,50\xa0€"],
  [1234567, { currency: "INR", locale: "en-IN", digits: 0 }, "₹12,34,567"],
  [1e-7, {}, "1e-7"],
  [1e-7, { digits: 2 }, "0.00"],
  [6.02214076e23, { significant: 3 }, "6.02e23"],
  [1234, { scientific: true, digits: 1 }, "1.2e3"],
  [1.5e-7, { scientific: false }, "0.00000015"],
  [null, {}, ""],
])("outside TeX, %o with %o is %s", (value, options, expected) => {
  expect(plain(value, options)).toBe(expected);
});

test.each(engines)("reads the same in text, in maths and in a heading under %s", { tags: "system" }, (engine) => {
  const cases = [
    [num(-1234.5), "−1,234.5"],
    [num(1.5e-7), "1.5×10−7"],
    [num(0.256, { percent: true }), "25.6%"],
    [num(1234.5, { currency: "USD" }), "$1,234.50"],
    [num(1234.5, { currency: "GBP" }), "£1,234.50"],
    [num(1234.5, { currency: "EUR", locale: "fr" }), "1234,50€"],
    [num(12, { currency: "INR" }), "INR12.00"],
    [num(-12, { locale: "ar-EG" }), "−12"],
  ];
  const body = cases
    .map(([source]) => `\\section{(${source})} (${source}) $(${source})$ \\MakeUppercase{(${source})}`)
    .join("\n");
  const fonts = engine === "pdflatex" ? "\\usepackage{lmodern}" : "";
  const built = typeset(`${body} $${num(Infinity)}$`, `${fonts}\\usepackage{hyperref}`, { engine });
  const inBrackets = (text) => [...text.replace(/\s/g, "").matchAll(/\((.*?)\)/g)].map(([, inner]) => inner);
  expect(inBrackets(built.text)).toEqual(cases.flatMap(([, text]) => [text, text, text, text]));
  expect(inBrackets(bookmarksOf(built).join(""))).toEqual(
    cases.map(([, text]) => text.replace("×10", "e").replace("−", "-")),
  );
});

test.each(engines)("siunitx prints the right number under %s", { tags: "system" }, (engine) => {
  const cases = [
    [num(1234), "1234", "1,234"],
    [num(-1234.5), "−1234.5", "−1,234.5"],
    [num(-5), "−5", "−5.00"],
    [num(1234, { locale: "de" }), "1234", "1.234"],
    [num(1.5, { locale: "de" }), "1.5", "1,5"],
    [num(1234567.5, { locale: "fr" }), "1234567.5", "1234567,5"],
    [num(1.2e-7), "1.2×10−7", "1.20×10−7"],
  ];
  const cell = (source) => `\\begin{tabular}{S[round-mode=places]}${source}\\end{tabular}`;
  const body = cases.map(([source]) => `\\qty{${source}}{m};\\num{${source}};${cell(source)};\n\n`).join("");
  const { text } = typeset(body, "\\usepackage{lmodern,siunitx}\\pagestyle{empty}", { engine });
  expect(text.replace(/\s/g, "")).toBe(cases.map(([, bare, inCell]) => `${bare}m;${bare};${inCell};`).join(""));
});

test("siunitx stops where it cannot be given the bare number", { tags: "system" }, () => {
  const calls = [
    `\\num{${num(1234, { currency: "EUR", locale: "de" })}}`,
    `\\num{${num(12.34, { percent: true })}}`,
    `\\num[input-ignore={}]{${num(1234)}}`,
  ];
  const { errors } = attempt(calls.join("\n"), "\\usepackage{siunitx}");
  expect(errors).toEqual(calls.map(() => expect.stringContaining("siunitx Error: Invalid number")));
});

test("does not depend on the machine's locale", () => {
  const script = `console.log(1234.5.toLocaleString(), String(require(process.argv[1]).num(1234.5)))`;
  const { stdout } = project().bare([process.execPath, "-e", script, `${root}dist/index.js`], {
    env: { LC_ALL: "de_DE.UTF-8" },
  });
  expect(stdout).toBe(`1.234,5 ${num(1234.5, { locale: "en-US" })}\n`);
});

test.each([
  [[undefined], "needs a number, not undefined", "spelling"],
  [[NaN], "needs a number, not NaN", "spelling"],
  [["1,5"], 'needs a number, not "1,5"', "spelling"],
  [[1, 2], "takes its options as an object, not 2", "digits, significant"],
  [[1, { decimals: 2 }], 'no option "decimals"', "digits, significant"],
  [[1, { digits: -1 }], '"digits" of num() cannot be -1', "from 0 to 20"],
  [[1, { currency: "€" }], 'cannot be "€"', "EUR"],
  [[1, { digits: 1, significant: 1 }], "both digits and significant", "Leave one"],
  [[1, { locale: "xx" }], 'unknown locale "xx"', "fr-CA"],
  [[1, { locale: "a b" }], 'unknown locale "a b"', "fr-CA"],
])("refuses %o", (call, message, hint) => {
  const error = thrownBy(() => num(...call));
  expect(error.message).toContain(message);
  expect(error.hint).toContain(hint);
});

test("without a locale, a number is what Intl makes of it for English", () => {
  const decimal = fc.tuple(fc.integer(), fc.integer({ min: -9, max: 13 })).map(([n, power]) => Number(`${n}e${power}`));
  const value = fc.oneof(decimal, fc.double({ noNaN: true }), fc.constantFrom(-0, 0.5, -0.005, 999.995, 1e21));
  const options = fc.record({ digits: fc.nat(20), group: fc.boolean() }, { requiredKeys: [] });
  fc.assert(
    fc.property(value, options, (x, given) => {
      expect(String(num(x, given))).toBe(String(num(x, { ...given, locale: "en-US" })));
    }),
    seeded(2000),
  );
});
