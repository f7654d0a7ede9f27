import { expect, onTestFinished, test, vi } from "vitest";
import { plot } from "../../src/helpers/plot/plot.ts";
import { tex } from "../../src/helpers/text.ts";
import { article, project } from "../support/project.js";
import { engines, thrownBy, typeset } from "../support/typeset.js";

const PACKAGES = "\\usepackage{lmodern,pgfplots}\\pagestyle{empty}";
const points = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const zip = (xs, ys) => xs.map((x, n) => [x, ys[n]]);
const pairs = zip([1, 2, 3], [2, 4, 3]);
const rounded = ([x, y]) => [x, Number(y.toPrecision(15))];
const pressures = zip([1, 2], [1013.21, 1013.25]);
const drawn = (...call) => [...plot(...call).matchAll(/^ +\((.*),(.*)\)$/gm)].map(([, x, y]) => [Number(x), Number(y)]);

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
    [plot(pressures, { axis: "nodes near coords, extra y ticks={1013.235}" }), "1013.21", "1,013.235"],
    [plot(zip(["x, y"], [1]), { type: "bar", axis: "ymode=log, ymin=0.1" }), "x, y"],
    [plot(points(100_000, (n) => [n, Math.sin(n / 3000)])), "80,000"],
  ]);
});

test("a plot turns off the shorthand = of babel's Turkish for itself alone", { tags: "system" }, () => {
  const body = '<:= plot([[1, 2], [2, 3]], { xlabel: "Hafta" }) :> Kod \\the\\catcode`\\=';
  const folder = project({ "doc.tex": article(body, "\\usepackage[turkish]{babel}\\usepackage{pgfplots}") });
  expect(folder.run(["pdflatex", "-interaction=nonstopmode", "doc"]).status).toBe(0);
  expect(folder.pdfText("doc.pdf")).toMatch(/^(?=.*Hafta).*Kod 13/);
});

test("draws the points given, and a gap where a function has no value", () => {
  expect(drawn(pairs)).toEqual(pairs);
  expect(drawn((x) => 1 / x, { domain: [-1, 1], samples: 3 })).toEqual(zip([-1, 0, 1], [-1, NaN, 1]));
  expect(drawn(zip(["2024-02-28", "2024-03-01"], [1, 2]))).toEqual(zip([0, 2], [1, 2]));
});

