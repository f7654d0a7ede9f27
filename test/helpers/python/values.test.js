// What passes between a fragment and Python. These run in this process, as the library's trusted renders do.
import { beforeAll, expect, test, vi } from "vitest";
import { ejstex } from "../../support/library.js";
import { PYTHON, pythonProject } from "../../support/python.js";

beforeAll(() => {
  vi.stubEnv("EJSTEX_PYTHON", PYTHON);
  return vi.unstubAllEnvs;
});

/** The value of each Python expression, all in one process. */
async function valuesOf(setup, expressions) {
  const values = [];
  const calls = expressions.map((code) => `values.push(python\`${code}\`);`).join("\n");
  await ejstex.render(`<: python\`${setup}\`; ${calls} :>`, { vars: { values } });
  return values;
}

async function expectValues(setup, cases) {
  const codes = cases.map(([code]) => code);
  const values = await valuesOf(setup, codes);
  expect(codes.map((code, index) => [code, values[index]])).toEqual(cases);
}

test("the standard library's values", () =>
  expectValues("import collections, dataclasses, datetime, decimal, fractions, pathlib", [
    ["x = 1", null],
    ["[None, True, 0.1, -3, 'é😀', (1, 2), range(2)]", [null, true, 0.1, -3, "é😀", [1, 2], [0, 1]]],
    ["[2**53 - 1, 2**53, -10**5000]", [2 ** 53 - 1, 2n ** 53n, -(10n ** 5000n)]],
    ["[float('nan'), float('inf'), -float('inf')]", [NaN, Infinity, -Infinity]],
    ["{'a': {1: 2}, 'float': 3}", { a: { 1: 2 }, float: 3 }],
    ["{(1, 2): 3}", new Map([[[1, 2], 3]])],
    ["len({1: 'a', '1': 'b'}.values()), {'b', 'a'}, {'k': 1}.keys()", [2, ["a", "b"], ["k"]]],
    ["datetime.date(2024, 3, 1)", new Date("2024-03-01")],
    ["datetime.datetime(2024, 3, 1, 12, 30)", new Date(2024, 2, 1, 12, 30)],
    ["datetime.datetime(2024, 3, 1, 12, tzinfo=datetime.timezone.utc)", new Date("2024-03-01T12:00Z")],
    ["[decimal.Decimal('1.10'), decimal.Decimal('0.12345678901234567891')]", [1.1, "0.12345678901234567891"]],
    ["fractions.Fraction(1, 4), pathlib.Path('a'), b'ab'", [0.25, "a", Buffer.from("ab")]],
    ["collections.namedtuple('P', 'x y')(1, 2)", { x: 1, y: 2 }],
    ["dataclasses.make_dataclass('P', ['x'])(1)", { x: 1 }],
  ]));

test("NumPy's and pandas' values", () =>
  expectValues(
    "import numpy as np, pandas as pd; df = pd.DataFrame({'k': ['a', 'a', 'b'], 'n': [1, 3, None], 'i': [1, 2, 2**60]})",
    [
      ["np.int64(3), np.bool_(True), np.float32(0.1), np.str_('s'), np.array(2.5)", [3, true, 0.1, "s", 2.5]],
      [
        "np.eye(2, dtype='float32') / 10, np.matrix([[0.5]], dtype='float32')",
        JSON.parse("[[[0.1,0],[0,0.1]],[[0.5]]]"),
      ],
      ["np.array([2**63], dtype='uint64'), np.ma.array([1, 2], mask=[0, 1])", [[2n ** 63n], [1, null]]],
      ["np.array(['2024-03-01T06:00', 'NaT'], dtype='datetime64[ns]')", [new Date(2024, 2, 1, 6), null]],
      ["np.array([(1, 'a')], dtype=[('n', int), ('s', 'U1')])", [{ n: 1, s: "a" }]],
      ["df[df.k == 'b']", [{ k: "b", n: null, i: 2n ** 60n }]],
      ["df.groupby('k').n.mean().head(1)", [{ k: "a", n: 2 }]],
      ["df.groupby(['k', 'i']).size().head(1)", [{ k: "a", i: 1, value: 1 }]],
      ["df.groupby('k').agg({'n': ['min', 'max']}).head(1)", [{ k: "a", "n min": 1, "n max": 3 }]],
      ["df[['n']].describe().head(1)", [{ "": "count", n: 2 }]],
      ["df.n.astype('Int64').astype('category').tail(2)", [{ n: 3 }, { n: null }]],
      ["pd.Series(pd.to_datetime(['2024-03-01', None]), name='d')", [{ d: new Date(2024, 2, 1) }, { d: null }]],
      ["df.columns, pd.NA, df[df.i < 0]", [["k", "n", "i"], null, []]],
    ],
  ));

