import { expect, test } from "vitest";
import { plot } from "../../src/helpers/plot/plot.ts";
import { tex } from "../../src/helpers/text.ts";
import { attempt, engines, thrownBy, typeset } from "../support/typeset.js";

const PACKAGES = "\\usepackage{lmodern,pgfplots}\\pagestyle{empty}";
const points = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const zip = (xs, ys) => xs.map((x, n) => [x, ys[n]]);
const pairs = zip([1, 2, 3], [2, 4, 3]);
const drawn = (...call) => [...plot(...call).matchAll(/^\((.*),(.*)\)$/gm)].map(([, x, y]) => [Number(x), Number(y)]);

/** Typesets each plot on a page of its own, and expects its words there. */
function expectPages(cases, engine) {
  const built = typeset(cases.map(([source]) => `${source}\\clearpage`).join("\n"), PACKAGES, { engine });
  expect(built.log).not.toContain("Overfull");
  const pages = built.bare(["pdftotext", "-raw", "doc.pdf", "-"]).stdout.replace(/[ \n]/g, "").split("\f");
  cases.forEach(([, ...words], page) => {
    for (const word of words) expect(pages[page]).toContain(word.replaceAll(" ", ""));
  });
}

test.each(engines)(
  "labels, legends, categories and captions print as themselves under %s",
  { tags: "system" },
  (engine) => {
    const bars = { "A & B": zip(["x, y", "50%"], [3, -1]), "[c]": zip(["x, y", "#1"], [null, 2]) };
    const labels = { xlabel: "a, b=] {", ylabel: tex`$\alpha$`, caption: "5% of $1", label: "fig:a" };
    expectPages(
      [
        [plot(pairs, labels), "a, b=] {", "α", "Figure 1: 5% of $1"],
        [plot({ "sin, x": Math.sin, "cos]": Math.cos }, { domain: [0, 6] }), "sin, x", "cos]"],
        [plot(bars, { type: "bar" }), "A & B", "[c]", "x, y", "50%", "#1"],
        [plot(new Map([["dots", pairs]]), { type: "scatter" }), "dots"],
      ],
      engine,
    );
  },
);

test("awkward data builds, fits the line, and has ticks that can be read", { tags: "system" }, () => {
  const hours = points(24, (n) => [`2024-03-01T${String(n).padStart(2, "0")}:00:00`, n]);
  expectPages([
    [plot([], { xlabel: "nothing" }), "nothing"],
    [plot([[5, 7]]), "5", "7"],
    [plot(Math.tan, { domain: [0, Math.PI], axis: "ymin=-10, ymax=10" }), "−10"],
    [plot(Math.exp, { domain: [0, 700], axis: "ymax=50" }), "40"],
    [plot(zip([1, 2], [1, 1e5]), { axis: "ymode=log" }), "104"],
    [plot(points(5, (n) => [2020 + n, 1.001 + n / 1000])), "2020 2021 2022", "1.002"],
    [plot(points(50, (n) => [1.7e9 + n, n * 1e6])), "1,700,000,020", "20,000,000"],
    [plot(points(90, (n) => [new Date(Date.UTC(2024, 0, 1 + n)), n])), "2024-01-01 2024-01-27"],
    [plot(hours), "2024-03-01 07:00"],
    [plot(points(100_000, (n) => [n, Math.sin(n / 3000)])), "80,000"],
  ]);
});

test("without pgfplots, the only error names the line to add", { tags: "system" }, () => {
  expect(attempt(plot(pairs, { caption: "A" }), "").errors).toEqual([
    "! Package ejstex Error: Add \\usepackage{pgfplots} to the preamble.",
  ]);
});

test("draws the points given, and a gap where a function has no value", () => {
  expect(drawn(pairs)).toEqual(pairs);
  expect(drawn((x) => 1 / x, { domain: [-1, 1], samples: 3 })).toEqual(zip([-1, 0, 1], [-1, NaN, 1]));
  expect(drawn(zip(["2024-02-28", "2024-03-01"], [1, 2]))).toEqual(zip([0, 2], [1, 2]));
});

test("months lie at their distances, and are named as months", () => {
  const months = zip(["2024-01", "2024-02", "2024-09"], [3, 4, 5]);
  expect(drawn(months)).toEqual(zip([0, 31, 244], [3, 4, 5]));
  expect(String(plot(months))).toContain("{\\strut 2024-09}");
  expect(drawn(zip(["2011-12", "2012-13"], [1, 2]))).toEqual(zip([0, 1], [1, 2]));
});

test("a function beside scattered points is a line over their stretch, unless it has a type of its own", () => {
  const data = { dots: pairs, fit: (x) => x };
  expect(plot(data, { type: "scatter" }).match(/only marks/g)).toHaveLength(1);
  expect(drawn(data, { type: "scatter", samples: 2 }).slice(3)).toEqual(zip([1, 3], [1, 3]));
  expect(plot(data, { type: { dots: "scatter", fit: "scatter" } }).match(/only marks/g)).toHaveLength(2);
});

