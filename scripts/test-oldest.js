// Runs the tests of restricted code and of imports on an early Node 22, whose loader differs from later ones.
// An early Node 20 is Debian 13's, on which test:current-tex runs every test.
import { nodeBuild } from "./node-builds.js";
import { vitestOn } from "./run.js";

vitestOn(nodeBuild("22.12.0"), ["test/evaluate/rights", "test/evaluate/modules", ...process.argv.slice(2)]);
