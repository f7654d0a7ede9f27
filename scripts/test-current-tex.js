// Runs the whole suite on Debian 13, then the tests that depend most on the engine with TeX Live 2026's programs.
// With arguments, which go to vitest, only the first part runs; with `--2026` before them, only the second.
import { ensureCondaPackages } from "./conda.js";
import { ensureDebianRoot, runInDebianRoot } from "./debian-root.js";

// What an engine's own program decides: its options, its log and SyncTeX, its search for files, and how it reads a pipe.
const ENGINE_TESTS = ["tex/", "shim/messages", "shim/synctex", "shim/inputs", "jobs/watch", "build/same-pages"];
const VERSIONS = "node --version; pdflatex --version | head -n 1; latexmk --version";
const vitest = (args) => ["sh", "-c", `${VERSIONS}; exec node node_modules/vitest/vitest.mjs run "$@"`, "sh", ...args];

function testOn2026(args) {
  const prefix = ensureCondaPackages("texlive-core=20260301");
  const chosen = args.length > 0 ? args : ENGINE_TESTS.map((name) => `test/${name}`);
  runInDebianRoot(["node", "scripts/with-conda-engines.js", prefix, ...vitest(chosen)]);
}

const args = process.argv.slice(2);
await ensureDebianRoot();
if (args[0] === "--2026") testOn2026(args.slice(1));
else runInDebianRoot(vitest(args));
if (args.length === 0) testOn2026([]);
