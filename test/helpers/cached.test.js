import fs from "node:fs";
import { expect, test, vi } from "vitest";
import { asset, cached, load, print, sh, table, tex } from "../../src/index.ts";
import { optionalContext } from "../../src/runtime/context.ts";
import { isMarkup } from "../../src/runtime/markup.ts";
import { project } from "../support/project.js";
import { startRun } from "../support/run-context.js";

/** `build()` runs `fragment` as a new run. `fragment` calls its argument wherever it computes. */
function document(files, fragment) {
  const p = project(files);
  const build = (settings) => {
    const [run, computed] = [startRun(p.dir, settings), []];
    const value = run.call(() => fragment((label = "it") => computed.push(label), p));
    return Object.assign(run, { value, computed });
  };
  return { ...p, build, entries: () => p.list("doc.etx.d/cache").map((name) => `doc.etx.d/cache/${name}`) };
}

const readsA = (note) => cached("k", () => note() && load("a.json"));

test("a hit reports its files, and only a change of content ends it", () => {
  const d = document({ "a.json": "1" }, readsA);
  expect(d.build()).toMatchObject({ value: 1, computed: ["it"] });
  fs.utimesSync(d.path("a.json"), 5, 5);
  expect(d.build()).toMatchObject({ value: 1, computed: [], reads: new Set([d.path("a.json")]) });
  fs.utimesSync(d.write({ "a.json": "2" }).path("a.json"), 5, 5);
  expect(d.build().value).toBe(2);
});

test("a table of cached rows has its file's order of columns after a hit too", () => {
  const d = document({ "a.csv": "name,2023,2022,sum\na,1,2,3\n" }, (note) =>
    String(table(cached("k", () => note() && load("a.csv")))),
  );
  const value = expect.stringContaining("name & 2023 & 2022 & sum");
  expect(d.build()).toMatchObject({ value, computed: ["it"] });
  expect(d.build()).toMatchObject({ value, computed: [] });
});

test("an edit made while the function runs is not missed", () => {
  const d = document({ "a.json": "1" }, (_, p) => cached("k", () => [load("a.json"), p.write({ "a.json": "2" })][0]));
  expect([d.build().value, d.build().value]).toEqual([1, 2]);
});

test("the key, the function's text and the variables each count", () => {
  const p = project();
  let calls = 0;
  const count = () => ++calls;
  const ask = (key, compute = count, settings = {}) => startRun(p.dir, settings).call(() => cached(key, compute));
  const bytes = (last) => Buffer.alloc(500).fill(last, 499);
  const keys = [1, "1", 1n, [1], new Set([1]), { a: [[[[1]]]] }, { a: [[[[2]]]] }, [() => 1], [() => 2]];
  keys.push(bytes(1), bytes(2), Uint8Array.from(bytes(1)).buffer, Uint8Array.from(bytes(2)).buffer);
  const firsts = keys.map((_, index) => index + 1);
  expect([...keys, ...keys].map((key) => ask(key))).toEqual([...firsts, ...firsts]);
  expect(ask(1, () => "other")).toBe("other");
  expect(ask(1, count, { vars: { year: "2024" } })).toBe(keys.length + 1);
  expect(ask(1)).toBe(1);
});

test("files read before the call count too", () => {
  let name = "a.json";
  const d = document({ "a.json": "1", "b.json": "3" }, () => {
    const data = load(name);
    return cached("k", () => data * 10);
  });
  expect(d.build().value).toBe(10);
  d.write({ "a.json": "2" });
  expect(d.build().value).toBe(20);
  name = "b.json";
  expect(d.build().value).toBe(30);
});

test("a call for each of many files stores little, and rests on the files before it", () => {
  const numbers = Array.from({ length: 60 }, (_, index) => index);
  let skipped;
  const d = document(Object.fromEntries(numbers.map((n) => [`${n}.json`, "1"])), (note) =>
    numbers.filter((n) => n !== skipped).map((n) => cached(n, () => note(n) && load(`${n}.json`))),
  );
  expect(d.build().computed).toEqual(numbers);
  const sizes = d.entries().map((name) => d.read(name).length);
  expect(Math.max(...sizes)).toBeLessThan(2 * Math.min(...sizes));
  expect(d.build().computed).toEqual([]);
  d.write({ "57.json": "2" });
  expect([d.build().computed, d.build().computed]).toEqual([[57, 58, 59], []]);
  skipped = 56;
  expect(d.build()).toMatchObject({ computed: [], reads: expect.objectContaining({ size: 60 }) });
  d.write({ "56.json": "2" });
  expect(d.build().computed).toEqual([57, 58, 59]);
});

