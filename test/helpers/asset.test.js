import fs from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { asset, tex } from "../../src/index.ts";
import { article, project } from "../support/project.js";
import { startRun } from "../support/run-context.js";

function inProject() {
  const p = project();
  const cwd = vi.spyOn(process, "cwd").mockReturnValue(p.dir);
  onTestFinished(() => cwd.mockRestore());
  return p;
}

test("TeX finds an asset by the returned path, whatever its name", { tags: "system" }, () => {
  const p = inProject();
  const names = ["my_part.tex", "50% #1 {é}.tex", "50& #1 {é}.tex", "sub/..\\x.tex"];
  const run = startRun(p.dir, { workDirectory: p.path("out/my doc.etx.d") });
  const inputs = run.call(() => names.map((name, index) => tex`\input{${asset(name, `part${index}`)}}`));
  expect(String(inputs[0])).toBe("\\input{out/my doc.etx.d/assets/my_part.tex}");
  p.write({ "doc.tex": article(inputs.join(" ")) }).bare(["pdflatex", "-interaction=batchmode", "doc"]);
  expect(p.pdfText("doc.pdf")).toBe("part0 part1 part2 part3 1");
});

test("a file is written only when it changes", () => {
  const p = inProject();
  const write = (content) => p.path(String(startRun(p.dir).call(() => asset("a.bin", content))));
  const file = write("ab");
  fs.utimesSync(file, 1, 1);
  write(new Uint8Array([0, 97, 98]).subarray(1));
  expect(fs.statSync(file).mtimeMs).toBe(1000);
  write(tex`cd`);
  expect(p.read(file)).toBe("cd");
});

test("one name cannot have two contents in a run", () => {
  const p = inProject();
  startRun(p.dir).call(() => {
    expect(asset("a.dat", "1")).toEqual(asset("a.dat", "1"));
    expect(() => asset("a.dat", "2")).toThrow("already written with other content");
  });
  expect(p.read("doc.etx.d/assets/a.dat")).toBe("1");
});

test("bad names and contents write nothing", () => {
  const p = inProject();
  startRun(p.dir).call(() => {
    for (const name of ["../a", "a/../../b", p.path("a"), "", "a/", undefined]) {
      expect(() => asset(name, "x")).toThrow("cannot be the name of an asset");
    }
    for (const content of [undefined, {}, Promise.resolve("")])
      expect(() => asset("a", content)).toThrow("text or bytes");
  });
  expect(() => asset("a", "x")).toThrow("no template was running");
  expect(p.list()).toEqual([]);
});

test("links do not lead out of the folder", () => {
  const p = inProject().write({ "mine/a": "mine", "doc.etx.d/assets/other": "" });
  fs.symlinkSync(p.path("mine"), p.path("doc.etx.d/assets/sub"));
  fs.symlinkSync(p.path("mine/a"), p.path("doc.etx.d/assets/a"));
  startRun(p.dir).call(() => {
    expect(() => asset("sub/a", "x")).toThrow("is a link");
    expect(p.read(String(asset("a", "x")))).toBe("x");
  });
  expect(p.read("mine/a")).toBe("mine");
});
