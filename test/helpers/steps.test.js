// @module-tag system
import { createHash } from "node:crypto";
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { ejstex } from "../support/library.js";
import { descendantsOf, isAlive } from "../support/processes.js";
import { article, main, project, until } from "../support/project.js";
import { PYTHON } from "../support/python.js";
import { watching } from "../support/watching.js";

const TRUST = { EJSTEX_TRUST: "1" };
const hashOf = (text) => createHash("sha256").update(text).digest("hex");
const step = (options, command) => `<:= sh(${JSON.stringify(options)})\`echo >> runs; ${command}\` :>`;
const COPY = step({ reads: "in.txt", writes: "out/copy.txt" }, "cp in.txt out/copy.txt; cat in.txt");
const runsIn = (folder) => (folder.exists("runs") ? folder.read("runs").length : 0);
const recordsIn = (folder) => JSON.parse(folder.read("ejstex.lock")).steps;

/** Renders doc.tex in this process. It gives the text, whether a command has run, and the warnings. */
async function render(folder, vars) {
  const [before, warnings] = [runsIn(folder), []];
  const onWarning = ({ message }) => warnings.push(message);
  const text = await ejstex.renderFile(folder.path("doc.tex"), { vars, onWarning });
  return { text, ran: runsIn(folder) > before, warnings };
}

describe("a step runs", () => {
  test("after a change to its command, values or files, and not otherwise", async () => {
    const call = (command) =>
      `<:= sh({ reads: "in.txt", writes: "out/copy.txt", stdin })\`echo >> runs; ${command}\` :>`;
    const command = "cp in.txt out/copy.txt; cat in.txt -; echo ${word}";
    const folder = project({ "doc.tex": call(command), "in.txt": "a" });
    const vars = { word: "c", stdin: "b" };
    const changes = [
      [() => {}, "abc", true],
      [() => folder.write({ "in.txt": "a", "doc.tex": `\n${call(command)}`, "out/other.txt": "" }), "abc", false],
      [() => folder.write({ "in.txt": "A" }), "Abc", true],
      [() => Object.assign(vars, { stdin: "B" }), "ABc", true],
      [() => Object.assign(vars, { word: "secret" }), "ABsecret", true],
      [() => folder.write({ "out/copy.txt": "edited" }), "ABsecret", true],
      [() => fs.rmSync(folder.path("out"), { recursive: true }), "ABsecret", true],
      [() => folder.write({ "doc.tex": call(`${command} > /dev/null`) }), "AB", true],
    ];
    for (const [change, text, ran] of changes) {
      change();
      const result = await render(folder, vars);
      expect({ ...result, text: result.text.trim() }, String(change)).toEqual({ text, ran, warnings: [] });
      expect((await render(folder, vars)).ran).toBe(false);
    }
    expect(recordsIn(folder)).toHaveLength(1);
    expect(folder.read("ejstex.lock")).not.toContain("secret");
  });

  test("for the files of its folders and patterns, less litter and its own results", async () => {
    const reads = ["data", "logs/**/*.txt", "r?n (1)/*"];
    const named = ["data/2024/a.csv", "logs/a.txt", "logs/x/y/b.txt", "run (1)/é"];
    const others = ["data/.DS_Store", "data/a.csv~", "data/__pycache__/a.pyc", "logs/a.csv", "ruin (1)/a"];
    const folder = project(Object.fromEntries([...named, ...others].map((name) => [name, name])));
    fs.symlinkSync("..", folder.path("data/2024/up"));
    folder.write({
      "doc.tex": step({ reads, writes: ["data/clean.csv", "out/"] }, "touch data/clean.csv out/a out/b"),
    });
    await render(folder);
    const [record] = recordsIn(folder);
    expect(record.reads).toEqual(Object.fromEntries(named.map((name) => [name, hashOf(name)])));
    expect(Object.keys(record.writes)).toEqual(["data/clean.csv", "out/a", "out/b"]);
    expect((await render(folder)).ran).toBe(false);
    expect((await render(folder.write({ "logs/x/new.txt": "" }))).ran).toBe(true);
    fs.rmSync(folder.path("out/b"));
    expect((await render(folder)).ran).toBe(true);
    fs.rmSync(folder.path("logs/a.txt"));
    expect(await render(folder)).toMatchObject({
      ran: false,
      warnings: [expect.stringContaining("logs/a.txt cannot")],
    });
  });

  test("again if a file was edited while it ran", async () => {
    const folder = project({ "doc.tex": step({ reads: "in.txt" }, "cat in.txt; echo new > in.txt"), "in.txt": "old" });
    expect((await render(folder)).text).toBe("old");
    expect((await render(folder)).text).toBe("new");
  });

  test("in its own file's folder, and shares a folder of results with another", async () => {
    const folder = project({
      "doc.tex": `<: include("b/part.tex", {}, { scope: "s" }) :>${step({ writes: "b/out" }, "touch b/out/two")}`,
      "b/part.tex": '<: sh({ writes: "out/" })`echo >> ../runs; touch out/one; echo done` :>',
    });
    await render(folder);
    const record = (command, place, file, output) => ({
      command,
      folder: place,
      reads: {},
      writes: { [file]: hashOf("") },
      output,
    });
    const steps = [
      record("echo >> ../runs; touch out/one; echo done", "b", "b/out/one", "done"),
      record("echo >> runs; touch b/out/two", ".", "b/out/two", ""),
    ];
    expect(folder.read("ejstex.lock")).toBe(`${JSON.stringify({ version: 1, steps }, null, 2)}\n`);
    expect((await render(folder)).ran).toBe(false);
  });
});

