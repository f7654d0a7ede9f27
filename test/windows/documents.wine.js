import fs from "node:fs";
import zlib from "node:zlib";
import { expect, test } from "vitest";
import { article, until } from "../support/project.js";
import { machine } from "./support/machine.js";
import { toWindows } from "./support/stand-in-server.js";

const rows = "<: for (const n of range(30)) { :>\nRow <:= n :>\\par\n<: } :>";
const thesis = {
  "doc.tex": article(`${rows}\n\\ref{main}\\include{parts/one}`).replaceAll("\n", "\r\n"),
  "parts/one.tex": `${rows}\n\\ref{chapter} <:= load("data.csv")[0].word :>\n`,
  "data.csv": "word\r\nLast\r\n",
  "parts/data.csv": "word\r\nLast\r\n",
};
const unwrapped = (text) => text.replace(/^(.{79})\r?\n/gm, "$1");

const absolute = (spell) => (m) => [`-output-directory=${spell(m.at("out dir"))}`, spell(m.at("doc.tex"))];

// VS Code starts TeX in a folder whose drive letter is in lower case.
test.each([
  ["TeX Live", "Z", "a relative name", () => ["doc"], "."],
  ["MiKTeX", "z", "a relative name with a backslash", () => [".\\doc.tex"], "."],
  ["TeX Live", "z", "absolute paths with backslashes", absolute(toWindows), "out dir"],
  ["MiKTeX", "Z", "absolute paths with slashes", absolute((file) => `z:${file}`), "out dir"],
])("%s on %s:, given %s: log, recording and SyncTeX are mapped", async (distribution, drive, _, argsFor, out) => {
  const m = await machine(thesis, { distribution, drive });
  fs.mkdirSync(m.at(`${out}/parts`), { recursive: true });
  await m.install();
  const { status, stdout, stderr } = await m.run(["pdflatex", "-synctex=1", "-recorder", ...argsFor(m)]);
  expect([status, stderr], stdout).toEqual([0, ""]);
  expect(m.calls.at(-1).cwd[0]).toBe(drive);
  expect(m.pdfText(`${out}/doc.pdf`)).toMatch(/^Row 0 .*Row 29 .*Row 29 \?\? Last/);
  for (const text of [stdout, m.read(`${out}/doc.log`)].map(unwrapped)) {
    expect(text.match(/`\w+' on page \d undefined on input line \d+/g)).toEqual([
      "`main' on page 1 undefined on input line 6",
      "`chapter' on page 2 undefined on input line 4",
    ]);
    expect(text).not.toMatch(/\.etx/);
  }
  expect(m.read(`${out}/doc.fls`)).toMatch(/^INPUT .*data\.csv\r?$/m);
  expect(m.read(`${out}/doc.fls`)).not.toMatch(/^INPUT .*\.etx/m);
  expect(m.read(`${out}/doc.fls`)).toMatch(/^INPUT (?!.*\.etx).*parts[\\/]one\.tex\r?$/m);

  const synctex = zlib.gunzipSync(m.read(`${out}/doc.synctex.gz`, null)).toString();
  for (const [name, last] of Object.entries({ "doc.tex": 7, "parts/one.tex": 4 })) {
    const inputs = [...synctex.matchAll(/^Input:(\d+):z:(.*)/gim)];
    const [, tag] = inputs.find(([, , file]) => m.p.path(file.replaceAll("\\", "/")) === m.at(name)) ?? [];
    const lines = [...synctex.matchAll(new RegExp(`^[[(xkgh]${tag},(\\d+)`, "gm"))].map(([, line]) => Number(line));
    expect(lines, synctex.match(/^Input.*/gm).join("\n")).toContain(2 + (name === "doc.tex" ? 2 : 0));
    expect(Math.max(...lines)).toBeLessThanOrEqual(last);
  }
});

test("in a folder with a ~, TeX's error names the chapter's line", async () => {
  const m = await machine({ ...thesis, "parts/one.tex": `${rows}\n\\oops\n` }, { paper: "PAPER~1" });
  await m.install();
  const { status, stdout } = await m.run(["pdflatex", "-file-line-error", "-interaction=nonstopmode", "doc"]);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/^\.\/parts\/one\.tex:4: Undefined control sequence/m)]);
});