test("months lie at their distances, and are named as months", () => {
  const months = zip(["2024-01", "2024-02", "2024-09"], [3, 4, 5]);
  expect(drawn(months)).toEqual(zip([0, 31, 244], [3, 4, 5]));
  expect(String(plot(months))).toContain("{2024-09}");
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
  expect(String(plot(data))).toContain("(0,5) -= (0,1) += (0,1)\n  (1,5) -= (0,2) += (0,0.5)\n  (2,5)\n");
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

test.each([
  "xmin=0, xmax=10, ymin=0, ymax=10",
  "xmin = {0},/pgfplots/xmax = 2*5, % ymax=1\n title={a, ymax=1}, ymin=0,ymax=10^1",
  "xmax=1, min=0, max=1e1",
  tex`xmin=${-0}, xmax=${10}, title={${"a, b"}}`,
])("a line that leaves the limits %s far behind keeps its slope", (axis) => {
  expect(drawn(zip([0, 1000], [0, 500]), { axis }).slice(0, 2)).toEqual(zip([0, 110], [0, 55]));
});

test("a line that only passes through the limits is drawn, and is straight on logarithmic axes", () => {
  const through = drawn(zip([-1000, 1000], [-500, 500]), { axis: "xmin=-1, xmax=1" });
  expect(through.slice(0, 2)).toEqual(zip([-21, 21], [expect.closeTo(-10.5), expect.closeTo(10.5)]));
  const [, [x, y]] = drawn(zip([1, 1e100], [1, 1e200]), { axis: "xmode=log, ymode=log, xmax=10" });
  expect([Math.log10(x), Math.log10(y)]).toEqual([expect.closeTo(11), expect.closeTo(22)]);
});

test("what is out of reach is left out, and the other axis still spans all the data", () => {
  const data = zip([1, 2, 3], [1, 2, 1e6]);
  expect(drawn(data, { type: "scatter", axis: "ymax=2" })).toEqual(data.slice(0, 2));
  expect(String(plot(data, { type: "scatter", axis: "ymax=2" }))).toContain("xmin=1, xmax=3, enlarge x limits=true");
  expect(drawn(data, { axis: "ymax=2, const plot" })).toEqual(zip([1, 2, 3], [1, 2, 12]));
  expect(drawn(data, { axis: "ymax=\\top" })).toEqual(data);
  expect(String(plot({ far: [[1, 1e6]] }, { axis: "ymin=0, ymax=1" }))).toContain("\\addlegendentry{far}");
  const stack = { a: [["x", 1]], b: [["x", 1e6]], c: [["x", 1e6]] };
  expect(drawn(stack, { type: "bar", stacked: true, axis: "ymax=2" })).toEqual(zip([0, 0, 0], [1, 21, 0]));
});

test("a long line is thinned by what the axis shows", () => {
  const line = points(20_000, (n) => [n + 1, Math.sin(n)]);
  expect(drawn(line, { axis: "xmin=100, xmax=300" })).toEqual(expect.arrayContaining(line.slice(99, 300).map(rounded)));
  expect(drawn(line, { axis: "xmode = {log}" }).slice(0, 50)).toEqual(line.slice(0, 50).map(rounded));
  expect(drawn(line, { axis: "only marks" })).toHaveLength(line.length);
});

test("a function is sampled by what the axis shows", () => {
  const xs = (options) => drawn((x) => x, options).map(([x]) => x);
  expect(xs({ domain: [1, 1000], samples: 4, axis: "xmode=log" })).toEqual([1, 10, 100, 1000]);
  expect(xs({ domain: [0, 10], samples: 3, axis: "xmax=1" })).toEqual([0, 0.5, 1, 5, 10]);
});

test.each([
  ["tan", Math.tan, [Math.PI / 2]],
  ["an even pole", (x) => 1 / (x - 1) ** 2, [1]],
  ["a logarithm", (x) => Math.log(Math.abs(x - 1)), [1]],
  ["a pole in the first step", (x) => 1 / (x - 0.001), [0.001]],
  ["a sharp peak", (x) => 1 / (1e-8 + (x - 1) ** 2), []],
  ["steps", Math.floor, []],
  ["a steep end", (x) => Math.exp(9 * x), []],
])("the curve of %s has a gap at each pole, and no other", (_, curve, poles) => {
  const gaps = drawn(curve, { domain: [0, 3] }).filter(([, y]) => Number.isNaN(y));
  expect(gaps.map(([x]) => x)).toEqual(poles.map((x) => expect.closeTo(x, 6)));
});

test("on a logarithmic axis, bars rise from the bottom and an empty bin takes none with it", () => {
  const options = { type: "histogram", bins: [0, 1, 2, 3, 4], axis: "ymode=log" };
  expect(drawn([0, 0, 2, 3, 3, 3], options)).toEqual(zip([0, 1, 2, 3, 4], [2, 2, 1, 3, 3]));
  const source = String(plot([0, 0, 2, 3, 3, 3], options));
  expect(source.match(/addplot|forget plot|log origin=infty|ymin/g)).toEqual([
    "log origin=infty",
    "addplot",
    "addplot",
    "forget plot",
  ]);
});

test("a point that a logarithmic axis has no place for gets a warning", () => {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  expect(drawn(zip([1, 2, 3], [1, -4, 2]), { axis: "ymode=log" })).toEqual(zip([1, 2, 3], [1, NaN, 2]));
  expect(warn.mock.calls).toEqual([[expect.stringContaining("the point (2, -4)"), expect.anything()]]);
});

test("limits and ticks may be dates or categories, and each tick has its own label", () => {
  const days = zip(["2024-01-01", "2024-02-01", "2024-03-01"], [1, 3, 2]);
  const dated = String(plot(days, { axis: "xmin=2024-01-15, xtick={2024-01-20, 2024-03-01}" }));
  expect(dated).toContain("xticklabels={{2024-01-20}, {2024-03-01}},");
  expect(dated).toContain("xmin=14,\n  xtick={19,60},");
  const named = String(plot(zip([..."abcde"], [1, 2, 3, 4, 5]), { axis: "xmax=d, xtick={0,2,...,4}" }));
  expect(named).toContain("xticklabels={{a}, {c}, {e}},");
  expect(named).toContain("xmax=3,");
  expect(String(plot(zip([2020, 2021], [1, 2]), { type: "bar", axis: "xtick={2021}" }))).toContain("xtick=1,");
  const minutes = zip(["2024-01-01T12:00Z", "2024-12-01T12:00Z", "2024-12-01T12:09Z"], [1, 2, 3]);
  const zoomed = drawn(minutes, { axis: "xmin=2024-12-01T12:00Z" });
  expect(zoomed.slice(-2)).toEqual(zip([0, 9 / 1440], [2, 3]));
});

test("limits and labels are in the data's own numbers where a narrow range is counted from its end", () => {
  const source = String(plot(pressures, { axis: "ymin=1013.2, ymax=1013.3, nodes near coords" }));
  expect(source).toContain("ymin=0,\n  ymax=0.1,");
  expect(source).toContain("(1,0.01) [1013.21]\n  (2,0.05) [1013.25]");
  expect(source).toContain("ytick={0,0.02,0.04,0.06,0.08,0.1},");
  expect(drawn(pressures, { axis: "ymin=1000" })).toEqual(pressures);
});

test("a plot is plain TeX, with its labels in the form for text", () => {
  const call = 'plot({ "α": [["β, b", 1], ["c", 2]] }, { type: "bar", horizontal: true, xlabel: num(-1234) })';
  const { stdout } = project({ "doc.tex": article(`<:= ${call} :>`) }).ejstex(["render", "doc.tex"]);
  expect(stdout).toContain("xlabel={$-$1,234},");
  expect(stdout).toContain("yticklabels={{$\\beta$, b}, {c}},");
  expect(stdout).toContain("\\addlegendentry{$\\alpha$}\n\\end{axis}\n\\end{tikzpicture}\n");
  expect(stdout).not.toMatch(/\\(if|relax|setbox|edef|shorthandoff)/);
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
  [[pressures, { axis: "ymode=log" }], "the narrow range from 1013.21 to 1013.25", "ymode=log"],
  [[pressures, { axis: "point meta=y" }], 'cannot use point meta=y in "axis"', "Subtract 1013.21"],
  [[[0.5, 2], { type: "histogram", axis: "xmode=log" }], "the bin that starts at 0", "bins: [1, 10, 100]"],
  [
    [
      { a: pairs, b: [[1, 1]] },
      { type: "bar", stacked: true, axis: "ymode=log" },
    ],
    "cannot stack",
    "stacked",
  ],
  [[pairs, { type: "bar", axis: "xmode=log" }], "dates or categories", "line plot"],
  [[pairs, { type: "bar", axis: "xmin=2024-01-15" }], "2024-01-15 is not on that axis", "categories"],
  [[pairs, { type: "bar", axis: "xtick=\\mine" }], "which labels", "List each tick"],
  [[points(10_001, (n) => [n, n]), { axis: "xmax=\\last" }], "cannot read its limits", "as numbers"],
  [[pairs, { width: 8 }], "cannot be 8", '"8cm"'],
  [[zip(["a", "a"], [1, 2]), { type: "bar" }], 'two bars for "a"', "Add them up"],
])("bad call %# says what is wrong", (call, message, hint) => {
  const error = thrownBy(() => plot(...call));
  expect(error.message).toContain(message);
  expect(error.hint).toContain(hint);
});