test.each([
  [{ writes: "a" }, "touch a; echo why >&2; exit 3", /failed with exit status 3:\nwhy/],
  [{ writes: "a" }, "touch a; kill -9 $$", /failed with SIGKILL/],
  [{ writes: ["a", "old", "b/*.pdf"] }, "touch a b/c.png", /has not written old, b\/\*\.pdf$/],
  [{ reads: ["old", "typo/*.csv"] }, "true", /but typo\/\*\.csv cannot be found/],
  [{ reads: [3] }, "true", /the option "reads" of sh cannot be/],
  [{ write: "a" }, "true", /sh has no option "write"/],
])("%j with `%s` is an error, and is not recorded", async (options, command, message) => {
  const folder = project({ "doc.tex": `\n${step(options, command)}`, old: "" });
  await expect(render(folder)).rejects.toMatchObject({ line: 2, message: expect.stringMatching(message) });
  expect(folder.list().filter((name) => name.includes("ejstex"))).toEqual([]);
});

describe("the lock", () => {
  test("is never overwritten if it is damaged, conflicted or from a later version", async () => {
    const folder = project({ "doc.tex": COPY, "in.txt": "a" });
    await render(folder);
    const good = folder.read("ejstex.lock");
    for (const [text, message, line] of [
      ["", /damaged/],
      [good.slice(0, 90), /damaged/],
      [good.replace('"output": "a"', '"output": 1'), /damaged/],
      [good.replace(/.*"output".*\n/, (one) => `<<<<<<< HEAD\n${one}=======\n${one}>>>>>>> b\n`), /merge conflict/, 13],
      ['{ "version": 2 }', /has version 2/],
    ]) {
      const error = await render(folder.write({ "ejstex.lock": text })).catch((thrown) => thrown);
      expect(error).toMatchObject({ file: folder.path("ejstex.lock"), line, message: expect.stringMatching(message) });
      expect(folder.read("ejstex.lock")).toBe(text);
    }
    folder.write({ "ejstex.lock": `\ufeff${good.replaceAll("\n", "\r\n")}` });
    expect([(await render(folder)).text, runsIn(folder)]).toEqual(["a", 1]);
  });

  test("cannot make an untrusted document run a command, or look outside its project", async () => {
    const folder = project({ "doc.tex": COPY, "in.txt": "a", "../outside.txt": "private" });
    await render(folder);
    const restricted = () => folder.ejstex(["render", "--restricted", "doc.tex"]);
    const [record] = recordsIn(folder);
    const outside = { "../outside.txt": hashOf("a wrong guess") };
    const steps = [
      { ...record, command: "touch ran", writes: { ran: hashOf("") } },
      { ...record, reads: { ...record.reads, ...outside }, writes: { ...record.writes, ...outside } },
    ];
    folder.write({ "ejstex.lock": JSON.stringify({ version: 1, steps }) });
    expect(restricted()).toMatchObject({ status: 0, stdout: "a", stderr: "" });

    // A right guess at an outside file's content must not show.
    fs.rmSync(folder.path("in.txt"));
    fs.symlinkSync("../outside.txt", folder.path("in.txt"));
    const answers = ["private", "wrong"].map((guess) => {
      folder.write({
        "ejstex.lock": JSON.stringify({ version: 1, steps: [{ ...record, reads: { "in.txt": hashOf(guess) } }] }),
      });
      return restricted().stderr;
    });
    expect(answers).toEqual([expect.stringContaining("in.txt cannot be found"), answers[0]]);

    fs.rmSync(folder.path("out/copy.txt"));
    expect(restricted().stderr).toMatch(/restricted code may not run .* because out\/copy\.txt is missing/);
    fs.renameSync(folder.path("ejstex.lock"), folder.path("../ejstex.lock"));
    fs.symlinkSync("../ejstex.lock", folder.path("ejstex.lock"));
    expect(restricted().stderr).toMatch(/may not read \.\/ejstex\.lock .*outside the project/);
    expect([runsIn(folder), folder.exists("ran")]).toEqual([1, false]);
  });
});

