import fc from "fast-check";
import { expect, test } from "vitest";
import { mapSynctex } from "../../src/tex/synctex.ts";
import { seeded } from "../support/fuzz.js";
import { generatedFile } from "../support/generated.js";

const cwd = "/p";

/** A file as TeX writes it: each `!` becomes the distance from the anchor before. */
function synctex(lines) {
  let text = "SyncTeX Version:1\n";
  let anchor = 0;
  for (const line of lines) {
    const size = Buffer.byteLength(text);
    text += line === "!" ? `!${size - anchor}\n` : `${line}\n`;
    if (line === "!") anchor = size;
  }
  return text;
}
const map = (lines, ...generated) => mapSynctex(Buffer.from(synctex(lines)), { generated, cwd }).toString();

test("inputs, records and anchors follow the sources, and an included template gets a tag of its own", () => {
  const doc = generatedFile(cwd, "doc.etx", "doc.tex", [100, ["part.tex", 7], 102]);
  const one = generatedFile(cwd, "doc.etx.d/inputs/é a.tex", "é a.tex", [5]);
  const before = [
    ...["Input:1:/p/./doc.etx", "Input:2:/tex/a.cls", "Content:", "!", "{1", "[1,1:10,20:30,40,0", "h2,1:1,1:0,0,0"],
    ...["x1,2:5,6", "k1,4:5,6:7", "g1,0:5,6", "f1:2,3", "]", "!", "}1"],
    ...["Input:9:/p/doc.etx.d/inputs//é a.tex", "$9,1,-1:5,6", "!", "Postamble:"],
  ];
  const after = [
    ...["Input:1:/p/./doc.tex", "Input:10000000:/p/part.tex", "Input:2:/tex/a.cls", "Content:", "!", "{1"],
    ...[
      "[1,100:10,20:30,40,0",
      "h2,1:1,1:0,0,0",
      "x10000000,7:5,6",
      "k1,102:5,6:7",
      "g1,0:5,6",
      "f1:2,3",
      "]",
      "!",
      "}1",
    ],
    ...["Input:9:/p/./é a.tex", "$9,5,-1:5,6", "!", "Postamble:"],
  ];
  expect(map(before, doc, one)).toBe(synctex(after));
});

test("a file that gave no line gets no tag", () => {
  const doc = generatedFile(cwd, "doc.etx", "doc.tex", [1]);
  doc.map.files.push("/p/chapter.tex");
  expect(map(["Input:1:/p/./doc.etx"], doc)).toBe(synctex(["Input:1:/p/./doc.tex"]));
});

test("any records are mapped, however much the file grows or shrinks", () => {
  const origins = fc.array(fc.integer({ min: 1, max: 2 ** 31 }), { minLength: 1, maxLength: 20 });
  const record = fc.tuple(fc.constantFrom(..."[(vhxkg$r!"), fc.constantFrom(1, 2, 11), fc.nat(19));
  const property = fc.property(origins, fc.array(record, { size: "large" }), (lines, records) => {
    const write = (name, lineOf) => [
      `Input:1:/p/./${name}`,
      ...records.map(([sign, tag, n]) => {
        const line = (n % lines.length) + 1;
        return sign === "!" ? "!" : `${sign}${tag},${tag === 1 ? lineOf(line) : line}:1,2`;
      }),
    ];
    const doc = generatedFile(cwd, "doc.etx", "doc.tex", lines);
    expect(map(write("doc.etx", Number), doc)).toBe(synctex(write("doc.tex", (line) => lines[line - 1])));
  });
  fc.assert(property, seeded());
});

test("damaged content keeps every line, and only numbers change", () => {
  const doc = generatedFile(cwd, "doc.etx", "doc.tex", [4_000_000_000, 1]);
  const piece = fc.constantFrom(..."\n\n\r!(x1209,:-é", "x1,1", "Input:", "99999999999999999999");
  const shape = (text) => text.replace(/-?\d+/g, "0");
  const property = fc.property(fc.array(piece, { size: "medium" }), (pieces) => {
    const file = (name) => `SyncTeX Version:1\nInput:1:/p/./${name}\n${pieces.join("")}`;
    const mapped = mapSynctex(Buffer.from(file("doc.etx")), { generated: [doc], cwd });
    expect(shape(mapped.toString())).toBe(shape(file("doc.tex")));
  });
  fc.assert(property, seeded());
});

test("a file may grow to many times its size", () => {
  const part = `${"long".repeat(100)}.tex`;
  const records = (record) => Array(500).fill(record);
  const doc = generatedFile(cwd, "doc.etx", "doc.tex", [[part, 4_000_000_000]]);
  const inputs = ["Input:1:/p/./doc.tex", `Input:10000000:/p/${part}`];
  expect(map(["Input:1:/p/./doc.etx", "!"], doc)).toBe(synctex([...inputs, "!"]));
  expect(map(["Input:1:/p/./doc.etx", ...records("x1,1"), "!"], doc)).toBe(
    synctex([...inputs, ...records("x10000000,4000000000"), "!"]),
  );
});

test("what is not SyncTeX is not mapped", () => {
  const other = Buffer.from("Other\nInput:1:/p/doc.etx\n");
  expect(mapSynctex(other, { generated: [generatedFile(cwd, "doc.etx", "doc.tex", [1])], cwd })).toBeUndefined();
});