test("an index is dropped only if it holds row numbers", () =>
  expectValues("import pandas as pd; df = pd.DataFrame({'n': [7, None, 7, 1, 9, 0]})", [
    [
      "pd.Series({2019: 41, 2023: 57}, name='n')",
      [
        { "": 2019, n: 41 },
        { "": 2023, n: 57 },
      ],
    ],
    [
      "pd.DataFrame({'n': [5, 6]}, index=range(1, 3))",
      [
        { "": 1, n: 5 },
        { "": 2, n: 6 },
      ],
    ],
    [
      "pd.Series([0, 0, 1]).value_counts().rename('n')",
      [
        { "": 0, n: 2 },
        { "": 1, n: 1 },
      ],
    ],
    ["df.nlargest(1, 'n'), df.n[df.n == 1]", [[{ n: 9 }], [{ n: 1 }]]],
    ["pd.DataFrame({'m': [2, None, 1]}).dropna().sort_values('m')", [{ m: 1 }, { m: 2 }]],
  ]));

test("polars' frames are rows", () =>
  expectValues(
    `
    import sys, types
    class Series:
        dtype = "Float64"
        def __init__(self, name, items): self.name, self.items = name, items
        def alias(self, name): return Series(name, self.items)
        def to_list(self): return self.items
    class DataFrame:
        def get_columns(self): return [Series("k", ["a", None]), Series("n", [float("nan"), 2.5])]
    sys.modules["polars"] = types.SimpleNamespace(Series=Series, DataFrame=DataFrame)`,
    [
      [
        "DataFrame()",
        [
          { k: "a", n: null },
          { k: null, n: 2.5 },
        ],
      ],
      ["Series('', [1])", [{ value: 1 }]],
    ],
  ));

test("a value that knows its own LaTeX prints it, and a formula does so in text and in maths", async () => {
  const text = String.raw`<: python${"`"}
    import dataclasses, uncertainties
    class Quantity:
        def _repr_latex_(self): return r"$3\ \mathrm{kg}$"
    class Summary(list):
        def as_latex(self): return "$a$ & $b$"
    class Styler:
        def _repr_latex_(self): return None
        def to_latex(self): return r"\hline"
    @dataclasses.dataclass
    class Fit:
        slope: int
        def to_latex(self): return r"\beta"
    class Broken:
        def to_latex(self): raise ImportError("jinja2")
    Broken()${"`"} :>`;
  const codes = ["uncertainties.ufloat(213.27, 14.2)", "Quantity()", "Summary([1])", "Styler()", "Fit(2)"];
  const tags = [...codes.map((code) => `<:== python\`${code}\` :>`), "<:= python`Fit(2)`.slope :>"];
  expect((await ejstex.render(text + tags.join("|"))).split("|")).toEqual([
    "\\ensuremath{213 \\pm 14}",
    "\\ensuremath{3\\ \\mathrm{kg}}",
    "$a$ & $b$",
    "\\hline",
    "\\beta",
    "2",
  ]);
  await expect(ejstex.render(`${text}<:= python\`Broken()\` :>`)).rejects.toThrow("fails with ImportError('jinja2')");
});

test("a table keeps the order of columns that are numbers, and sets SymPy's cells as maths", async () => {
  const output = await ejstex.render(`<: python\`import pandas as pd, sympy as sp\` :>
    <:= table(python\`pd.DataFrame({"name": ["R&D"], 2024: [sp.sqrt(2)], 2023: [1]})\`) :>
    <:== python\`sp.integrate(sp.Symbol("x"))\` :> <:== python\`"50% a_b"\` :>`);
  expect(output).toMatch(/name.* & .*2024.* & .*2023/);
  expect(output).toContain("R\\&D & \\ensuremath{\\sqrt{2}} & 1");
  expect(output).toContain(`\\frac{x^{2}}{2} ${ejstex.escape("50% a_b")}`);
});

test("a SymPy integer is a number, and no other constant is silently taken for one", async () => {
  const render = (text) => ejstex.render(`<: python\`import sympy as sp\`; const half = python\`sp.S.Half\` :>${text}`);
  expect(await render("<:= python`sp.Integer(3)` + 1 :> <:= half :> <:== half :> <:= tex`${half}` :>")).toBe(
    `4${" \\frac{1}{2}".repeat(3)}`,
  );
  expect(await render("<:= table([{ half }]) :>")).toContain("\\frac{1}{2}");
  for (const code of ["half + 1", "half < 1", "num(half)"])
    await expect(render(`<:= ${code} :>`)).rejects.toMatchObject({
      hint: expect.stringContaining("put float() around"),
    });
});

test("a list of numbers or formulas prints with commas, and one of strings as any array", async () => {
  const text =
    "<:== python`import sympy as sp; sp.solve('x**3 - 2*x')` :>|<:= python`1, 2.5` :>|<:= python`'a', 'b'` :>";
  expect(await ejstex.render(text)).toBe("0, - \\sqrt{2}, \\sqrt{2}|1, 2.5|ab");
});

test("no list prints as one number", async () => {
  const codes = ["(-2, 3), (2, 3)", "1, None, 2", "[(1,), (2,)]", "[[1, 2]]", "[None, None]", "1, '%'"];
  const output = await ejstex.render(codes.map((code) => `<:== python\`${code}\` :>`).join("|"));
  expect(output.split("|")).toEqual(["(-2, 3), (2, 3)", "1, , 2", "1, 2", "1, 2", "", "1\\%"]);
  await expect(ejstex.render("<:= python`'a', 1, [2]` :>")).rejects.toThrow("would print as one");
});

