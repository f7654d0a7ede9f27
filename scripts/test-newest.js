// Runs the tests of restricted code and of imports on the newest Node, which may have added a way round the guard.
import { nodeBuild } from "./node-builds.js";
import { vitestOn } from "./run.js";

const NEWEST = "26.15.1";

vitestOn(nodeBuild(NEWEST), ["test/evaluate/rights", "test/evaluate/modules", ...process.argv.slice(2)]);
