import { expect, test } from "vitest";
import { project } from "../support/project.js";
import { traced } from "../support/strace.js";

test("the strace oracle follows children into other folders, and tells the uses of a path apart", () => {
  const p = project({ 'a "é".txt': "", "sub/b.txt": "", "sub/runs/1": "", "../beside.txt": "", "unused.txt": "" });
  const script = `cat 'a "é".txt' ../beside.txt; cd sub; (test -r gone; cat b.txt none; ls runs; echo >new; mv new out; cat out)`;
  const { opened, listed, asked, written, inputs } = traced(p, ["sh", "-c", script]);
  expect(opened).toEqual(['a "é".txt', "sub/b.txt", "sub/none", "sub/out"]);
  expect(listed).toEqual(["sub/runs"]);
  expect(asked).toContain("sub/gone");
  expect(written).toEqual(["sub/new", "sub/out"]);
  expect(inputs.filter((file) => file !== ".")).toEqual([
    'a "é".txt',
    "sub",
    "sub/b.txt",
    "sub/gone",
    "sub/none",
    "sub/runs",
  ]);
  expect(traced(p, ["cat", "../beside.txt"], { within: p.top }).opened).toEqual(["../beside.txt"]);
});
