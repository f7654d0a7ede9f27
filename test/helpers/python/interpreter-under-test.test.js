import { expect, test } from "vitest";
import { pythonProject } from "../../support/python.js";

test("the tests' documents use the interpreter and the libraries that the suite has chosen", () => {
  const code = `import sys, numpy, pandas, sympy, matplotlib
" ".join([sys.executable, sys.version.split()[0], *(one.__version__ for one in (numpy, pandas, sympy, matplotlib))])`;
  const [file, ...versions] = pythonProject()
    .render(`<:= python\`${code}\` :>`)
    .stdout.split(/ (?=\d)/);
  expect(file).toBe(process.env.TEST_PYTHON || "/usr/bin/python3");
  expect(versions).toHaveLength(5);
  const pinned = process.env.TEST_PYTHON_VERSIONS?.split(" ") ?? [];
  expect(versions.slice(0, pinned.length).map((one) => one.split(".", 2).join("."))).toEqual(pinned);
});