test("calls that overlap are kept, and rest on what was loaded outside them meanwhile", async () => {
  const d = document({ "a.json": "1", "b.json": "2", "late.json": "10" }, (note) => {
    const late = Promise.resolve().then(() => load("late.json"));
    return Promise.all(
      ["a", "b"].map((name) => cached(name, async () => note(name) && (await late) + load(`${name}.json`))),
    );
  });
  const after = async (files) => {
    const run = d.write(files) && d.build();
    return [await run.value, run.computed.length];
  };
  expect(await after({})).toEqual([[11, 12], 2]);
  expect(await after({})).toEqual([[11, 12], 0]);
  expect(await after({ "late.json": "20" })).toEqual([[21, 22], 2]);
});

test("a file that is rewritten between calls counts as each call found it", () => {
  let texts = ["1", "2", "1"];
  const d = document({}, (_, p) =>
    texts.map((text, index) => {
      const value = p.write({ "a.json": text }) && load("a.json");
      return cached(index, () => value);
    }),
  );
  expect(d.build().value).toEqual([1, 2, 1]);
  texts = ["1", "2", "2"];
  expect(d.build().value).toEqual([1, 2, 2]);
});

test("what a command names counts, also for an outer call, unless the command writes it", () => {
  const inner = () => cached("inner", () => sh`echo $$ >>runs.log; read line <'my data/a.txt'; echo $line`);
  const d = document({ "my data/a.txt": "1\n" }, (note) => cached("outer", () => note() && inner()));
  const after = (files) => {
    const { value, computed } = d.write(files) && d.build({ trusted: true });
    return [value, computed.length];
  };
  expect([{}, {}, { "my data/a.txt": "2\n" }, {}].map(after)).toEqual([
    ["1", 1],
    ["1", 0],
    ["2", 1],
    ["2", 0],
  ]);
});

test("names do not count while all reads are observed, so one more file costs one more call", () => {
  const p = project({ "d1.json": "1", "d2.json": "2" });
  const render = (last) => {
    const loop = `for (let n = 1; n <= ${last}; n++) cached(n, () => (console.log(n), load(\`d\${n}.json\`)))`;
    return p.write({ "doc.tex": `<: ${loop} :>` }).ejstex(["render", "doc.tex"]).stderr;
  };
  expect(render(2)).toBe("1\n2\n");
  p.write({ "d3.json": "3" });
  expect(render(3)).toBe("3\n");
});

test("a pattern in the document's folder follows new data, and not the build's own files", () => {
  const d = document({ "a.csv": "" }, (note) => cached("k", () => note() && sh`echo *.csv`));
  const after = (files) => d.write(files) && d.build({ trusted: true });
  expect(after({}).reads).toEqual(new Set([d.path("a.csv"), d.dir]));
  expect(after({ "doc.pdf": "" }).computed).toEqual([]);
  expect(after({ "b.csv": "" }).value).toBe("a.csv b.csv");
});

test("missing files and the names in a folder count", () => {
  const d = document({ "sub/a": "" }, (note, p) =>
    cached("k", () => {
      for (const name of ["sub", "later"]) optionalContext().onRead(p.path(name));
      return note();
    }),
  );
  const computesAfter = (files) => d.write(files) && d.build().computed.length;
  expect([{}, {}, { "sub/b": "" }, { later: "" }, {}].map(computesAfter)).toEqual([1, 0, 1, 1, 0]);
});

test("nested and async calls pass their files up", async () => {
  const d = document({ "a.json": "1", "b.json": "10" }, (note) =>
    cached("outer", async () => {
      note("outer");
      const inner = await cached("inner", async () => (await note("inner")) && load("a.json"));
      return inner + load("b.json");
    }),
  );
  const after = async (files) => {
    const run = d.write(files) && d.build();
    return run.value.then((value) => [value, run.computed.join(), run.reads.size]);
  };
  expect(await after({})).toEqual([11, "outer,inner", 2]);
  expect(await after({})).toEqual([11, "", 2]);
  expect(await after({ "b.json": "20" })).toEqual([21, "outer", 2]);
  expect(await after({ "a.json": "2" })).toEqual([22, "outer,inner", 2]);
});

