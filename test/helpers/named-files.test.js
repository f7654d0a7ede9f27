import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { digestOfAll, NamedFiles } from "../../src/runtime/cache/named-files.ts";
import { namesIn } from "../../src/runtime/cache/names.ts";
import { link } from "../support/programs.js";
import { project } from "../support/project.js";

const FILES = `doc.tex doc.pdf other.tex other.pdf logo.pdf map.shp map.dbf d.db d.db-wal d.db-shm run1.h5 a%b é.txt
  runs/a/fit.csv runs/a/notes.tex runs/b/log.txt runs/.git/index ../beside/x`;

function finder(files) {
  const p = project(Object.fromEntries(files.map((name) => [name, "1"])));
  const job = { name: "doc", source: p.path("doc.tex") };
  return { ...p, find: (text) => new NamedFiles(job).find(namesIn([text], [p.dir])) };
}

test.each([
  ["map.shp", "map.dbf map.shp"],
  ["runs", "runs/a/fit.csv runs/b/log.txt"],
  ["../beside", "../beside/x"],
  ["runs/*/fit.csv", "runs/a/fit.csv"],
  ["**/*.txt", "runs/b/log.txt é.txt"],
  ["run[0-9].h5", "run1.h5"],
  ["run{n:03}.h5", "run1.h5"],
  ["run%d.h5", "run1.h5"],
  [".h5", "run1.h5"],
  ["/a/fit", ""],
  ["runs/a/fi", "runs/a/fit.csv"],
  ["*.pdf", "logo.pdf"],
  ["file:d.db?mode=ro", "d.db d.db-wal"],
  ["sqlite:///d.db", "d.db d.db-wal"],
  ["file:%C3%A9.txt", "é.txt"],
  ["file:a%b", "a%b"],
  ["select * from 'runs/b/*.txt'", "runs/b/log.txt"],
  ...[".", "*", "/", "../project", "/tmp", "/usr", "x**2", "file:%00", "a".repeat(300)].map((text) => [text, ""]),
])("%s names: %s", (text, expected) => {
  const p = finder(FILES.split(/\s+/));
  link("..", p.path("runs/a/loop"));
  const found = p.find(text).flatMap(({ paths }) => [...paths].filter(([, measured]) => measured !== "folder"));
  const names = new Set(found.map(([file]) => path.relative(p.dir, file)).filter((name) => !name.includes("loop")));
  expect([...names].sort().join(" ")).toBe(expected);
});

test("a large folder is compared by its files' status", () => {
  const p = finder(Array.from({ length: 210 }, (_, index) => `data/${index}`));
  const digest = () => digestOfAll(p.find("data"));
  const before = digest();
  expect(digest()).toBe(before);
  fs.utimesSync(p.path("data/7"), 5, 5);
  expect(digest()).not.toBe(before);
});
