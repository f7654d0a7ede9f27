import { expect, test } from "vitest";
import { optionsIn, outcomeOf, thrownBy } from "../../support/run-context.js";

const rows = [
  { t: 1, v: 10.5 },
  { t: 100, v: 0.25 },
];

test.each([
  ["a.dat", "# run 4, probe B\n  t      v\n  1   10.5\n100 +2.5E-01\n"],
  ["a.txt", "t\t\tv\n1 \t 10.5\n\n  # a pause\n100\t0.25\n"],
  ["a.dat", "# run 4\n# t v\n# ---\n1 10.5\n100 0.25\n"],
  ["a.dat", "#t v\n1 10.5\n#a longer remark\n100 0.25\n"],
  ["a.dat", "t v\n1 10,5\n100 0,25\n"],
  ["a.txt", "t, v\n1, 10.5\n100, 0.25\n"],
  ["a.txt", "Time taken: 3 s\nt   ;v\n  1;  10.5\n100;  0.25\n"],
  ["a.csv", '# a "remark, with; marks\n# two, cells\nt,v\n1,10.5\n# a pause\n100,0.25\n'],
  ["a.dat", "% one\n% two 2\nt v\n1 10.5\n%5 6\n100 0.25\n", { comment: "%" }],
  ["a.csv", "t,v\n1,10.5\n#5,6\n100,0.25\n", { comment: "#" }],
  ["a.csv", "// t,v\n1,10.5\n100,0.25\n", { comment: "//", header: 1 }],
  ["a.csv", `"open\n${"a;b;c\n".repeat(60)}t,v\n1,10.5\n100,0.25\n`, { header: 62 }],
  ["a.csv", "t,v\ns,m/s\n\n1,10.5\n100,0.25\nTotal,10.75\n\nSource: ours\n", { skip: 1, footer: 2 }],
  ["a.dat", "Probe B\n1 10.5\n100 0.25\n", { header: false, skip: 1, columns: ["t", "v"] }],
])("%s holding %j is one table, without a warning", (name, content, options) => {
  expect(outcomeOf(name, content, options)).toEqual({ rows, warnings: [] });
});

test.each([
  ["a.csv", "#;name\n1;x\n", [{ "#": 1, name: "x" }]],
  ["a.csv", "List\n#,name\n1,x,\n", [{ "#": 1, name: "x" }]],
  ["a.csv", "# of items,price\n1,2\n", [{ "# of items": 1, price: 2 }]],
  ["a.csv", "List\n# n;price\n1;1,5\n", [{ "# n": 1, price: 1.5 }]],
  ["a.csv", "#\n1\n", [{ "#": 1 }]],
  [
    "a.csv",
    "#,v\n# a,1\nb,2\n",
    [
      { "#": "# a", v: 1 },
      { "#": "b", v: 2 },
    ],
  ],
  ["a.csv", "#id,name\n#1,x\n", [{ "#id": "#1", name: "x" }]],
  ["a.csv", 'a,b\n"x\n# Heading\n",y\n', [{ a: "x\n# Heading\n", b: "y" }]],
  ["a.txt", "colour name\n#ff0000 red\n", [{ colour: "#ff0000", name: "red" }]],
  ["a.txt", 'city n\n"New York" 2\n', [{ city: "New York", n: 2 }]],
  ["a.txt", "city\tn\nNew York\t\n", [{ city: "New York", n: null }]],
  ["a.csv", "full name\nAda King\n", [{ "full name": "Ada King" }]],
  ["a.csv", "amount\n1 100.5\n", [{ amount: 1100.5 }]],
  ["a.csv", "place,2022,2023\nNorth,4,5\n", [{ place: "North", 2022: 4, 2023: 5 }]],
  ["a.csv", "place,2024-03-01\nNorth,4\n", [{ place: "North", "2024-03-01": 4 }]],
  ["a.csv", "time,0.5\n1,4\n", [{ time: 1, 0.5: 4 }]],
])("in %s holding %j, nothing is taken for a comment, a separator or data", (name, content, rows) => {
  expect(outcomeOf(name, content)).toEqual({ rows, warnings: [] });
});

const body = "North,5,6\nSouth,7,8\n";

/** The hint of the error, or of the first warning. */
function hintFor(name, content, options) {
  try {
    return outcomeOf(name, content, options).warnings[0];
  } catch (error) {
    return error.hint;
  }
}

test.each([
  ["years and values", "2019,5.5\n2020,7.25\n2021,8.5\n", 3],
  ["a statement without a header", "18.09.2017;Shop;-33,87\n19.09.2017;Rent;-500,00\n", 2],
  ["a preamble", `Source,Survey\n\nUpdated,2024-03-01\n\nplace,2022,2023\n${body}`, 2],
  ["blanks between two numbers", "t v\n1 100.5\n2 250.5\n", 2],
  ["names and values", "Ada,5.5\nBen,7\n", 2],
  ["names and years", "Ada,1990\nBen,1985\n", 2],
  ["an amount like a year", "Rent,2000\nFood,350\n", 2],
  ["a comment as wide as a table of text", "# made here, today\nname,city\nAda,Rome\n", 1],
  ["a title right above a table of text", "People\nname,city\nAda,Rome\n", 1],
  ["blanks between numbers", "t v\n1 2\n3 4\n", 2],
])("a file with %s gets a message, and the hint's first options read it", (_, content, count) => {
  const { rows, warnings } = outcomeOf("a.csv", content, optionsIn(hintFor("a.csv", content)));
  expect([rows.length, warnings]).toEqual([count, []]);
});

