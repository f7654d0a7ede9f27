// `ejstex warm` when things go wrong, and its limits.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { descendantsOf, isAlive, untilLooping } from "../support/processes.js";
import { article, main, project, root, until } from "../support/project.js";
import { warmProject } from "../support/warm.js";

const doc = (body) => ({ "doc.tex": article(`<: console.log("ran") :>${body}`) });
const WAIT_FOR_GO = 'while (!require("node:fs").existsSync("go")) await new Promise((on) => setTimeout(on, 50))';

/** A project whose next build can be warm. */
async function warmed(files = doc("old"), env = {}) {
  const folder = warmProject(files, env);
  expect(folder.build().how).toBe("cold: no background process was running");
  await folder.settle();
  return folder;
}

test("it is off until it is turned on, and EJSTEX_WARM overrules the setting", () => {
  const folder = project(doc("a"));
  expect(folder.ejstex(["warm", "status"]).stdout).toBe("Warm is off.\n");
  expect(folder.run(["pdflatex", "doc"], { env: { EJSTEX_DEBUG: "1" } }).stderr).toContain("cold: warm is off");
  expect(folder.ejstex(["warm"], { env: { EJSTEX_WARM: "1", TMPDIR: folder.top } }).stdout).toContain(
    "on, by EJSTEX_WARM",
  );
  const on = warmProject(doc("a"));
  expect(JSON.parse(on.read("../config/ejstex/warm.json"))).toEqual({ version: 1, on: true });
  expect([on.build(undefined, { env: { EJSTEX_WARM: "0" } }).how, fs.readdirSync(on.temporary)]).toEqual([
    "cold: warm is off",
    [],
  ]);
});

test("without named pipes, `warm on` says so", () => {
  const folder = project();
  const result = folder.ejstex(["warm", "on"], { env: { PATH: folder.dir } });
  expect([result.status, result.stderr, folder.exists("../config")]).toEqual([
    1,
    expect.stringContaining("no named pipes"),
    false,
  ]);
});

test("waiting changes no file and runs no code; status and doctor tell how the last build went", async () => {
  const folder = await warmed(doc('<: require("fs").appendFileSync("../count", "x") :>old'), { EJSTEX_TRUST: "1" });
  const stamps = () => folder.list().map((name) => [name, fs.statSync(folder.path(name)).mtimeMs]);
  expect(folder.build()).toMatchObject({ how: "warm", status: 0, stderr: "ran\n" });
  const before = stamps();
  await folder.settle();
  expect([stamps(), folder.read("../count")]).toEqual([before, "xx"]);
  expect(folder.status()).toContain("./doc.tex: 2 engines wait. The last build was warm.");
  expect(folder.ejstex(["doctor"], { env: { PATH: folder.shimmedPath() } }).stdout).toContain(
    "The last build was warm.",
  );
  const [home] = fs.readdirSync(folder.temporary);
  expect(fs.statSync(path.join(folder.temporary, home)).mode & 0o777).toBe(0o700);
});

test("an engine waits inside the chapter that was edited last, and another at the start of the body", async () => {
  const chapter = (first, last) => ({ "a.tex": `${first}\n${"\\stepcounter{n}\n".repeat(99)}\\arabic{n} ${last}\n` });
  const folder = await warmed({ "doc.tex": article("\\include{a}", "\\newcounter{n}"), ...chapter("A", "x") });
  for (const [first, last] of [
    ["A", "y"],
    ["A", "z"],
    ["B", "z"],
  ]) {
    expect(folder.write(chapter(first, last)) && folder.build().how).toBe("warm");
    expect(folder.pdfText("doc.pdf")).toBe(`${first} 99 ${last} 1`);
    await folder.settle();
    // Node's own recursive listing follows links, which would count as TeX's asking for what they stand for.
    const recordings = folder.run(["find", folder.temporary, "-name", "doc.fls"]).stdout.trim().split("\n");
    const inChapter = recordings.filter((file) => fs.readFileSync(file, "utf8").includes("a.tex"));
    expect([recordings.length, inChapter.length]).toEqual([3, 1]);
  }
});