test("an error bar is a distance or two ends", () => {
  const data = [
    ["a", 5, 1],
    ["b", 5, 3, 5.5],
    ["c", 5, null],
  ];
  expect(String(plot(data))).toContain("(0,5) -= (0,1) += (0,1)\n(1,5) -= (0,2) += (0,0.5)\n(2,5)\n");
  expect(String(plot(data, { type: "bar", horizontal: true }))).toContain("(5,1) -= (2,0) += (0.5,0)");
});

test.each([
  [[0.1, 0.2, 0.1 + 0.2, 0.4, null], 3, [0.1, 0.2, 0.3, 0.4], [1, 1, 2, 0]],
  [[1, 2, 2, 3], undefined, [1, 2, 3, 4], [1, 2, 1, 0]],
  [[7.5], undefined, [7, 8], [1, 0]],
  [
    [0, 5, 10, 20],
    [0, 10, 20],
    [0, 10, 20],
    [2, 2, 0],
  ],
])("the histogram of %o with bins %o", (values, bins, edges, counts) => {
  expect(drawn(values, { type: "histogram", bins })).toEqual(zip(edges, counts));
});

test("stacked series have every category, in one order", () => {
  const data = { a: zip(["x", "y", "z"], [1, null, 2]), b: zip(["z", "x"], [3, 4]) };
  expect(drawn(data, { type: "bar", stacked: true })).toEqual(zip([0, 1, 2, 0, 1, 2], [1, 0, 2, 4, 0, 3]));
});

test("every kind of bar builds, fits the line, and keeps its names", { tags: "system" }, () => {
  const data = {
    a: [
      ["x", 3, 1],
      ["y", -1],
    ],
    b: [["y", 2]],
  };
  const many = points(40, (n) => [`The ${n}th of many names`, n]);
  expectPages([
    [plot(data, { type: "bar", stacked: true }), "x y"],
    [plot(data, { type: { a: "bar" }, horizontal: true }), "a b"],
    [plot(many, { type: "bar", horizontal: true }), ...many.map(([name]) => name)],
    [plot([["long name ".repeat(9), 1]], { type: "bar", horizontal: true }), "long name"],
    [plot({ h: [1, 2, 2], f: Math.sqrt }, { type: "histogram" }), "h f"],
    [plot([], { type: "histogram", xlabel: "nothing" }), "nothing"],
  ]);
});

test("a long line is thinned, and keeps its ends and its spikes", () => {
  const line = drawn(points(100_000, (n) => [n, n === 54_321 ? 9 : n % 2]));
  expect(line.length).toBeLessThan(2100);
  expect(line).toEqual(expect.arrayContaining(zip([0, 54_321, 99_999], [0, 9, 1])));
});

test("only a series that is drawn is in the legend, and only if one is wanted", () => {
  const entries = (options) => plot({ a: [], b: pairs }, options).match(/\\addlegendentry.*/g);
  expect(entries()).toEqual(["\\addlegendentry{b}"]);
  expect(entries({ legend: false })).toBeNull();
});

test.each([
  [[undefined], "the data of plot() is undefined", "Pass pairs"],
  [[[{ x: 1, y: 2 }]], "point 1 in the data of plot() is an object", "[row.x, row.y]"],
  [[{ a: [[1, "n/a"]] }], 'point 1 in the series "a" of plot() has "n/a" as its y', "null for a gap"],
  [[[[null, 1]]], "has null as its x", "filter"],
  [[Math.sin], "needs a domain", "domain: [0, 10]"],
  [[Math.sqrt, { domain: [-2, -1] }], "has no value from -2 to -1", "domain"],
  [[() => {}, { domain: [0, 1] }], "gave undefined for 0", "Return a number"],
  [[pairs, { type: "pie" }], 'cannot be "pie"', '"scatter"'],
  [[{ a: pairs }, { type: { b: "bar" } }], 'names the series "b"', '"a"'],
  [[pairs, { stacked: true }], '"stacked" of plot() applies to no series', '"bar"'],
  [[[[1, 2, -1]]], "has -1 for its error bar", "[x, y, error]"],
  [[[[1, 2, 3, 4]]], "has 3 and 4 for its error bar", "between"],
  [[pairs, { type: "histogram" }], "value 1 in the data of plot() is an array of 2", "list of numbers"],
  [[[1, 9], { type: "histogram", bins: [0, 5] }], "the value 9, which is in no bin", "0 to 5"],
  [[{ a: pairs, f: Math.sin }, { type: { a: "bar" } }], "bars stand on categories", "a pair for each"],
  [[{ a: pairs, h: [1] }, { type: { a: "bar", h: "histogram" } }], "a histogram beside bars", "of its own"],
  [[pairs, { width: 8 }], "cannot be 8", '"8cm"'],
  [[zip(["a", "a"], [1, 2]), { type: "bar" }], 'two bars for "a"', "Add them up"],
])("bad call %# says what is wrong", (call, message, hint) => {
  const error = thrownBy(() => plot(...call));
  expect(error.message).toContain(message);
  expect(error.hint).toContain(hint);
});
