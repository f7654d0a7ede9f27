import { expect, test } from "vitest";
import { num } from "../../src/helpers/num.ts";
import { plot } from "../../src/helpers/plot/plot.ts";
import { table } from "../../src/helpers/table/table.ts";
import { tex } from "../../src/helpers/text.ts";
import { render } from "../../src/index.ts";
import { startRun } from "../support/run-context.js";
import { printed, thrownBy, typeset } from "../support/typeset.js";

const r = String.raw;
const sourceOf = (...call) => printed("@", table(...call));
const bodyOf = (rows, options) =>
  sourceOf(rows, { headers: false, ...options })
    .split(/\\toprule\n|\n\\bottomrule/)[1]
    .replaceAll(" \\\\", "")
    .split("\n");
const boldIn = (...call) => [...sourceOf(...call).matchAll(/\\textbf\{(.*?)\}/g)].map(([, text]) => text);

const runs = [
  { set: "A", accuracy: 91.24, loss: 0.3 },
  { set: "B", accuracy: 80, loss: null },
  { set: "A", accuracy: 91.16, loss: -0.2 },
  { set: "B", accuracy: 85, loss: 0.4 },
];

test("the best values are bold: in a column, a group or a row, with ties as they print, and never a sum", () => {
  const best = { accuracy: "max", loss: "min" };
  expect(boldIn(runs, { best, totals: true })).toEqual(["91.24", "$-$0.2"]);
  expect(boldIn(runs, { best, digits: 1 })).toEqual(["91.2", "91.2", "$-$0.2"]);
  expect(boldIn(runs, { best, groupBy: "set" })).toEqual(["A", "91.24", "$-$0.2", "B", "85.00", "0.4"]);
  expect(
    boldIn(
      [
        ["9", 1, 2, null],
        ["9", 3, 3, 0.5],
      ],
      { bestInRow: "max" },
    ),
  ).toEqual(["2", "3", "3"]);
  expect(bodyOf([[2e-9], [3e-9]], { best: { 0: "min" } })[0]).toBe(r`\textbf{\boldmath $2\times10^{-9}$}`);
});

test("best warns of what it cannot compare, and of years", () => {
  const run = startRun("/");
  run.call(() => table([{ a: 1 }, { a: "95%" }], { best: { a: "max" } }));
  run.call(() => table([{ year: 2024, a: 1, b: 2 }], { bestInRow: "max" }));
  expect(run.warnings).toEqual([expect.stringContaining('passes over "95%"'), expect.stringContaining('"year"')]);
});

