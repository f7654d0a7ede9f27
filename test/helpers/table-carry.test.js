import { expect, test } from "vitest";
import { table } from "../../src/helpers/index.ts";
import { engines, thrownBy, typeset } from "../support/typeset.js";

const PREAMBLE = "\\usepackage{booktabs,longtable,array,siunitx}\\textheight=250pt\\pagestyle{empty}\\LTchunksize=7";
const rows = Array.from({ length: 45 }, (_, index) => ({
  item: `Item ${index + 1}`,
  kind: index % 2 ? "odd" : "even",
  amount: index === 3 ? null : (index % 7) * 11 + 0.1,
}));

/** Checks each page's sums against the rows that it shows, and gives the number of pages. */
function checkedPages(built, [carried, brought] = ["Carried forward", "Brought forward"]) {
  const text = built.bare(["pdftotext", "-layout", "doc.pdf", "-"]).stdout;
  const pages = text.split("\f").filter((page) => /Item/.test(page));
  const after = (label, page) => new RegExp(`${label} +([\\d.]+)`).exec(page)?.[1];
  let sum = 0;
  for (const [index, page] of pages.entries()) {
    expect(after(brought, page)).toBe(index === 0 ? undefined : sum.toFixed(1));
    for (const [, number] of page.matchAll(/Item (\d+)/g)) sum += rows[number - 1].amount;
    expect(after(carried, page)).toBe(index === pages.length - 1 ? undefined : sum.toFixed(1));
  }
  expect(sum).toBeCloseTo(rows.reduce((total, { amount }) => total + amount, 0));
  return pages.length;
}

test.each(engines)(
  "one run of %s ends each page with the sum so far, and starts the next with it",
  { tags: "system" },
  (engine) => {
    const plain = table([{ other: "Last" }], { long: true, headers: false });
    const built = typeset(`Before\n\n${table(rows, { carry: true })}\n${plain}`, PREAMBLE, { engine });
    expect(checkedPages(built)).toBeGreaterThan(2);
    expect(built.text).toMatch(/Item 45 even 22\.1 Last$/);
  },
);

test("the sums follow the groups' order, in a column of siunitx too, under the author's labels", {
  tags: "system",
}, () => {
  const labels = ["To & fro", "From before"];
  const options = { carry: ["amount"], carryLabels: labels, groupBy: "kind", align: { amount: "S" }, caption: "All" };
  const built = typeset(`${table(rows, options)}`, PREAMBLE, { passes: 3 });
  expect(checkedPages(built, labels)).toBeGreaterThan(2);
  expect(built.log).not.toMatch(/Overfull|widths have changed/);
});

test.each([
  [{ carry: ["item"] }, 'cannot add up column "item"'],
  [{ carry: true, long: false }, "cannot run over pages"],
  [{ carry: true, fit: true }, "cannot shrink a long table"],
  [{ carry: true, carryLabels: "One" }, 'the option "carryLabels"'],
])("%j is refused", (options, message) => {
  expect(thrownBy(() => table(rows, options)).message).toContain(message);
});

test("wherever a long table ends on the page, its notes stand under headers and a row", { tags: "system" }, () => {
  const notes = [["Note one.", "Note two."], "Note that takes several lines, since it is far wider than the table is."];
  const tables = [false, true].flatMap((carry) =>
    notes.flatMap((note) =>
      [14, 15, 16, 17, 18, 19].map((count) => table(rows.slice(0, count), { long: true, carry, notes: note })),
    ),
  );
  const built = typeset(tables.join("\n\\clearpage\n"), PREAMBLE);
  const pages = built.bare(["pdftotext", "-layout", "doc.pdf", "-"]).stdout.split("\f").slice(0, -1);
  expect(pages.length).toBeGreaterThan(tables.length);
  expect(pages.filter((page) => !/amount.*Item/s.test(page))).toEqual([]);
  expect(pages.filter((page) => /Note/.test(page))).toHaveLength(tables.length);
});