test("a hit and a miss give equal values", () => {
  const make = () => {
    const value = { day: new Date(5), big: 2n ** 70n, odd: [undefined, Number.NaN, -0], bytes: Buffer.from("ab") };
    return Object.assign(value, { map: new Map([[1, new Set([tex`\bf`])]]), re: /a/g, self: value });
  };
  const d = document({}, (note) => cached("k", () => note() && make()));
  const [miss, hit] = [d.build(), d.build()];
  expect(hit.computed).toEqual([]);
  for (const { value } of [miss, hit]) {
    expect(value).toStrictEqual(make());
    expect([...value.map.get(1)].map(isMarkup)).toEqual([true]);
  }
});

test.each([
  [{ fit: [{ at() {} }] }, "result.fit[0].at, which is a function"],
  [[new (class Matrix {})()], "result[0], which is an instance of Matrix"],
  [{ late: Promise.resolve() }, "result.late, which is a promise"],
  [new Map([[1, Symbol()]]), "which is a symbol"],
])("%o cannot be stored", (value, message) => {
  expect(() => document({}, () => cached("k", () => value)).build()).toThrow(message);
});

test("a failure is not kept", async () => {
  const d = document({}, () => cached("k", async () => load("a.json")));
  await expect(d.build().value).rejects.toThrow("no such file");
  d.write({ "a.json": "1" });
  expect(await d.build().value).toBe(1);
});

test.each([
  ["empty", () => ""],
  ["cut short", (text) => text.slice(0, -2)],
  ["altered", (text) => text.replace("right", "wrong")],
  ["of another version", (text) => text.replace("cache 2", "cache 3")],
])("a cache file that is %s is replaced", (_, damage) => {
  const d = document({ "a.json": '"right"' }, readsA);
  d.build();
  const [entry] = d.entries();
  d.write({ [entry]: Buffer.from(damage(d.read(entry, "latin1")), "latin1") });
  expect(d.build()).toMatchObject({ value: "right", computed: ["it"] });
  expect(d.build().computed).toEqual([]);
});

test("a cache that cannot be written costs only a warning", () => {
  const d = document({ "a.json": "1", "doc.etx.d/cache": "in the way" }, readsA);
  expect(d.build()).toMatchObject({ value: 1, warnings: [expect.stringContaining("nothing was cached")] });
});

test("a lost asset is made again", () => {
  const d = document({}, (note) => cached("k", () => note() && asset("a.dat", "1")));
  d.build();
  expect(d.build()).toMatchObject({ computed: [], reads: new Set() });
  fs.rmSync(d.path("doc.etx.d/assets"), { recursive: true });
  d.build();
  expect(d.read("doc.etx.d/assets/a.dat")).toBe("1");
});

test("a function that prints runs every time", () => {
  const d = document({}, () => cached("k", () => print("text")));
  const expected = { output: "text", warnings: [expect.stringContaining("the function prints")] };
  expect([d.build(), d.build()]).toMatchObject([expected, expected]);
});

test("a loop that leaves its variable out of the key is warned about", () => {
  const loop = (keyOf) => document({}, () => [1, 2].map((n) => cached(keyOf(n), () => n))).build();
  expect(loop(() => "k").warnings).toEqual([expect.stringContaining("same key")]);
  expect(loop((n) => ["k", n])).toMatchObject({ value: [1, 2], warnings: [] });
});

test("where reads cannot be seen, nothing is kept", () => {
  const d = document({ "a.json": "1" }, readsA);
  expect(d.build({ seesReads: false }).value).toBe(1);
  expect(d.list()).toEqual(["a.json"]);
  const compute = vi.fn(() => 5);
  expect([cached("k", compute), cached("k", compute), compute.mock.calls.length]).toEqual([5, 5, 2]);
});

test("a missing key or an unreadable function is refused", () => {
  for (const args of [[() => 1], [undefined, () => 1], ["k", Math.max.bind(null, 1)]]) {
    expect(() => cached(...args)).toThrow("needs a key, and a function");
  }
});