test("a template behind a macro is found in TeX's log, layout settles, and export, explain and clean work", async () => {
  const files = {
    "doc.tex": article('<:= layout.length("linewidth") :> \\edef\\name{\\detokenize{par}ts/one}\\input{\\name}'),
    "parts/one.tex": "<:= 6 * 7 :>\n",
  };
  const m = await machine(files, { drive: "z" });
  await m.install();
  expect((await m.run(["pdflatex", "doc"])).status).toBe(0);
  expect(m.pdfText("doc.pdf")).toBe("345 42 1");
  expect((await m.ejstex(["explain", "doc.tex:3"])).stdout).toContain("345");
  expect((await m.ejstex(["export", "doc.tex", "--out", "plain copy"])).status).toBe(0);
  expect(m.read("plain copy/parts/one.tex")).toBe("42\n");
  await m.ejstex(["clean", "doc.tex"]);
  expect(fs.readdirSync(m.at(".")).filter((name) => name.includes(".etx"))).toEqual([]);
});

test("restricted code reads the project and writes its own folder, and needs trust for more", async () => {
  const m = await machine(
    {
      "lib.mjs": "export default 7;",
      "doc.tex": article(`<: import seven from "./lib.mjs"; const fs = require("fs")
      const tried = (action) => { try { action(); return "done" } catch (error) { return error.code === "ERR_ACCESS_DENIED" ? "refused" : error } } :>
      <:= cached("k", () => seven) :> \\input{<:= asset("made.tex", "asset") :>} <:= [
        () => fs.writeFileSync("doc.etx.d/mine", ""),
        () => fs.readFileSync("..\\\\..\\\\outside.txt"),
        () => fs.writeFileSync("made.txt", ""),
        () => require("child_process").execFileSync(process.execPath, ["--version"]),
      ].map(tried).join(" ") :>`),
    },
    { drive: "z" },
  );
  m.p.write({ "../outside.txt": "" });
  await m.install();
  expect(await m.run(["pdflatex", "doc"])).toMatchObject({ status: 0, stderr: "" });
  expect(m.pdfText("doc.pdf")).toBe("7 asset done refused refused refused 1");
  await m.ejstex(["trust"]);
  await m.run(["pdflatex", "doc"]);
  expect(m.pdfText("doc.pdf")).toBe("7 asset done done done done 1");
});

test("batch builds each row with its chapter and bibliography, and then finds them up to date", async () => {
  const m = await machine(
    {
      "doc.tex": article("<:= row.id :>\\label{a} on \\pageref{a} \\input{parts/one}"),
      "parts/one.tex": "<:= row.id.length :> \\cite{k}\\bibliographystyle{plain}\\bibliography{refs}",
      "refs.bib": "@misc{k, title = {Owls}}",
      "rows.csv": "id\r\nAda\r\nGrace\r\n",
    },
    { distribution: "MiKTeX", drive: "z" },
  );
  const batch = () => m.ejstex(["batch", "doc.tex", "--data", "rows.csv", "--out", "out dir"]);
  expect(await batch()).toMatchObject({ status: 0, stderr: "", stdout: expect.stringContaining("2 built") });
  expect([1, 2].map((n) => m.pdfText(`out dir/doc-${n}.pdf`))).toEqual(
    ["Ada on 1 3", "Grace on 1 5"].map((start) => `${start} [1] References [1] Owls. 1`),
  );
  expect((await batch()).stdout).toContain("0 built, 2 up to date");
  expect(fs.readdirSync(m.temporary)).toEqual([]);
});

test("watch builds again when a chapter's data changes, and names the chapter's line", async () => {
  const m = await machine(thesis, { drive: "z" });
  const watch = m.start([...m.command, "watch", "doc.tex"]);
  const printed = () => Object.values(watch.output()).join("");
  const builds = (count) =>
    until(
      () => watch.exitCode !== null || printed().match(/^\d\d:\d\d:\d\d /gm)?.length >= count,
      `build ${count} of the watch`,
    );
  await builds(1);
  expect(printed()).toMatch(/^\.\/parts\/one\.tex:4: .*`chapter' is undefined/m);
  for (const name of ["data.csv", "parts/data.csv"]) fs.writeFileSync(m.at(name), "word\nChanged\n");
  await builds(2);
  expect(m.pdfText("doc.pdf")).toContain("Changed");
  for (const text of [zlib.gunzipSync(m.read("doc.synctex.gz", null)).toString(), m.read("doc.log")]) {
    expect(text).toMatch(/parts[\\/]one\.tex/);
    expect(text).not.toMatch(/\.etx|RUNNER~1/);
  }
});
