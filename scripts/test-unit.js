// Runs the tests that need only Node and a shell. Arguments go to vitest.
import { runUnitTests } from "./unit-tests.js";

runUnitTests(process.execPath, process.argv.slice(2));
