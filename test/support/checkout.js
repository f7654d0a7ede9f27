// For tests that take the package as a new user would.
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { article, root } from "./project.js";

/** Runs a command that must succeed, and returns what it printed. */
export function succeed(p, argv, options) {
  const { status, stdout, stderr } = p.bare(argv, { timeout: 600_000, ...options });
  expect(status, `${argv.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** A git repository of the working tree as it stands, with nothing built or installed in it. */
export function freshClone(p) {
  const clone = path.join(p.top, "clone");
  const files = succeed(p, ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"], { cwd: root });
  for (const file of files.split("\0").filter((name) => name && fs.existsSync(path.join(root, name)))) {
    fs.cpSync(path.join(root, file), path.join(clone, file));
  }
  const identity = ["user.name=Example", "user.email=test@example.invalid", "commit.gpgsign=false"];
  const git = ["git", ...identity.flatMap((setting) => ["-c", setting])];
  for (const step of ["init -q", "add -A", "commit -qm Snapshot"])
    succeed(p, [...git, ...step.split(" ")], { cwd: clone });
  return clone;
}

/** Builds a restricted document whose own modules import "ejstex". `pdflatex` is the command that does so. */
export function expectOwnImports(p, pdflatex, options) {
  p.write({
    "own.mjs": 'export { num as imported } from "ejstex";',
    "own.cjs": 'exports.required = require("ejstex").num; exports.scope = require("ejstex").createScope();',
    "own.tex": article(`<: import { imported } from "./own.mjs"; const { required } = require("./own.cjs") :>
      <:= [imported === num, required === num, imported(1.5, { locale: "de" })].join(" ") :>`),
  });
  succeed(p, [...pdflatex, "own.tex"], options);
  expect(p.pdfText("own.pdf")).toBe("true true 1,5 1");
}

/** Checks the table of square roots that examples/roots.tex makes. */
export function expectRoots(p, pdf = "roots.pdf") {
  expect(p.pdfText(pdf)).toMatch(/ 2 1\.414\d* .* 100 10\.0/);
}
