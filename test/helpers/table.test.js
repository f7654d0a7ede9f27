import { expect, test } from "vitest";
import { load } from "../../src/helpers/load/load.ts";
import { table } from "../../src/helpers/table/table.ts";
import { tex } from "../../src/helpers/text.ts";
import { project } from "../support/project.js";
import { loader, startRun } from "../support/run-context.js";
import { engines, printed, thrownBy, typeset } from "../support/typeset.js";

const rows = [
  { item: "Nuts & bolts", year: 2024, price: 1200.5 },
  { item: "[0,50]", year: 2025, price: -3.25 },
  { item: "*", year: null, price: 7 },
];
const PACKAGES = "\\usepackage{lmodern,booktabs,longtable}\\pagestyle{empty}";

/** The table as it is printed in running text. */
const sourceOf = (...call) => printed("@", table(...call));
const cellsOf = (...call) =>
  sourceOf(...call)
    .split("\n")
    .filter((line) => line.endsWith(" \\\\"))
    .map((line) =>
      line
        .slice(0, -3)
        .replaceAll("$-$", "−")
        .split(/ &(?: |$)/),
    );
const typesOf = (...call) => table(...call).match(/\{@\{\}(.*)@\{\}\}/)[1];

test.each(engines)("prints every kind of table under %s", { tags: "system" }, (engine) => {
  const tables = [
    [
      table(rows, { totals: ["price"] }),
      "item year price Nuts & bolts 2024 1200.50 [0,50] 2025 −3.25 * 7.00 Total 1204.25",
    ],
    [table([[tex`[a]`], [tex`*b`], ["one\n\ntwo"]]), "[a] *b one two"],
    [table([]), ""],
    [table([], { long: true }), ""],
    [table([], { headers: { a: "A%" }, formats: { b: "%d" } }), "A%"],
    [table([], { columns: ["a", "b"], totals: ["b"], long: true }), "a b Total 0"],
    [table([[1]], { caption: "50%\n\nof #1", label: "tab:a_b" }), "Table 1: 50% of #1 1"],
  ];
  const body = `${tables.map(([source]) => `/\n\n${source}\n\n`).join("")}/\\ref{tab:a_b}`;
  const { text, log } = typeset(body, `${PACKAGES}\\usepackage{hyperref}`, { engine, passes: 2 });
  expect(text.split("/").map((part) => part.trim())).toEqual(["", ...tables.map(([, printed]) => printed), "1"]);
  expect(log).not.toMatch(/duplicate/);
});

test("a long table has its caption once and its head on every page", { tags: "system" }, () => {
  const many = Array.from({ length: 100 }, (_, n) => ({ n }));
  const { text } = typeset(table(many, { long: true, caption: "Numbers", headers: ["Head"], totals: true }), PACKAGES);
  expect(text.match(/Numbers|Head/g)).toEqual(["Numbers", "Head", "Head", "Head"]);
  expect(text.replaceAll("Head ", "")).toBe(`Table 1: Numbers ${many.map(({ n }) => n).join(" ")} 4950`);
});

test("a table is what a person would type", () => {
  expect(
    sourceOf([{ soil: "α", height: -1.5 }], { caption: "Heights", label: "tab:h" }),
  ).toBe(String.raw`\begin{table}[htbp]
\centering
\caption{Heights}\label{tab:h}
\smallskip
\begin{tabular}{@{}lr@{}}
\toprule
soil & height \\
\midrule
$\alpha$ & $-$1.5 \\
\bottomrule
\end{tabular}
\end{table}`);
});

test("columns and headers", () => {
  expect(cellsOf(rows, { columns: ["price", "year"], headers: { price: tex`$p$` } })[0]).toEqual(["$p$", "year"]);
  expect(cellsOf([{ a: 1 }, { b: new Date("2024-03-01") }])).toEqual([
    ["a", "b"],
    ["1", ""],
    ["", "2024-03-01"],
  ]);
  expect(cellsOf(new Set([["a", "b"]]), { columns: [1], headers: ["x_"] })).toEqual([["x\\_"], ["b"]]);
  expect(cellsOf([{ a: true }], { headers: false })).toEqual([["true"]]);
});

test("columns named by years keep their file's order, or else follow the others", () => {
  const loaded = loader("years.csv")("name,2025,2024,sum\na,1,2,3\nb,4,5,9\n");
  expect(cellsOf(loaded.slice(1))[0]).toEqual(["name", "2025", "2024", "sum"]);
  expect(cellsOf([{ name: "a", 2024: 1 }])[0]).toEqual(["name", "2024"]);
});

