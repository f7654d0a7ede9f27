// A waiting engine changes none of the author's files, misses none unnoticed, and cannot run away.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { descendantsOf, isAlive, untilIdle } from "../support/processes.js";
import { article, until } from "../support/project.js";
import { warmProject } from "../support/warm.js";
import { watching } from "../support/watching.js";

const PDFLATEX = ["pdflatex", "-interaction=nonstopmode", "doc"];
const LUALATEX = ["lualatex", "-interaction=nonstopmode", "doc"];

/** Every entry in and beside the project, with all that a write, a rename or a removal would change. */
function stateOf({ top }) {
  const below = (folder) =>
    fs.readdirSync(folder).flatMap((name) => {
      const file = path.join(folder, name);
      const stats = fs.lstatSync(file);
      return [[file, stats.ino, stats.size, stats.ctimeMs], ...(stats.isDirectory() ? below(file) : [])];
    });
  return below(top);
}

/** Builds once, and checks that the engines then change nothing while they wait. */
async function buildAndWait(folder, argv) {
  expect(folder.build(argv).status).toBe(0);
  const before = stateOf(folder);
  await folder.settle();
  expect(stateOf(folder)).toEqual(before);
}

/** The first run writes only `doc.aux`, so nothing announces what the next one, and a waiting engine, will do. */
const inNextRun = (code) => article("text", `\\IfFileExists{doc.aux}{${code}}{}`);
const writing = (name) => `\\newwrite\\f\\immediate\\openout\\f=${name}\\relax\\immediate\\write\\f{new}`;
const lua = (code) => `\\directlua{${code}}`;

test.each([
  ["a file", "notes.tex", "notes.tex"],
  ["a file whose name the log wraps", `a/${"long-".repeat(20)}.tex`, `a/${"long-".repeat(20)}.tex`],
  ["the author's link to a file", "link.tex", "../beside/kept.tex"],
  ["the author's link to a folder", "linked/kept.tex", "../beside/kept.tex"],
])("TeX writes %s only once the build is asked for", async (_, name, file) => {
  const folder = warmProject({ "doc.tex": inNextRun(writing(name)), "../beside/kept.tex": "old", [file]: "old" });
  fs.symlinkSync("../beside/kept.tex", folder.path("link.tex"));
  fs.symlinkSync(folder.path("../beside"), folder.path("linked"));
  await buildAndWait(folder, PDFLATEX);
  expect([folder.build(PDFLATEX).how, folder.read(file)]).toEqual(["warm", "new\n"]);
  expect(fs.lstatSync(folder.path("link.tex")).isSymbolicLink()).toBe(true);
});

const OUTSIDE = "cold: Lua adds to a file, or writes one by an absolute path";
const written = (name, mode = "w") => `local f = io.open("${name}", "${mode}") f:write("new") f:close()`;

/** Since TeX Live 2024, LuaTeX itself opens and makes nothing by an absolute path or by one with `..`. */
function refusesOtherPaths(folder) {
  folder.bare(["luatex", `${lua(`io.open("${folder.path("probe")}", "w")`)}\\bye`]);
  return !folder.exists("probe");
}

test.each([
  [written("a/kept"), "warm", "new"],
  [written("../beside/../project/a/kept"), "warm", "new"],
  [written("a/kept", "a"), OUTSIDE, "oldnew"],
  [written("$DIR/a/kept"), OUTSIDE, "new"],
  [written(`${"../".repeat(30)}$DIR/a/kept`), OUTSIDE, "new"],
  ['lfs.chdir("$DIR/a") io.output("kept"):close() lfs.chdir("..")', OUTSIDE, ""],
  ['os.remove("a/kept")', "cold: TeX has made or removed kept", undefined],
  ['os.rename("$DIR/a/kept", "moved")', OUTSIDE, undefined],
  ['lfs.mkdir("$DIR/made")', OUTSIDE, "old"],
])("Lua's %s takes effect only once the build is asked for", async (code, how, content) => {
  const folder = warmProject({ "a/kept": "old", "../beside/other": "" });
  const named = code.replaceAll("$DIR", folder.dir).replace("project", path.basename(folder.dir));
  folder.write({ "doc.tex": inNextRun(lua(named)) });
  await buildAndWait(folder, LUALATEX);
  const built = folder.build(LUALATEX);
  const kept = folder.exists("a/kept") ? folder.read("a/kept") : undefined;
  if (/^(?!os\.rename).*(\$DIR|\.\.\/)/.test(code) && refusesOtherPaths(folder))
    expect([kept, folder.exists("made")]).toEqual(["old", false]);
  else expect({ ...built, kept }).toMatchObject({ status: 0, how, kept: content });
});

test.each([
  ["-cnf-line=openout_any=a", writing("$DIR/kept.tex"), "openout_any lets TeX write anywhere"],
  ["-cnf-line=TEXMFOUTPUT=$DIR", writing("$DIR/kept.tex"), "TEXMFOUTPUT is set"],
  ["-cnf-line=shell_escape=t", "\\immediate\\write18{echo new > $DIR/kept.tex}", "shell escape"],
  [`-output-directory=${"../".repeat(30)}$DIR`, writing("kept.tex"), "the job's files would lie outside"],
])("with %s, no engine waits", async (option, code, reason) => {
  const folder = warmProject({ "kept.tex": "old" });
  folder.write({ "doc.tex": inNextRun(code.replace("$DIR", folder.dir)) });
  const argv = PDFLATEX.toSpliced(1, 0, option.replace("$DIR", folder.dir));
  await buildAndWait(folder, argv);
  expect([folder.build(argv).how, folder.read("kept.tex")]).toEqual([expect.stringContaining(reason), "new\n"]);
});

