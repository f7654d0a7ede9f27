import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { project } from "../support/project.js";

test.each(["pdflatex", "latexmk"])(
  "the tests' shims and projects use the %s that is first on PATH",
  { tags: "system" },
  (name) => {
    expect(project().run([name, "--version"]).stdout).toBe(execFileSync(name, ["--version"], { encoding: "utf8" }));
  },
);