describe("a slow Python script", () => {
  const files = {
    "doc.tex": `${step({ reads: "slow.py", writes: "out.txt" }, `${PYTHON} slow.py`)}`,
    "slow.py": `import os, time
open("out.txt", "w").write("half")
while not os.path.exists("go"): time.sleep(0.02)
open("out.txt", "w").write("whole")
print(42)`,
  };
  const start = (folder, env) => folder.start([process.execPath, main, "render", "doc.tex"], { env });

  test("ends with a killed build, is not recorded, and then runs once for two builds", async () => {
    const folder = project(files);
    const killed = start(folder);
    await until(() => folder.exists("out.txt") && killed.output().includes("ejstex: running"));
    const processes = descendantsOf(killed.pid);
    killed.kill("SIGKILL");
    await until(() => !processes.some(isAlive));
    expect(folder.exists("ejstex.lock")).toBe(false);

    const builds = [start(folder), start(folder)];
    await until(() => builds.some((one) => one.output().includes("waiting for another build")));
    folder.write({ go: "" });
    for (const build of builds) {
      expect((await build.ended).status).toBe(0);
      expect(build.output()).toContain("42");
    }
    expect([runsIn(folder), folder.read("out.txt")]).toEqual([2, "whole"]);
    expect(folder.list().filter((name) => name.includes("claim"))).toEqual([]);
  });

  test("does not count towards the time limit, which still stops the code after it", () => {
    const slow = step({ writes: "out.txt" }, `${PYTHON} -c 'import time; time.sleep(5.5)'; touch out.txt`);
    const folder = project({
      "doc.tex": `${slow}\n<: Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0) :>`,
    });
    const { stderr } = folder.ejstex(["render", "doc.tex"], { env: { EJSTEX_TIMEOUT: "2" } });
    expect(stderr).toMatch(/doc\.tex:2: ejstex: the code ran longer than the time limit/);
    expect(recordsIn(folder)).toHaveLength(1);
  });

  test("is not interrupted by a save under watch, which follows its files", async () => {
    const numbers = step(
      { reads: ["slow.py", "data"], writes: ["out.txt", "n.tex"] },
      `${PYTHON} slow.py; cat data/* > n.tex`,
    );
    const doc = (word) => article(`${word} ${numbers} \\input{n}`);
    const watch = await watching({ ...files, "doc.tex": doc("One"), "data/a": "a", go: "" }, [], TRUST);
    const { folder, child } = watch;
    expect(watch.text()).toBe("One 42 a 1");
    fs.rmSync(folder.path("go"));
    folder.write({ "data/b": "b" });
    await until(() => runsIn(folder) === 2 && child.output().includes("because data/b is new"));
    folder.write({ "doc.tex": doc("Two") });
    // Long enough for the watch to give up a build that runs no step.
    await new Promise((resolve) => setTimeout(resolve, 1500));
    folder.write({ go: "" });
    while (watch.text() !== "Two 42 ab 1") await watch.after({});
    expect(runsIn(folder)).toBe(2);
  });
});