test("a waiting engine does not write below TEXMFOUTPUT", async () => {
  const folder = warmProject({ "kept.tex": "old" });
  folder.env.TEXMFOUTPUT = folder.dir;
  folder.write({ "doc.tex": inNextRun(writing(folder.path("kept.tex"))) });
  await buildAndWait(folder, PDFLATEX);
  expect([folder.build(PDFLATEX).status, folder.read("kept.tex")]).toEqual([0, "new\n"]);
});

test("a warm build removes the SyncTeX file that TeX would, and keeps a PDF that it has not written", async () => {
  const folder = warmProject({ "doc.tex": article("old") });
  await buildAndWait(folder, PDFLATEX);
  folder.write({ "doc.tex": article(""), "doc.synctex.gz": "stale" });
  expect(folder.build(PDFLATEX).how).toBe("warm");
  expect([folder.exists("doc.synctex.gz"), folder.pdfText("doc.pdf")]).toEqual([false, "old 1"]);
});

test.each([
  ["a large file", "large.dat"],
  ["a file in a crowded folder", "runs/0.txt"],
])("%s is not copied until TeX asks for it, and the page is right meanwhile", async (_, name) => {
  const runs = Object.fromEntries(Array.from({ length: 400 }, (_, n) => [`runs/${n}.txt`, ""]));
  const folder = warmProject({ "doc.tex": article("old"), "large.dat": "", ...runs });
  fs.truncateSync(folder.path("large.dat"), 20e6);
  await buildAndWait(folder, PDFLATEX);
  expect(folder.build(PDFLATEX).how).toBe("warm");
  const starts = [];
  for (const word of ["first", "second"]) {
    await folder.settle();
    folder.write({ "doc.tex": article(`${word} \\IfFileExists{${name}}{found}{missed}`) });
    starts.push(folder.build(PDFLATEX).how);
    expect(folder.pdfText("doc.pdf")).toBe(`${word} found 1`);
  }
  expect(starts).toEqual([expect.stringContaining("cold: the waiting engine had no copy of"), "warm"]);
});

test("many folders of data are not all mirrored, since every build would check them", async () => {
  const runs = Array.from({ length: 1000 }, (_, n) => [`runs/${n % 20}/${n}.txt`, ""]);
  const folder = warmProject({ "doc.tex": article("old"), ...Object.fromEntries(runs) });
  expect(folder.build(PDFLATEX).status).toBe(0);
  await folder.settle();
  const found = folder.bare(["find", folder.temporary, "-name", "*.txt", "-printf", "%f\n"]);
  const mirrored = new Set(found.stdout.split("\n"));
  expect(mirrored.size).toBeGreaterThan(50);
  expect(mirrored.size).toBeLessThan(150);
  expect(folder.build(PDFLATEX).how).toBe("warm");
});

test("a document that reads more than may be copied is built cold", async () => {
  const folder = warmProject({ "doc.tex": article("\\IfFileExists{huge.dat}{found}{}"), "huge.dat": "" });
  fs.truncateSync(folder.path("huge.dat"), 1e9);
  const argv = PDFLATEX.toSpliced(1, 0, "-recorder");
  await buildAndWait(folder, argv);
  expect(folder.build(argv).how).toBe("cold: the project is too large to copy for a waiting engine");
});

const enginesOf = (pid) =>
  descendantsOf(pid).filter((one) => isAlive(one) && fs.readFileSync(`/proc/${one}/comm`, "utf8") === "pdflatex\n");

test("no engine is started after Ctrl-C has stopped TeX", async () => {
  const folder = warmProject({ "doc.tex": article("old") });
  await buildAndWait(folder, PDFLATEX);
  folder.write({ "doc.tex": article("new", `${writing("looping.tex")}\\def\\a{\\relax\\a}\\a`) });
  const shim = folder.start(PDFLATEX);
  await until(() => folder.exists("looping.tex"));
  for (const pid of [...enginesOf(shim.pid), shim.pid]) process.kill(pid, "SIGINT");
  // TeX asks what to do, in any mode.
  shim.stdin.end();
  await shim.ended;
  await folder.settle();
  expect(enginesOf(await folder.pid())).toEqual([]);
});

const LINE = "x".repeat(70);
const LOOPS = {
  "writes its log": `\\def\\a{\\wlog{${LINE}}\\a}\\a`,
  "writes many files": `\\newwrite\\f\\newcount\\n\\def\\a{\\advance\\n1 \\immediate\\openout\\f=f\\the\\n\\relax\\immediate\\closeout\\f\\a}\\a`,
};

test.each(Object.keys(LOOPS))("a waiting engine that %s without end is killed", async (kind) => {
  const folder = warmProject({ "doc.tex": inNextRun(LOOPS[kind]) });
  await buildAndWait(folder, PDFLATEX);
  const pid = await folder.pid();
  await until(() => enginesOf(pid).length === 0);
  folder.write({ "doc.tex": article("mended") });
  expect([folder.build(PDFLATEX).status, folder.pdfText("doc.pdf")]).toEqual([0, "mended 1"]);
});

test("under watch, a waiting engine that loops in silence is stopped", async () => {
  const { child, after, text } = await watching({ "doc.tex": inNextRun("\\def\\a{\\a}\\a") });
  await until(() => enginesOf(child.pid).length > 0);
  await untilIdle(child.pid);
  expect(await after({ "doc.tex": article("mended") })).toContain("built");
  expect(text()).toBe("mended 1");
});
