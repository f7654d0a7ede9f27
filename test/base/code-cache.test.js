import { expect, test } from "vitest";
import { main, project } from "../support/project.js";

test("a shim starts though a build by another Node removes its code cache just before it is read", {
  tags: "system",
}, () => {
  const folder = project({
    "vanish.cjs": `const fs = require("node:fs");
      const real = fs.readFileSync;
      fs.readFileSync = (file, ...rest) => {
        if (!String(file).endsWith(".cache")) return real(file, ...rest);
        fs.writeSync(2, "gone");
        return real(file + ".gone");
      };`,
  });
  const result = folder.bare([
    process.execPath,
    "--require",
    "./vanish.cjs",
    main,
    "--as-shim",
    "pdflatex",
    folder.path("pdflatex"),
    "--version",
  ]);
  expect(result).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("pdfTeX"),
    stderr: expect.stringMatching(/^(gone)+$/),
  });
});