test("code that asks `layout` gets a cold build's answers", async () => {
  const files = (filler) => ({ "doc.tex": article(`one${filler}\n\nPage <:= layout.page() :>.`) });
  const folder = await warmed(files(""));
  folder.write(files(" two"));
  const { how, stdout } = folder.build();
  expect([how, stdout, folder.pdfText("doc.pdf")]).toEqual([
    "warm",
    expect.stringContaining("(./doc.tex"),
    "one two Page 1. 1",
  ]);
  await folder.settle();
  folder.write(files("\\newpage"));
  folder.build();
  expect(folder.pdfText("doc.pdf")).toBe("one 1 Page 2. 2");
});

test.each([
  ["plain", "one", "two"],
  ["template", "<:= 'one' :>", "<:= 'two' :>"],
])("a second edit in a %s's chapter finds an engine waiting there", async (_, inMain, inChapter) => {
  const chapter = (word) => ({ "ch.tex": `${"\\relax\n".repeat(100)}${inChapter} ${word}\n` });
  const folder = await warmed({ "doc.tex": article(`${inMain}\\input{ch}`), ...chapter("old") });
  for (const word of ["first", "second"]) {
    folder.write(chapter(word));
    folder.build();
    await folder.settle();
  }
  folder.write(chapter("third"));
  const { stderr } = folder.run(["pdflatex", "doc"], { env: { EJSTEX_DEBUG: "1" } });
  expect([stderr, folder.pdfText("doc.pdf")]).toEqual([expect.stringContaining("waiting in ch.tex"), "onetwo third 1"]);
});

test("another run's unfinished SyncTeX file does not take the place of a waiting engine's", async () => {
  const folder = warmProject(doc("old"));
  const build = () => folder.build(["pdflatex", "-synctex=1", "doc"]);
  build();
  await folder.settle();
  build();
  folder.write({ "doc.synctex(busy)": "" });
  await folder.settle();
  fs.rmSync(folder.path("doc.synctex(busy)"));
  for (let run = 0; run < 2; run++) {
    expect([build().stderr, folder.exists("doc.synctex.gz")]).toEqual(["ran\n", true]);
    await folder.settle();
  }
});

test("latexmk converges, and its next edit is one warm run", async () => {
  const files = (word) => ({ "doc.tex": article(`\\tableofcontents\\section{S}<:= "${word}" :>`) });
  const folder = warmProject(files("old"));
  const latexmk = () => folder.build(["latexmk", "-pdf", "-outdir=out", "doc"]);
  latexmk();
  await folder.settle();
  folder.write(files("new"));
  const { how, stdout } = latexmk();
  expect([how, stdout.match(/^This is pdfTeX/gm).length, latexmk().how]).toEqual(["warm", 1, undefined]);
  expect(folder.pdfText("out/doc.pdf")).toContain("new");
});

test("an error gives TeX's prompt in a real terminal, and the code runs once", async () => {
  const folder = await warmed();
  folder.write(doc("\\wrong new"));
  const terminal = folder.start(["script", "-qec", "pdflatex doc", "/dev/null"]);
  await until(() => /Undefined control sequence[\s\S]*\? $/.test(terminal.output()));
  terminal.stdin.write("\n");
  expect((await terminal.ended).status).toBe(1);
  expect([terminal.output().match(/^ran|^This is/gm), folder.pdfText("doc.pdf")]).toEqual([
    ["ran", "This is"],
    "new 1",
  ]);
  expect(folder.status()).toContain("cold: TeX has met an error");
});

test.each(["\\def\\a{\\a}\\a", "<: while (true) {} :>"])(
  "Ctrl-C ends %s over there too, and the old PDF stays",
  async (body) => {
    const folder = await warmed();
    const pid = await folder.pid();
    const lent = descendantsOf(pid);
    folder.write(doc(body));
    const shim = folder.start(["pdflatex", "doc"]);
    await until(() => shim.output().includes("ran"));
    await untilLooping(pid);
    shim.kill("SIGINT");
    expect(await shim.ended).toEqual({ status: null, signal: "SIGINT" });
    await until(() => !lent.every(isAlive));
    await folder.settle();
    expect(folder.pdfText("doc.pdf")).toBe("old 1");
    expect(folder.write(doc("new")) && folder.build()).toMatchObject({ status: 0, how: "warm" });
  },
);

test("of two calls at once, one is cold", async () => {
  const folder = await warmed(doc(`<: if (vars.slow) ${WAIT_FOR_GO} :>a`));
  const slow = folder.start(["pdflatex", "doc"], { env: { EJSTEX_VAR_slow: "1" } });
  await until(() => slow.output().includes("ran"));
  expect(folder.build()).toMatchObject({ status: 0, how: "cold: another call is building this document" });
  folder.write({ go: "" });
  expect([(await slow.ended).status, folder.pdfText("doc.pdf")]).toEqual([0, "a 1"]);
});

