import fc from "fast-check";
import { expect, test } from "vitest";
import { optionValue, parseArguments, withInput } from "../../src/tex/arguments.ts";
import { seeded } from "../support/fuzz.js";
import { project } from "../support/project.js";

const nameOf = ({ input }) => input.name ?? input.line ?? null;

test.each([
  // engine, arguments, options, input
  ["pdflatex", ["doc"], {}, "doc"],
  ["pdflatex", ["-jobname=a", "--jobname", "b", "doc"], { jobname: "b" }, "doc"],
  [
    "pdflatex",
    ["-j", "a", "-int=batchmode", "-output-dir", "o", "doc"],
    { jobname: "a", interaction: "batchmode", "output-directory": "o" },
    "doc",
  ],
  ["pdflatex", ["-shell", "-h", "-in", "doc"], {}, "doc"],
  ["pdflatex", ["-shell-e", "doc"], { "shell-escape": undefined }, "doc"],
  [
    "pdflatex",
    ["--enable-write18", "-disable-w", "doc"],
    { "shell-escape": undefined, "no-shell-escape": undefined },
    "doc",
  ],
  ["pdflatex", ["-shell-escape=no", "doc"], {}, "doc"],
  ["pdflatex", ["-jobname", "-shell-escape", "doc"], { jobname: "-shell-escape" }, "doc"],
  ["pdflatex", ["doc", "--version"], {}, "doc"],
  ["pdflatex", ["--", "-doc"], {}, "-doc"],
  ["pdflatex", ["-src-specials", "doc"], { "src-specials": undefined }, "doc"],
  ["pdflatex", ["-synctex", "1", "doc"], { synctex: "1" }, "doc"],
  ["tex", ["-synctex", "doc"], {}, "doc"],
  ["xelatex", ["-papersize", "a4", "-no-pdf", "doc"], { papersize: "a4", "no-pdf": undefined }, "doc"],
  ["lualatex", ["--lua", "init.lua", "doc"], { lua: "init.lua" }, "doc"],
  [
    "pdflatex",
    ["-aux-directory", "aux", "-job-name", "j", "-main-memory", "9", "doc"],
    { "aux-directory": "aux", jobname: "j", "main-memory": "9" },
    "doc",
  ],
  ["pdftex", ["&pdflatex", "doc"], {}, "doc"],
  ["pdftex", ["&pdflatex doc"], {}, "doc"],
  ["pdflatex", ['"my doc.tex"'], {}, "my doc.tex"],
  ["pdflatex", ["my doc"], {}, "my doc"],
  ["pdflatex", ["\\def\\x{}", "\\input", "doc"], {}, "\\def\\x{} \\input doc"],
  ["pdftex", ["-ini", "&pdflatex", "mylatexformat.ltx", "doc.tex"], { ini: undefined }, "doc.tex"],
  ["pdflatex", ["-jobname"], {}, null],
  ["pdflatex", [], {}, null],
])("%s %j", (engine, args, options, input) => {
  const invocation = parseArguments(engine, args);
  expect(Object.fromEntries(invocation.options.map(({ name, value }) => [name, value]))).toStrictEqual(options);
  expect(nameOf(invocation)).toBe(input);
});

const words = fc.array(
  fc.oneof(
    fc.constantFrom(
      "-",
      "--",
      "-j",
      "-jobname=x",
      "-o",
      "-ini",
      "&f",
      "&f a",
      "*",
      "\\a",
      '"',
      "",
      "a b",
      "=",
      "-=",
      "mylatex.ltx",
    ),
    fc.string({ maxLength: 6 }),
  ),
  { maxLength: 7 },
);

test("any arguments parse, and replacing the document changes nothing else", () => {
  const property = fc.property(fc.constantFrom("tex", "pdflatex", "xetex", "lualatex"), words, (engine, args) => {
    const invocation = parseArguments(engine, args);
    const replacement = { file: "./new doc.etx", code: "\\relax", none: null }[invocation.input.kind];
    const again = parseArguments(engine, withInput(invocation, replacement));
    expect(again.options).toEqual(invocation.options);
    expect(nameOf(again)).toBe(replacement);
  });
  fc.assert(property, seeded(1000));
});

test.each(["tex", "pdftex", "xetex", "luatex"])(
  "the real %s picks the job name that we expect",
  { tags: "system" },
  (engine) => {
    const folder = project({ "doc.tex": "\\end\n" });
    const option = fc.constantFrom(
      ...[
        "-j a",
        "--jobname b",
        "-jobn=c",
        "-interaction batchmode",
        "-int=batchmode",
        "-recorder",
        "-8bit",
        "-unknown",
      ],
      ...["-output-comment -jobname=d", "-file-line-error", "-no-shell", "-progname -j=e", "-cnf-line x=y"],
    );
    const property = fc.property(fc.array(option, { maxLength: 4 }), (options) => {
      const args = [`-fmt=${engine}`, ...options.flatMap((one) => one.split(" ")), "doc"];
      const job = optionValue(parseArguments(engine, args), "jobname") ?? "doc";
      folder.write({ [`${job}.log`]: "" });
      folder.bare([engine, ...args]);
      expect(folder.read(`${job}.log`)).toMatch(/^This is /);
    });
    fc.assert(property, seeded(8));
  },
);
