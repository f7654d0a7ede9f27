import os from "node:os";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    tags: [{ name: "system", description: "Needs a program other than Node and sh, so test:unit leaves it out." }],
    globalSetup: "test/support/build.js",
    // The work is done by the processes that tests start, so no core need be kept for Vitest itself.
    maxWorkers: os.availableParallelism(),
    // A cap against hangs, not a measure of speed: LuaTeX builds its font cache on first use.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