test.each(["SIGKILL", "SIGSTOP"])("after %s to the background process, the build is cold and right", async (signal) => {
  const folder = await warmed();
  const pid = await folder.pid();
  const children = descendantsOf(pid);
  process.kill(pid, signal);
  folder.write(doc("new"));
  expect(folder.build()).toMatchObject({ status: 0, how: "cold: no background process was running", stderr: "ran\n" });
  expect(folder.pdfText("doc.pdf")).toBe("new 1");
  if (signal === "SIGSTOP") process.kill(pid, "SIGKILL");
  await until(() => !children.some(isAlive));
  await folder.settle();
  expect(folder.build().how).toBe("warm");
  folder.ejstex(["warm", "off"]);
  expect(fs.readdirSync(folder.temporary)).toEqual([]);
});

test("a background process that dies under running code does not fail the build", async () => {
  const folder = await warmed();
  const pid = await folder.pid();
  folder.write(doc(`<: ${WAIT_FOR_GO} :>new`));
  const shim = folder.start(["pdflatex", "doc"]);
  await until(() => shim.output().includes("ran"));
  process.kill(pid, "SIGKILL");
  await until(() => !isAlive(pid));
  folder.write({ go: "" });
  expect([(await shim.ended).status, folder.pdfText("doc.pdf")]).toEqual([0, "new 1"]);
  await folder.pid();
});

test("an upgraded ejstex builds cold, and its process takes the old one's place", async () => {
  const folder = await warmed();
  const old = await folder.pid();
  for (const name of ["dist", "shims"])
    fs.cpSync(path.join(root, name), folder.path("../next", name), { recursive: true });
  const upgraded = [process.execPath, folder.path("../next/dist/main.js"), "--as-shim", "pdflatex", main, "doc"];
  expect(folder.build(upgraded).how).toBe("cold: no background process was running");
  await until(() => !isAlive(old));
});

test("trust that is revoked is gone at the next call", async () => {
  const folder = warmProject(doc("<:= sh`echo shell` :>"));
  folder.ejstex(["trust"]);
  folder.build();
  await folder.settle();
  folder.ejstex(["trust", "--revoke"]);
  expect(folder.build()).toMatchObject({ status: 1, stderr: expect.stringContaining("restricted code may not") });
});

test("a document that runs programs is built cold, so none runs before its time", async () => {
  const folder = warmProject({ "doc.tex": article("a", "\\immediate\\write18{echo x >> ../count}") });
  const build = () => folder.build(["pdflatex", "-shell-escape", "doc"]).how;
  // This call starts the background process.
  folder.build();
  build();
  await folder.settle();
  expect([build(), folder.read("../count")]).toEqual([expect.stringContaining("cold: shell escape"), "x\nx\n"]);
});

test("a folder that others can enter is not used", () => {
  const folder = warmProject(doc("a"));
  const home = path.join(folder.temporary, `ejstex-${process.getuid()}`);
  fs.mkdirSync(home, { mode: 0o755 });
  expect([folder.build().how, fs.readdirSync(home)]).toEqual([expect.stringContaining("only you can enter"), []]);
});

test("at most three documents are warm", async () => {
  const names = ["a", "b", "c", "d"];
  const folder = warmProject(Object.fromEntries(names.map((name) => [`${name}.tex`, article(name)])));
  for (const name of names) {
    folder.build(["pdflatex", name]);
    await folder.pid();
  }
  expect(folder.status().match(/\w\.tex/g)).toEqual(["b.tex", "c.tex", "d.tex"]);
});

test.each(["warm off", "the idle limit"])("%s leaves no process and no folder", async (end) => {
  const folder = await warmed(undefined, end === "warm off" ? {} : { EJSTEX_IDLE_SECONDS: "8" });
  const pid = await folder.pid();
  const all = [pid, ...descendantsOf(pid)];
  expect(all.length).toBeGreaterThan(3);
  if (end === "warm off") expect(folder.ejstex(["warm", "off"]).stdout).toBe("Warm is off.\n");
  await until(() => !all.some(isAlive));
  expect(fs.readdirSync(folder.temporary)).toEqual([]);
});