test.each([
  ["a padded preamble and notes", `Source,Survey,\nplace,a,b\n${body}Ours,,\n`, { header: 2, footer: 1 }],
  ["notes", `place,a,b\n${body}Notes\n1,First\n`, { footer: 2 }],
  ["a note as wide as a row", `place,a,b\n${body}Source: ours,,\n`, { footer: 1 }],
  ["notes that are not CSV", `place,a,b\n${body}"See "this" note"\nMore\n`, { footer: 2 }],
  ["a line under the header", `place,a,b\nPosted\n${body}`, { skip: 1 }],
  ["a gradebook's top marks", `name,a,b\n,Muted,\nPoints Possible,20,(read only)\n${body}`, { skip: 2 }],
  [
    "an instrument's report",
    "Device: X\nPixels: 2\n>>>Begin\n1.5\t2\n2.5\t3\n>>>End\n",
    { header: false, skip: 3, footer: 1 },
  ],
  ["a header again at the end", `place,a,b\n${body}place,a,b\n`, { footer: 1 }],
  ["a name that repeats", `place,a,a\n${body}`, { columns: ["place", "a", "b"] }],
  ["a name too few", `a,b\n${body}`, { columns: ["place", "a", "b"] }],
  ["one column with commas", "Name\nDoe, Jo\nRoe, Al\n", { separator: ";" }],
])(
  "for a file with %s, the hint shows its lines and names the options, but guesses no value",
  (_, content, options) => {
    const hint = hintFor("a.csv", content);
    for (const [index, line] of content.trim().split("\n").entries()) expect(hint).toContain(`${index + 1} | ${line}`);
    for (const name of Object.keys(options)) expect(hint).toMatch(new RegExp(`[\`"]${name}[\`"]`));
    expect(hint).not.toMatch(/(skip|footer): [1-9]|(columns|missing): \[/);
    const { rows, warnings } = outcomeOf("a.csv", content, options);
    expect([rows.length, warnings]).toEqual([2, []]);
  },
);

test("a declared type gets no guess either, and a long file is shown by its ends", () => {
  const hint = hintFor("a.csv", `a,b\nx,Muted\n\n${"y,1\n".repeat(99)}`, { types: { b: "number" } });
  expect(hint).not.toMatch(/skip: |missing: /);
  expect(hint.match(/\S+(?= \|)/g).join(" ")).toBe("1 2 4 5 6 7 8 9 ... 100 101 102");
});

test.each([
  [
    "R's write.table",
    "a.txt",
    '"m" "s"\n"a b" 2.5 "x, y"\n"c" 3 "z"\n',
    [
      { "": "a b", m: 2.5, s: "x, y" },
      { "": "c", m: 3, s: "z" },
    ],
  ],
  [
    "the same, of one column",
    "a.txt",
    '"x"\n"1" 2.5\n"2" 3\n',
    [
      { "": 1, x: 2.5 },
      { "": 2, x: 3 },
    ],
  ],
  ["the same, without row names", "a.txt", '"s" "m"\n"a" 2.5\n', [{ s: "a", m: 2.5 }]],
  ["a quoted title", "a.txt", '"Runs"\n"s" "m"\n"a" 2.5\n', [{ s: "a", m: 2.5 }]],
  ["numpy.savetxt", "a.csv", "# t,v\n1.000000000000000000e+00,-2.500000000000000000e-01\n", [{ t: 1, v: -0.25 }]],
  [
    "Stata's esttab",
    "a.csv",
    '="",="(1)"\n="a,=""b""",="0.4**"\n',
    [{ "": 'a,="b"', "(1)": "0.4**" }],
    { header: 1, text: true },
  ],
  [
    "Python's json",
    "a.json",
    '[NaN, "NaN ", {"a":-Infinity}, 12345678901234567890,Infinity]',
    [NaN, "NaN ", { a: -Infinity }, 12345678901234567890n, Infinity],
  ],
])("%s is read as it was meant", (_, name, content, rows, options) => {
  expect(outcomeOf(name, content, options)).toEqual({ rows, warnings: [] });
});

test.each(["{NaN: 1}", "[NaNs]", "[1 NaN]", '{"a": 1, NaN : 2}'])("%s is still no JSON", (content) => {
  expect(thrownBy(() => outcomeOf("a.json", content)).message).toContain("invalid JSON");
});

test("a footer does not hide a quote that swallows rows", () => {
  expect(thrownBy(() => outcomeOf("a.csv", `place,a,b\n"${body}Total,12,14\n`, { footer: 1 })).line).toBe(2);
});

test("lines keep their numbers below comments", () => {
  expect(thrownBy(() => outcomeOf("a.dat", "# a\n\nt v\n# b\n1 2\n3\n4 5\n"))).toMatchObject({ line: 6, excerpt: "3" });
  expect(thrownBy(() => outcomeOf("a.csv", "t,v\n%a\n%b\n3\n4,5\n", { comment: "%" })).line).toBe(4);
});
