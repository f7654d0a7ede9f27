import fs from "node:fs";
import { expect, test } from "vitest";
import { project } from "../support/project.js";

test("a clone builds without R or trust, and R runs once the data changes", () => {
  const p = project({ "../no-r/Rscript": "#!/bin/sh\nexit 127\n" }).copy("examples/steps");
  fs.chmodSync(p.path("../no-r/Rscript"), 0o755);
  const withoutR = { PATH: `${p.path("../no-r")}:${p.shimmedPath()}` };
  const build = (env) => p.run(["pdflatex", "-interaction=batchmode", "growth"], { env });
  expect(build(withoutR)).toMatchObject({ status: 0, stderr: "" });
  expect(p.pdfText("growth.pdf")).toContain("trial of 12 plants, each daily hour of light added 1.17 cm");

  const data = p.read("data/growth.csv");
  fs.rmSync(p.path("data"), { recursive: true });
  expect(build(withoutR)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/warning: .*data\/\*\.csv cannot/),
  });

  p.write({ "data/growth.csv": `${data}16,23.0\n` });
  expect(build().stderr).toContain("may not run `Rscript fit.R`, which is due because data/growth.csv has changed");
  const notice = "ejstex: running `Rscript fit.R`, because data/growth.csv has changed\n";
  expect(build({ EJSTEX_TRUST: "1" })).toMatchObject({ status: 0, stderr: notice });
  expect(p.pdfText("growth.pdf")).toContain("trial of 13 plants");
});