test("rules stand above the rows as they are printed", () => {
  expect(bodyOf([[1], [2], [3]], { rules: [0, 1, -1, 2] })).toEqual(["1", r`\midrule`, "2", r`\midrule`, "3"]);
  const grouped = bodyOf(runs, { columns: ["accuracy"], groupBy: "set", rules: [1, 2], digits: 0 });
  expect(grouped.map((line) => line.replace(/.*textbf\{(.).*/, "$1")).join(" ")).toBe(
    r`A 91 \midrule 91 \midrule B 80 85`,
  );
});

test.each([
  [{ caption: "C", placement: "!t" }, "}[!t]"],
  [{ caption: "C", placement: "" }, "}"],
  [{ caption: "C", wide: true }, "*}[tp]"],
  [{ wide: true, placement: "t" }, "*}[t]"],
])("with %o, a float starts with %s and ends its line", (options, start) => {
  for (const [kind, value] of Object.entries({ table: table(runs, options), figure: plot([[1, 2]], options) })) {
    const lines = printed("@text", value).split("\n");
    expect([lines[0], ...lines.slice(-2)]).toEqual([
      `\\begin{${kind}${start}`,
      `\\end{${kind}${start.split("[")[0]}`,
      "text",
    ]);
  }
});

test("a list of spans may repeat a title", () => {
  const spans = [
    ["Mean", [0, 1]],
    ["Mean", [2, 3]],
  ];
  expect(sourceOf([[1, 2, 3, 4]], { spans }).match(/Mean/g)).toHaveLength(2);
});

test("an object of spans that repeats a title gets a warning", async () => {
  const warningsFor = async (spans) => {
    const warnings = [];
    await render(`<:= table([[1, 2]], { spans: { ${spans} } }) :>`, { onWarning: (one) => warnings.push(one.message) });
    return warnings;
  };
  expect(await warningsFor('Mean: [0], "Mean": [1]')).toEqual([expect.stringContaining('the title "Mean" twice')]);
  expect(await warningsFor("Mean: [0], // Mean: [0],\nMost: [1]")).toEqual([]);
});

test.each([
  [{ best: { acuracy: "max" } }, '"acuracy"'],
  [{ best: { loss: "low" } }, 'the option "best"'],
  [{ bestInRow: "max", columns: ["set", "loss"] }, "no two columns of numbers"],
  [{ rules: [4] }, "no row 4"],
  [{ rules: [-5] }, "no row -5"],
  [{ spans: [["Mean"]] }, 'the option "spans"'],
  [{ placement: "t]x" }, 'the option "placement"'],
  [{ placement: "H", wide: true }, "cannot have the placement"],
  [{ wide: true, long: true }, "is no float"],
])("%o is refused", (options, message) => {
  expect(thrownBy(() => table(runs, options)).message).toContain(message);
});

test("neither a bound nor an infinite value changes the other cells of its column", () => {
  expect(bodyOf([[0.25], [1e-12]], { formats: [{ below: 0.01 }] })).toEqual(["0.25", "$<$~0.01"]);
  expect(bodyOf([[0.0321], [1e-12]], { formats: [{ p: true }] })[0]).toContain("p = 0.032$");
  expect(bodyOf([[12.5], [Infinity]])).toEqual(["12.5", r`$\infty$`]);
});

const estimates = [{ b: -0.412, p: 0.003 }, { b: 0.12 }, { b: 13.5, p: 0.4 }, { b: "Yes" }];
const starred = (b, { p }) => (typeof b === "string" ? b : p ? num(b, { digits: 2, stars: p }) : tex`(${num(b)})`);

test("cells with stars are padded as a person would, or left to siunitx", () => {
  const options = { columns: ["b"], formats: [starred] };
  expect(bodyOf(estimates, options)).toEqual([
    r`$-$0.41**\phantom{)}`,
    r`(0.12)\phantom{**}`,
    r`13.50\phantom{**)}`,
    r`Yes\phantom{**)}`,
  ]);
  expect(bodyOf(estimates, { ...options, align: ["S"], best: { b: "max" } })).toEqual([
    "-0.41{**}",
    "{(}0.12{)}",
    r`\bfseries 13.50`,
    "{Yes}",
  ]);
});

test("decimal marks line up on the page, in each kind of column", { tags: "system" }, () => {
  const cells = [
    (locale) => num(-1234.5, { stars: 0, locale }),
    (locale) => num(7.25, { error: 12.5, digits: 2, locale }),
    (locale) => num(0, { below: 0.001, locale }),
    (locale) => num(1.5, { interval: [-1, 2], locale }),
    (locale) => tex`(${num(10.125, { locale })})`,
    (locale) => num(3.5, { sign: true, locale }),
  ];
  const tables = [["l"], ["c"], ["r"], ["S"], ["r", "de"]].map(([type, locale]) => {
    const formats = [(index) => cells[index](locale)];
    const rows = cells.map((_, index) => [index]);
    return sourceOf(rows, { formats, align: [type], best: type === "S" ? { 0: "max" } : undefined });
  });
  const built = typeset(tables.join("\\newpage\n"), r`\usepackage{lmodern,booktabs,siunitx}\pagestyle{empty}`, {});
  built.bare(["gs", "-q", "-sDEVICE=txtwrite", "-dTextFormat=0", "-r720", "-o", "doc.xml", "doc.pdf"]);
  const pages = built.read("doc.xml").split("</page>").slice(0, -1);
  expect(pages).toHaveLength(tables.length);
  for (const [index, page] of pages.entries()) {
    const marks = [...page.matchAll(/<char bbox="(\d+) (\d+) \d+ \d+" c="([.,])"/g)];
    const firstOfRow = new Map(
      marks
        .filter(([, , , mark]) => mark === (index < 4 ? "." : ","))
        .reverse()
        .map(([, x, y]) => [y, +x]),
    );
    expect(firstOfRow.size).toBe(cells.length);
    expect(Math.max(...firstOfRow.values()) - Math.min(...firstOfRow.values())).toBeLessThanOrEqual(2);
  }
  expect(built.text).toContain("+3.5");
  expect(built.bare(["pdffonts", "doc.pdf"]).stdout).toContain("Bold");
});