test("rows that code has copied or extended keep that order too", () => {
  const run = startRun(project({ "years.csv": "name,2023,2022,total\na,1,2,3\n" }).path("."));
  const headersOf = (change) => run.call(() => cellsOf(load("years.csv").map(change))[0].join(" "));
  expect(headersOf((row) => ({ ...row, diff: 1, 2030: 1 }))).toBe("name 2023 2022 total diff 2030");
  expect(headersOf((row) => ({ id: 1, ...row }))).toBe("id name 2023 2022 total");
  expect(headersOf(({ name, ...rest }) => ({ who: name, ...rest }))).toBe("who 2023 2022 total");
});

test("with options by position, copied rows have names before years, and a warning if the file differs", () => {
  const run = startRun(project({ "years.csv": "name,2023,2022,total\na,1,2,3\n" }).path("."));
  const loaded = run.call(() => load("years.csv"));
  const copied = loaded.map((row) => ({ ...row }));
  const cells = (rows, options) => run.call(() => cellsOf(rows, options).at(-1).join(" "));
  const headers = ["A", "B", "C", "D"];
  expect(cells(loaded, { headers })).toBe("a 1 2 3");
  expect(cells(copied, { headers: { name: "A" }, align: { total: "c" } })).toBe("a 1 2 3");
  expect(cells(copied, { headers, columns: ["name", "2023", "2022", "total"] })).toBe("a 1 2 3");
  expect(run.warnings).toEqual([]);

  const byPosition = [{ headers }, { align: "lrrr" }, { align: [..."lrrr"] }, { formats: ["%s", "%d", "%d", "%d"] }];
  for (const options of byPosition) {
    expect(cells(copied, options)).toBe("a 3 2 1");
    expect(run.warnings.splice(0)).toEqual([expect.stringMatching(/order name, total, 2022, 2023, .*`columns`/)]);
  }
});

const sales = [
  { region: "N", item: "a", year: 2024, mass: 1200.25 },
  { region: "S & W", item: "b", year: 2025, mass: -2 },
  { region: "N", item: "c", year: 2025, mass: 0.5 },
];

test("digits and locale apply to the whole table, and give way to a column's format", () => {
  expect(cellsOf(sales, { digits: 1, locale: "de" })[1]).toEqual(["N", "a", "2024", "1200,3"]);
  const formats = [{ digits: 2 }, { percent: true }, { locale: "en" }, "%.3f", { currency: "USD", locale: "en" }];
  expect(cellsOf([Array(5).fill(0.5)], { digits: 1, locale: "de", formats })).toEqual([
    ["0,50", "50,0~\\%", "0.5", "0,500", "\\$0.50"],
  ]);
});

test.each(engines)("spans, groups, subtotals, notes and S columns under %s", { tags: "system" }, (engine) => {
  const options = {
    groupBy: "region",
    spans: { "In %": ["year", "mass"], Top: ["item", "year", "mass"] },
    subtotals: true,
    totals: ["mass"],
    notes: ["50% off", tex`\emph{two}`],
  };
  const inSiunitx = table([{ "No. 1": 1234.5 }, { "No. 1": -2 }], { align: ["S"], formats: [{ locale: "de" }] });
  const body = [table(sales, options), table(sales, { ...options, long: true }), inSiunitx].join("\n\n");
  const { text, log } = typeset(body, `${PACKAGES}\\usepackage{siunitx}`, { engine });
  const one =
    "Top In % item year mass N a 2024 1200.25 c 2025 0.50 Subtotal 1200.75 " +
    "S & W b 2025 −2.00 Subtotal −2.00 Total 1198.75 50% off two";
  expect(text.replaceAll(" ", "")).toBe(`${one} ${one} No. 1 1234.5 −2.0`.replaceAll(" ", ""));
  expect(log).not.toContain("Overfull");
});

test.each([
  [["$1.50", "$2.25"], { totals: true }, /leaves column "a" out of the totals: row 1 holds "\$1.50".*types/],
  [[1, "NA"], { totals: true }, /leaves column "a" out of the totals: row 2 holds "NA"/],
  [["x"], { totals: true }, /no column of numbers for the totals/],
  [["x"], { formats: { a: { digits: 1 } } }, /format of column "a".*does not apply to "x"/],
  [[1, "1,200"], { formats: { a: "%d" } }, /does not apply to "1,200"/],
  [["1,5"], { digits: 1 }, /no numbers to which `digits`/],
  [[1, "n/a", "<0.1", null], { formats: { a: { digits: 1 } } }, /^$/],
])("the column %o with %o is not passed over in silence", (values, options, warning) => {
  const run = startRun("/");
  run.call(() =>
    table(
      values.map((a) => ({ a })),
      options,
    ),
  );
  expect(run.warnings.join("\n")).toMatch(warning);
});

