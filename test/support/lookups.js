// Documents that ask for files in many ways, and changes to the paths that strace has seen them ask for.
import fs from "node:fs";
import fc from "fast-check";
import { article } from "./project.js";
import { traced } from "./strace.js";

/** Each gives Lua code whose value rests on a path. */
export const LUA_IDIOMS = {
  "io.lines": (name) => `io.lines("${name}")()`,
  "io.open": (name) => `io.open("${name}"):read("l")`,
  "io.input": (name) => `io.input("${name}"):read("l")`,
  dofile: (name) => `dofile("${name}")`,
  loadfile: (name) => `loadfile("${name}")()`,
  // In their usual spelling, these would keep any engine from waiting in a plain document.
  "lfs.attributes": (name) => `lfs["attributes"]("${name}").size`,
  "lfs.symlinkattributes": (name) => `lfs["symlinkattributes"]("${name}").size`,
  "lfs.isfile": (name) => `lfs["isfile"]("${name}")`,
  "gzip.open": (name) => `gzip.open("${name}"):read("*l")`,
  "kpse.find_file": (name) => `kpse.find_file("${name}")`,
  "kpse.readable_file": (name) => `kpse.readable_file("${name}")`,
};

/** Each gives TeX code that defines `\seen` from a path. `\empty` hides a name that would keep engines from waiting. */
const TEX_IDIOMS = [
  (name) => `\\IfFileExists{${name}}{\\def\\seen{yes}}{}`,
  (name) => `\\def\\start{${name.slice(0, -5)}}\\IfFileExists{\\start ${name.slice(-5)}}{\\def\\seen{yes}}{}`,
  (name) => `\\openin5="${name}" \\ifeof5 \\else\\read5 to\\seen\\closein5 \\fi`,
  (name) => `\\openin5="${name.slice(0, -4)}" \\ifeof5 \\else\\read5 to\\seen\\closein5 \\fi`,
  (name) => `\\edef\\seen{\\csname pdffile\\empty size\\endcsname{${name}}}`,
  (name) => `\\edef\\seen{\\csname pdfmdfive\\empty sum\\endcsname file{${name}}}`,
];

/** `$TOP` holds the project. `later` does not exist at first. */
const PLACES = ["", "data/", "../beside/", "$TOP/beside/", "later/", "../later/"];

/** The uses stand in the preamble, which a waiting engine has read. Each has a `code`, a `name`, and `exists`. */
export function writeDocument(folder, uses) {
  const named = uses.map((use) => ({ ...use, name: use.name.replace("$TOP", folder.top) }));
  const preamble = named.map(({ code, name }) => `\\def\\seen{}${code(name)}\\edef\\all{\\all, \\seen}\n`);
  folder.write({ "data/other": "", "../beside/other": "" });
  for (const { name, exists } of named) if (exists && !name.includes("later/")) folder.write({ [name]: "return 1\n" });
  folder.write({ "doc.tex": article("\\raggedright\\all", `\\def\\all{}\n${preamble.join("")}`) });
}

export const texUses = fc
  .array(fc.tuple(fc.constantFrom(...TEX_IDIOMS), fc.constantFrom(...PLACES), fc.boolean(), fc.boolean()), {
    minLength: 8,
    maxLength: 8,
  })
  .map((all) =>
    all.map(([code, place, exists, hasBlank], n) => ({
      code,
      exists,
      name: `${place}my${hasBlank ? " " : ""}use${n}.tex`,
    })),
  );

/** `n` picks the place, and whether the file exists. */
export const luaUse = (idiom, n) => ({
  code: (name) =>
    `\\edef\\seen{\\directlua{local ok, value = pcall(function() return ${LUA_IDIOMS[idiom](name)} end) tex.sprint(-2, ok and tostring(value) or "none")}}`,
  name: `${PLACES[n % 4]}use${n}.lua`,
  exists: n % 3 > 0,
});

/** The files in and beside the project that a cold build asks for, other than the document and what it writes. */
export function askedFor(folder, engine) {
  const argv = [engine, "-interaction=nonstopmode", "doc"];
  const { status, stdout, inputs } = traced(folder, argv, { within: folder.top, env: { PATH: folder.env.PATH } });
  if (status !== 0) throw new Error(stdout);
  const isFolder = (name) =>
    inputs.some((other) => other.startsWith(`${name}/`)) ||
    fs.statSync(folder.path(name), { throwIfNoEntry: false })?.isDirectory();
  // `../config` stands for the user's settings, which are no part of a project.
  return inputs.filter((name) => !isFolder(name) && !["doc.tex", "../config"].includes(name));
}

let changes = 0;

/** Creates a file that is missing, and changes or removes one that is there. */
export function disturb(folder, name, removes) {
  if (removes && folder.exists(name)) fs.rmSync(folder.path(name));
  else folder.write({ [name]: `return ${"2".repeat(2 + (changes++ % 9))}\n` });
}
