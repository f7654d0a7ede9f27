import fs from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { isAlive } from "../support/processes.js";
import { script } from "../support/programs.js";
import { article, main, project, until } from "../support/project.js";

/**
 * Signals its own process as soon as a child exists for which `condition` holds, as a caller may on a busy machine.
 * Until `ready` holds, the process is blocked.
 */
const preload = (signal, { condition = "true", ready = "true" } = {}) => `
const fs = require("node:fs");
const children = require("node:child_process");
const { spawn } = children;
children.spawn = (command, args, options) => {
  const isChosen = ${condition};
  const child = spawn(command, args, options);
  if (!isChosen) return child;
  children.spawn = spawn;
  fs.writeFileSync("child.pid", String(child.pid));
  while (!(${ready})) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  process.kill(process.pid, "${signal}");
  return child;
};`;

function signalledChild(p) {
  const child = Number(p.read("child.pid"));
  onTestFinished(() => void (isAlive(child) && process.kill(child, "SIGKILL")));
  return child;
}

test.each([
  ["a shim", ["pdflatex", "doc"]],
  ["exec", [process.execPath, main, "exec", "sleep", "170"]],
])("a signal that reaches %s just as its child starts ends both, and leaves nothing", (_, command) => {
  const p = project({ "doc.tex": article("Plain."), "preload.cjs": preload("SIGTERM") });
  fs.mkdirSync(p.path("tmp"));
  script(p.path("bin/pdflatex"), "exec sleep 170");
  const [shims] = p.shimmedPath().split(":");
  const env = {
    PATH: `${shims}:${p.path("bin")}:${p.env.PATH}`,
    TMPDIR: p.path("tmp"),
    NODE_OPTIONS: "--require ./preload.cjs",
  };
  const { signal } = p.bare(command, { env, stdio: "ignore" });
  expect({ signal, running: isAlive(signalledChild(p)), left: p.list("tmp") }).toEqual({
    signal: "SIGTERM",
    running: false,
    left: [],
  });
});

test("a watch that is killed just as it starts a waiting engine does not leave it waiting", async () => {
  const readsPipe = `fs.statSync(options?.cwd + "/doc.etx", { throwIfNoEntry: false })?.isFIFO()`;
  // A TeX that is still starting may end by itself, so it must have begun its recording and be asleep at the pipe.
  const records = `fs.readdirSync(options.cwd).some((name) => name.endsWith(".fls"))`;
  const sleeps = `fs.readFileSync("/proc/" + child.pid + "/stat").includes(") S ")`;
  const killer = preload("SIGKILL", { condition: readsPipe, ready: `${records} && ${sleeps}` });
  const p = project({ "doc.tex": article("<:= 1 :>"), "preload.cjs": killer });
  const TMPDIR = p.path("../a b");
  fs.mkdirSync(TMPDIR);
  const command = [process.execPath, "--require", "./preload.cjs", main, "watch", "doc.tex"];
  expect(p.bare(command, { env: { TMPDIR }, stdio: "ignore" }).signal).toBe("SIGKILL");
  const engine = signalledChild(p);
  await until(() => !isAlive(engine));
});
