// The unit tests: those of the layers below the engine, except the ones tagged "system".
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { run } from "./run.js";

const FOLDERS = ["base/", "template/", "tex/", "helpers/", "jobs/sync/merge", "layers"].map((name) => `test/${name}`);

/**
 * Runs them with only `node` and `sh` on PATH, so that a test which needs TeX and lacks the tag fails on every
 * machine. Arguments go to vitest, and one that starts with `test/` replaces the folders.
 */
export function runUnitTests(node, args = []) {
  const bin = fs.mkdtempSync(path.join(os.tmpdir(), "ejstex-unit-"));
  process.on("exit", () => fs.rmSync(bin, { recursive: true }));
  fs.symlinkSync(node, path.join(bin, "node"));
  fs.symlinkSync("/bin/sh", path.join(bin, "sh"));
  const folders = args.some((arg) => arg.startsWith("test/")) ? [] : FOLDERS;
  const filters = [...folders, "--exclude=test/helpers/python/**", "--tags-filter=!system"];
  run([node, "node_modules/vitest/vitest.mjs", "run", ...filters, ...args], {
    // The tests name Python by its full path, unless TEST_PYTHON is set.
    env: { ...process.env, PATH: bin, TEST_PYTHON: path.join(bin, "python3") },
  });
}
