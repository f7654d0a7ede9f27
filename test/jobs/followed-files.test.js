// `watch` and `batch` follow every path that strace sees TeX ask for.
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { planUnattended } from "../../src/build/unattended.ts";
import { reporterFor } from "../../src/document/settings.ts";
import { BatchState, idOf } from "../../src/jobs/batch/state.ts";
import { Rebuilder } from "../../src/jobs/watch/rebuilder.ts";
import { WatchedFiles } from "../../src/jobs/watch/watched-files.ts";
import { seeded } from "../support/fuzz.js";
import { askedFor, disturb, LUA_IDIOMS, luaUse, texUses, writeDocument } from "../support/lookups.js";
import { article, project } from "../support/project.js";
import { watching } from "../support/watching.js";

/** Gives a function that says what would start the next build. */
async function watchedAfterBuild(folder, engine) {
  const plan = planUnattended("doc.tex", engine, [], { cwd: folder.dir, env: folder.env, reporter: reporterFor({}) });
  const [builder, files] = [new Rebuilder(plan, {}), new WatchedFiles(plan)];
  files.begin();
  const built = await builder.build(new AbortController().signal, { onExpanded: (read) => files.add(read) });
  await builder.close();
  expect(built.errors).toEqual([]);
  files.end(built.read, new Set(built.written), built.lookups, true);
  return () => files.changed();
}

/** Gives a function that says why the row would be built again. */
function recordedByBatch(folder, engine) {
  folder.write({ "rows.csv": "name\na\nb\nc\nd\ne\nf\n".slice(0, engine === "pdflatex" ? undefined : 7) });
  const { status, stderr } = folder.ejstex([
    "batch",
    "doc.tex",
    "--data",
    "rows.csv",
    "--out",
    "out",
    "--engine",
    engine,
  ]);
  expect(status, stderr).toBe(0);
  const name = folder
    .list("out")
    .findLast((file) => /^doc.*\.pdf$/.test(file))
    .slice(0, -4);
  const { recipe } = JSON.parse(folder.read(`out/.ejstex/rows/${idOf(name)}.json`));
  return () => new BatchState(folder.path("out"), folder.dir, folder.path("doc.tex")).reasonToBuild(name, recipe);
}

async function expectAllFollowed(engine, uses) {
  const folder = project();
  writeDocument(folder, uses);
  const reason = recordedByBatch(folder, engine);
  const paths = askedFor(folder, engine);
  const changed = await watchedAfterBuild(folder, engine);
  expect([paths.length > uses.length, changed(), reason()]).toEqual([true, [], undefined]);
  const missed = [];
  for (const [index, name] of paths.entries()) {
    const before = folder.exists(name) ? folder.read(name) : undefined;
    disturb(folder, name, index % 2 === 0);
    if (!changed().includes(folder.path(name))) missed.push(`watch: ${name}`);
    if (!reason()?.startsWith(`${name} `)) missed.push(`batch: ${name}`);
    if (before === undefined) fs.rmSync(folder.path(name));
    else folder.write({ [name]: before });
  }
  expect(missed).toEqual([]);
}

test("random documents", () =>
  fc.assert(
    fc.asyncProperty(texUses, (uses) => expectAllFollowed("pdflatex", uses)),
    { ...seeded(1), endOnFailure: true },
  ));

test("Lua's idioms, each with and without its file", () => {
  const uses = Object.keys(LUA_IDIOMS).flatMap((idiom, at) =>
    Array.from({ length: 4 }, (_, n) => luaUse(idiom, 4 * at + n)),
  );
  return expectAllFollowed("lualatex", uses);
});

test("watch follows a folder that Lua lists, and shows Lua's error at the author's line", async () => {
  const count = 'local n = 0 for _ in lfs.dir("runs") do n = n + 1 end tex.print(n - 2)';
  const { folder, after, afterPause, text } = await watching(
    { "doc.tex": article("\\all", `\\edef\\all{\\directlua{${count}}}`) },
    ["--engine", "lualatex"],
  );
  expect(folder.read("doc.log")).toMatch(/\[\\directlua\]:1: cannot open runs/);
  await after(() => fs.renameSync(folder.write({ "new/a": "" }).path("new"), folder.path("runs")));
  await afterPause({ "runs/b": "" });
  expect(text()).toBe("2 1");
});

test("watch builds once for each save, also when a missing file comes to a new folder beside the document's", async () => {
  const doc = (more) => article(`\\cite{a}\\bibliographystyle{plain}\\bibliography{doc}${more}`);
  const { folder, after, afterPause, text } = await watching({ "doc.tex": doc(""), "doc.bib": "@misc{a, title={T}}" });
  folder.write({ "doc.txt": "", "a.tex": "" });
  expect(await afterPause({ "doc.tex": doc("\\def\\a{results}\\input{../\\a/table}") })).toContain("not found");
  expect(await after({ "../results/table.tex": "Arrived" })).toContain("built");
  expect(text()).toContain("Arrived");
});
