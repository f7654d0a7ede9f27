import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { exeLauncher } from "../../src/install/windows/exe-launcher.ts";
import { article, root, until } from "../support/project.js";
import { nodeExe } from "./support/download.js";
import { machine } from "./support/machine.js";
import { toWindows } from "./support/stand-in-server.js";

const doc = { "doc.tex": article("<:= 6 * 7 :>") };

test("a caller that uses no shell reaches an installed shim, which hands on every argument and the status", async () => {
  const m = await machine(doc);
  await m.install();
  expect(await m.run(["pdflatex", "doc"])).toMatchObject({ status: 0, stderr: "" });
  expect(m.pdfText("doc.pdf")).toBe("42 1");

  const args = ["-interaction=batchmode", "no such é", 'a"b', "", "%PATH% & ^ !x!", "end\\", "\t"];
  expect((await m.run([toWindows(path.join(m.shims, "pdflatex.exe")), ...args])).status).toBe(1);
  expect(m.calls.at(-1).args).toEqual(args);
});

test("killing the shim ends the engine", async () => {
  const m = await machine();
  await m.install();
  const script = `const shim = require("child_process").spawn("pdflatex", ["--never-end"], { detached: true });
    setInterval(() => require("fs").existsSync("kill") && shim.kill(), 50)`;
  m.start([m.command[0], "-e", script]);
  const call = await until(() => m.calls[0], "the call of the engine");
  fs.writeFileSync(m.at("kill"), "");
  await call.closed;
  expect(call.args).toEqual(["--never-end"]);
});

test("a shim outlives its Node, and then ejstex", async () => {
  const m = await machine(doc);
  const target = { name: "pdflatex", node: "C:\\gone\\node.exe", program: m.command[1] };
  const other = m.p.path("other shims");
  for (const folder of [m.shims, other]) m.p.write({ [path.join(folder, "pdflatex.exe")]: exeLauncher(target) });
  await m.run(["pdflatex", "doc"], { folders: [m.shims, m.tex, path.dirname(nodeExe())] });
  expect(m.pdfText("doc.pdf")).toBe("42 1");

  const version = (...folders) => m.run(["pdflatex", "--version"], { folders });
  expect(await version(m.shims, other, m.tex)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("pdfTeX"),
    stderr: expect.stringMatching(/^ejstex: C:\\gone\\node.exe is gone, so pdflatex runs without .*Ünï.*\.exe\.\r\n$/),
  });
  fs.rmSync(m.installed, { recursive: true });
  expect(await version(m.shims, other)).toMatchObject({
    status: 127,
    stderr: expect.stringMatching(/main\.js is gone, and PATH leads to no real pdflatex/),
  });
});

test("a released .cmd shim still works, doctor says what it misses, and install mends that", async () => {
  const m = await machine(doc);
  // cmd.exe reads scripts in the console's code page, so this copy of ejstex has a path in ASCII.
  const values = { name: "pdflatex", node: m.command[0], program: toWindows(path.join(root, "dist/main.js")) };
  const script = fs.readFileSync(path.join(root, "test/release/fixtures/shim.cmd"), "utf8");
  const cmd = path.join(m.shims, "pdflatex.cmd");
  m.p.write({ [cmd]: script.replace(/\{\{(\w+)\}\}/g, (_, key) => values[key]).replace(/\r?\n/g, "\r\n") });
  await m.run(["cmd", "/c", "pdflatex doc"]);
  expect(m.pdfText("doc.pdf")).toBe("42 1");

  const doctor = () => m.ejstex(["doctor", "--names", "pdflatex"]);
  const { status, stdout } = await doctor();
  expect([status, stdout]).toEqual([1, expect.stringMatching(/\.cmd files, which latexmk/)]);
  expect(stdout).toContain(`ejstex install --dir "${toWindows(m.shims)}"`);
  await m.install();
  expect(await doctor()).toMatchObject({ status: 0, stdout: expect.stringMatching(/ready .*TeX Live.pdflatex/) });
  expect(fs.readdirSync(m.shims)).toEqual(["pdflatex.cmd", "pdflatex.exe"]);
  await m.ejstex(["uninstall", "--dir", toWindows(m.shims)]);
  expect(fs.readdirSync(m.shims)).toEqual([]);
});

test("exec serves a caller that uses no shell, and leaves nothing", async () => {
  const m = await machine({ "doc.tex": article("<:= vars.word :>") });
  const caller = 'process.exit(require("child_process").spawnSync("pdflatex", ["doc"]).status)';
  const result = await m.ejstex(["exec", "--var", "word=Hello", m.command[0], "-e", caller]);
  expect(result).toMatchObject({ status: 0, stderr: "" });
  expect([m.pdfText("doc.pdf"), fs.readdirSync(m.temporary)]).toEqual(["Hello 1", []]);
});

test("--edit-profile changes nothing when PowerShell gives no path, as Wine's does", async () => {
  const m = await machine();
  const folders = [m.tex, path.join(process.env.WINEPREFIX, "drive_c/windows/system32/WindowsPowerShell/v1.0")];
  const result = await m.ejstex(["install", "--dir", toWindows(m.shims), "--edit-profile"], { folders });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining("does not say where its profile is") });
  expect(fs.readdirSync(m.shims)).toContain("pdflatex.exe");
});

test("sh says that it needs a POSIX shell", async () => {
  const m = await machine({ "doc.tex": "<:= sh`date` :>" });
  expect((await m.ejstex(["render", "doc.tex"])).stderr).toMatch(/doc\.tex:1: .*needs a POSIX shell.*Git for Windows/s);
});

test("`warm on` says that it cannot work, and a build is cold even when warm is demanded", async () => {
  const m = await machine(doc);
  expect(await m.ejstex(["warm", "on"])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/warm cannot work here: this system has no named pipes/),
  });
  expect(await m.ejstex(["warm", "off"])).toMatchObject({ status: 0, stdout: "Warm is off.\n" });
  const result = await m.ejstex(["exec", "pdflatex", "doc"], { folders: [m.tex], env: { EJSTEX_WARM: "1" } });
  expect([result.status, result.stderr, m.pdfText("doc.pdf")]).toEqual([0, "", "42 1"]);
});