test("latexmk follows a step's files, and TeX reads the numbers.tex that it writes", () => {
  const numbers = step({ reads: "in.txt", writes: "numbers.tex" }, "cp in.txt numbers.tex");
  const folder = project({
    "doc.tex": article("Got \\slope.", `${numbers}\\input{numbers}`),
    "in.txt": "\\def\\slope{1.5}",
  });
  const build = (files) => {
    folder.write(files).run(["latexmk", "-pdf", "-interaction=batchmode", "doc"], { env: TRUST });
    return [folder.pdfText("doc.pdf"), runsIn(folder)];
  };
  expect(build({})).toEqual(["Got 1.5. 1", 1]);
  expect(build({ "in.txt": "\\def\\slope{2.5}" })).toEqual(["Got 2.5. 1", 2]);
  expect(build({ "numbers.tex": "\\def\\slope{9}" })).toEqual(["Got 2.5. 1", 3]);
});

describe("batch", () => {
  const batch = (folder) =>
    folder.ejstex(
      ["batch", "doc.tex", "--data", "rows.csv", "--out", "pdfs", "--name", "<:= row.id :>", "--jobs", "2"],
      { env: TRUST },
    );

  test("runs a shared step once, and each row's own", () => {
    const own = "<: sh({ writes: `${row.id}.tex` })`echo ${row.id} > ${row.id}.tex` :>\\input{<:= row.id :>}";
    const shared = step({ reads: "in.txt", writes: "out.tex" }, "cp in.txt out.tex");
    const folder = project({
      "doc.tex": article(`${shared}\\input{out} ${own}`),
      "in.txt": "all",
      "rows.csv": "id\np\nq\n",
    });
    expect(batch(folder).status).toBe(0);
    expect([folder.pdfText("pdfs/q.pdf"), runsIn(folder), recordsIn(folder).length]).toEqual(["all q 1", 1, 3]);
    batch(folder.write({ "in.txt": "both" }));
    expect([folder.pdfText("pdfs/p.pdf"), runsIn(folder)]).toEqual(["both p 1", 2]);
  });

  test("fails a row whose results were replaced meanwhile", () => {
    const replaced = `${step({ writes: "out.tex" }, "echo mine > out.tex")}<: sh\`echo theirs > out.tex\` :>\\input{out}`;
    const { status, stderr } = batch(project({ "doc.tex": article(replaced), "rows.csv": "id\np\n" }));
    expect([status, stderr]).toEqual([1, expect.stringContaining("out.tex, which a step writes, was changed")]);
  });
});

test("export and sync run a step that is due, and hand over only its results", () => {
  const numbers = step({ reads: "in.txt", writes: "n.tex" }, "cp in.txt n.tex; echo 7");
  const folder = project({ "doc.tex": article(`Some words ${numbers} \\input{n}`), "in.txt": "one\n" });
  expect(folder.ejstex(["export", "doc.tex", "--out", "../sent"], { env: TRUST }).status).toBe(0);
  expect([folder.list("../sent"), folder.read("../sent/n.tex")]).toEqual([["doc.tex", "n.tex"], "one\n"]);
  const sync = (env) => folder.ejstex(["sync", "doc.tex", "../copy"], { env });
  expect(sync().status).toBe(0);
  folder.write({ "in.txt": "two\n", "../copy/doc.tex": folder.read("../copy/doc.tex").replace("Some", "More") });
  expect(sync(TRUST)).toMatchObject({ status: 0, stderr: expect.stringContaining("because in.txt has changed") });
  expect(folder.read("doc.tex")).toContain(`More words ${numbers}`);
  expect([folder.read("../copy/n.tex"), runsIn(folder)]).toEqual(["two\n", 2]);
});