test("an output tag that only prints gets a warning, and a Python variable a hint, from kept results too", () => {
  const p = pythonProject({
    "doc.tex":
      "<: python`slope = 2; print(slope)` :><:= python`None` :>\nIt is <:= python`\n  print(slope)\n` :>.\n<:= slope :>",
  });
  for (const printed of [true, false]) {
    const { stderr } = p.render();
    expect(/^2$/m.test(stderr)).toBe(printed);
    expect(stderr.match(/.*ejstex: .*/g)).toEqual([
      expect.stringMatching(/^\.\/doc\.tex:2: ejstex: warning: .* what it prints goes to the terminal/),
      "./doc.tex:5: ejstex: ReferenceError: slope is not defined",
    ]);
    expect(stderr).toContain("slope is a Python variable. To get its value, write python`slope`.");
  }
});

test("a time of day is printed too", async () => {
  const text = "<:= python`from datetime import *; datetime(2024, 3, 1, 19)` :>, <:= python`datetime(2024, 3, 1)` :>";
  expect(await ejstex.render(text)).toBe("2024-03-01 19:00:00, 2024-03-01");
});

test("values arrive as data, inside strings too, and a function keeps its own", async () => {
  const cases = [
    ["'); raise Exception('\\n{x}\"\n", `'\\'); raise Exception(\\'\\\\n{x}"\\n'`],
    [[1, 1.5, 2n ** 64n, -5n, 1e300, NaN, null, true], "[1, 1.5, 18446744073709551616, -5, 1e+300, nan, None, True]"],
    [{ a: new Set([1]), float: new Map([[[1], Buffer.from("b")]]) }, "{'a': {1}, 'float': {(1,): b'b'}}"],
    [new Date("2024-03-01"), "datetime.date(2024, 3, 1)"],
    [new Date(2024, 2, 1, 12, 7), "datetime.datetime(2024, 3, 1, 12, 7)"],
    [[new Float64Array([0.5]), ejstex.tex`\alpha`], "[[0.5], '\\\\alpha']"],
  ];
  const text = `<:= cases.map(([value]) => python\`repr(\${value})\`).join("|") :>
    <: for (const n of [1, 2]) python\`fs = globals().get("fs", []) + [lambda: \${n}]\` -:>
    <:= python\`[f() for f in fs]\` :> <:= python\`"\${'"{x}'}.csv" + f" {2.5:.\${3}f} {\${7} + 1}"\` :>`;
  expect((await ejstex.render(text, { vars: { cases } })).split(/\n */)).toEqual([
    cases.map(([, repr]) => repr).join("|"),
    '1, 2 "{x}.csv 2.500 8',
  ]);
});

test("backslashes stay as typed, and common indentation goes", () =>
  expectValues("", [
    [String.raw`r"\alpha\u\1" + "\n"`, "\\alpha\\u\\1\n"],
    ["r'\\${x}$ \\`'", "${x}$ `"],
    ["\n\t\tif True:\n\t\t\tx = '''a\n\t\t b'''\n# note\n\n\t\tx\n\t", "a\n b"],
    [" y = 1\n       y + 1", 2],
    ["for z in [3]:\n    y = z", null],
    ["def f():\n           return y\n       f()", 3],
  ]));

test("a value without a counterpart is an error only where it is used", async () => {
  expect(await ejstex.render("<: python`object()`; python`x = []; x.append(x); x` :>fine")).toBe("fine");
  await expect(ejstex.render("\n<:= python`[iter([])]` :>")).rejects.toMatchObject({
    line: 2,
    message: "Python gave a value of type list_iterator, which a fragment cannot use",
    hint: "Put list() around it.",
  });
  await expect(ejstex.render("<:= 2 * python`1j` :>")).rejects.toThrow("type complex");
});

test.each([
  ["python`${undefined}`", "value 1 of this code is undefined"],
  ["python`${1}, ${[{ f() {} }]}`", "value 2 of this code holds a function"],
  ["python`${Promise.resolve()}`", "is a promise"],
  ["python`${/a/}`", "is a RegExp object"],
  ["const a = []; a.push(a); python`${a}`", "holds itself"],
  ["python`import ${'os'}`", "cannot be a name"],
  ["python`x${1} = 2`", "cannot be a name"],
  ["python('1')", "python is a tag"],
  ["python({ cach: false })`1`", 'no option "cach"'],
])("%s is refused", async (code, message) => {
  await expect(ejstex.render(`<: ${code} :>`)).rejects.toThrow(message);
});

test("a value may stand in a field of a formatted string, and of a t-string where Python has those", () => {
  const p = pythonProject();
  const hasTStrings = p.render("<:= python`import sys; sys.version_info >= (3, 14)` :>").stdout === "true";
  expect(p.render(`<:= python\`${hasTStrings ? 't"{${3}}".values[0]' : 'f"{${3}}"'}\` :>`).stdout).toBe("3");
});