test("numbers align right and text left, unless told otherwise", () => {
  expect(typesOf(rows)).toBe("lrr");
  expect(typesOf(rows, { align: "ccl" })).toBe("ccl");
  expect(typesOf(rows, { align: { item: "p{4cm}" } })).toBe("p{4cm}rr");
});

test.each([
  [[0.1 + 0.2, 10, "n/a"], undefined, ["0.3", "10.0", "n/a"]],
  [[1234.5, "2", "n/a"], { locale: "de" }, ["1.234,5", "2,0", "n/a"]],
  [[0.5, 0.125], { percent: true }, ["50.0\\%", "12.5\\%"]],
  [[-1.26, null, "n/a"], "%.1f%%", ["−1.3\\%", "", "n/a"]],
  [["a"], "<%s", ["\\textless{}a"]],
  [[1, null], (value, row) => tex`\textbf{${value + row[0]}}`, ["\\textbf{2}", ""]],
  [[1], (value) => `#${value}`, ["\\#1"]],
])("the column %o with the format %o", (values, format, expected) => {
  expect(
    cellsOf(
      values.map((value) => [value]),
      { formats: [format] },
    ).flat(),
  ).toEqual(expected);
});

test("a column with a tiny number is in powers of ten throughout", () => {
  expect(cellsOf([[1.5e-9], [20]]).map(([cell]) => cell.match(/^\$([\d.]+).*?10\^\{(.*?)\}/).slice(1))).toEqual([
    ["1.5", "-9"],
    ["2.0", "1"],
  ]);
});

test("totals are exact, and formatted as their column is", () => {
  const data = [
    ["a", 0.1, 2n ** 60n, 999],
    ["b", 0.2, 1, 1],
    ["c", -0.3, null, 0],
  ];
  const last = cellsOf(data, { totals: true, totalsLabel: "Summe", formats: { 3: { currency: "USD" } } }).at(-1);
  expect(last).toEqual(["Summe", "0.0", "1152921504606846977", "\\$1,000.00"]);
});

test.each([
  [[undefined], "needs a list of rows, not undefined", "array of objects"],
  [[Promise.resolve([])], "not a promise", "await"],
  [[[1, 2]], "row 1 of table() is 1", "every row"],
  [[rows, { header: [] }], 'no option "header"', "columns, headers"],
  [[rows, { columns: ["Price"] }], 'names the column "Price"', '"item", "year", "price"'],
  [[rows, { formats: { cost: "%d" } }], 'names the column "cost"', '"price"'],
  [[rows, { totals: ["cost"] }], 'names the column "cost"', '"price"'],
  [[rows, { totals: ["item"] }], 'cannot add up column "item": row 1', "totals"],
  [[rows, { align: "lr" }], "2 entries for 3 columns", "item, year, price"],
  [[rows, { align: { item: "left" } }], 'cannot align column "item" as "left"', '"l"'],
  [[rows, { formats: { price: 2 } }], 'the format of column "price" in table() is 2', "digits"],
  [[rows, { formats: { price: { digit: 2 } } }], 'no option "digit"', "digits"],
  [[rows, { groupBy: "Year" }], 'names the column "Year"', '"year"'],
  [[rows, { subtotals: true }], "subtotals but no groups", "groupBy"],
  [[rows, { spans: { A: ["item", "price"] } }], "are not neighbours", "columns"],
  [[rows, { spans: { A: ["item", "year"], B: ["year", "price"] } }], "overlap", "cover"],
  [[rows, { wrap: ["item"], align: { item: "p{1cm}" } }], 'cannot wrap column "item"', '"l"'],
  [[rows, { fit: true, long: true }], "cannot shrink a long table", "wrap"],
  [[rows, { label: "a" }], "a label but no caption", "Add a caption"],
  [[rows, { caption: "A", label: "a}" }], 'cannot be "a}"', "without"],
  [[[{ a: 1 }, { a: undefined }]], 'row 2, column "a" of table(): the value is undefined', "spelling"],
  [[[{ a: NaN }], { formats: [{ digits: 1 }] }], 'row 1, column "a" of table(): the value is NaN', "not a number"],
])("bad call %# says what is wrong", (call, message, hint) => {
  const error = thrownBy(() => table(...call));
  expect(error.message).toContain(message);
  expect(error.hint).toContain(hint);
});
