// Runs the tests of restricted code and of imports on early releases of Node 20 and 22, whose loaders differ from later ones.
import { nodeBuild } from "./node-builds.js";
import { vitestOn } from "./run.js";

for (const version of ["20.19.2", "22.12.0"]) {
  vitestOn(nodeBuild(version), ["test/evaluate/rights", "test/evaluate/modules", ...process.argv.slice(2)]);
}
