// The hidden files that Finder, Explorer and their like leave in any folder that the user has looked at.
import { expect, test } from "vitest";
import { entriesOf, isDesktopFile } from "../../src/base/folders.ts";
import { filesBelow } from "../../src/jobs/sync/places.ts";
import { article, project } from "../support/project.js";
import { pythonProject } from "../support/python.js";

const NAMES = [".DS_Store", "._doc.tex", "Thumbs.db", "desktop.ini", "Desktop.ini", "Icon\r", "__MACOSX/._a"];
const litter = (folder) => Object.fromEntries(NAMES.map((name) => [`${folder}/${name}`, "x"]));

test("an author's files are none of them", () => {
  expect(["Icon", "thumbs.tex", "my-desktop.ini", "_a.tex", ".latexmkrc"].filter(isDesktopFile)).toEqual([]);
});

test("export takes a folder with only them for empty, and leaves them alone", () => {
  const p = project({ "doc.tex": article("<:= 6 * 7 :>"), ...litter("out") });
  expect(p.ejstex(["export", "doc.tex", "--out", "out"]).status).toBe(0);
  expect([p.read("out/doc.tex"), p.read("out/Thumbs.db")]).toEqual([expect.stringContaining("42"), "x"]);
});

test("so does a first sync, and they are no new files of a co-author's", () => {
  const p = project({ "doc.tex": article("<:= 6 * 7 :>"), ...litter("../shared") });
  expect(p.ejstex(["sync", "doc.tex", "../shared"]).status).toBe(0);
  expect(filesBelow(p.path("../shared"))).toEqual(["doc.tex"]);
});

test("clean removes a work folder that holds them", () => {
  const p = project({ "doc.etx.d/cache/entry": "", ...litter("doc.etx.d") });
  expect(p.ejstex(["clean"])).toMatchObject({ stdout: "removed ./doc.etx.d\n", stderr: "" });
});

test("watch and waiting engines do not see them as new files", () => {
  const p = project({ "a.tex": "", ...litter(".") });
  expect(entriesOf(p.dir).map(({ name }) => name)).toEqual(["a.tex"]);
});

test("results that rest on a folder's list of names are kept when they appear", () => {
  const p = pythonProject({ "data/a": "" });
  const text = `<: cached("list", () => { console.log("listed"); return require("node:fs").readdirSync("data") });
    python\`import os; os.listdir("data"), os.listdir("."), print("ran")\` :>`;
  expect(p.render(text).stderr).toBe("listed\nran\n");
  p.write({ ...litter("data"), ...litter(".") });
  expect(p.render().stderr).toBe("");
  p.write({ "data/b": "" });
  expect(p.render().stderr).toBe("listed\nran\n");
});
