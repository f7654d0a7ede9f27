// When kept results answer, and when Python must run again.
import fs from "node:fs";
import { expect, test } from "vitest";
import { script } from "../../support/programs.js";
import { article, until } from "../../support/project.js";
import { PYTHON, pythonProject } from "../../support/python.js";

/** `build(text, env)` gives the output, with a `*` after it for each time that Python was started. */
function counting(files) {
  const p = pythonProject(files);
  p.env.EJSTEX_PYTHON = script(p.path("../python"), `printf '*' >&2; exec ${PYTHON} "$@"`);
  const build = (text, env) => {
    const { stdout, stderr } = p.render(text, env);
    return stdout + stderr;
  };
  return Object.assign(p, { build });
}

test("a prose edit starts no Python, and an edit of code or values runs all calls in one process", () => {
  const { build } = counting();
  const text = (prose, start, factor) => `${prose}<: python\`x = ${start}\` :><:= python\`x * \${${factor}}\` :>`;
  expect(build(text("", 2, 3))).toBe("6*");
  expect(build(text("More\nprose ", 2, 3))).toBe("More\nprose 6");
  expect(build(text("", 2, 4))).toBe("8*");
  expect(build(text("", 5, 4))).toBe("20*");
  expect(build(`${text("", 6, 4)}<:= typo :>`)).toMatch(/^\*\.\/doc.tex:1: ejstex: ReferenceError/);
  expect(build(text("", 6, 4))).toBe("24");
});

test("a warning names the document's line, and does not tie the result to the prose", () => {
  const { build } = counting();
  const text = "<: python`import warnings\nwarnings.warn('careful')` :>";
  expect(build(text)).toContain("doc.tex:2: UserWarning: careful");
  expect(build(`${text}Prose`)).toBe("Prose");
});

test.each([
  ["a file that it opens", "open('da' + 'ta'.lower()).read()", { data: "1" }, { data: "2" }],
  ["a file outside the project", "open('../data').read()", { "../data": "1" }, { "../data": "2" }],
  ["a module, within the second", "import m; m.x", { "m.py": "x = 1" }, { "m.py": "x = 2" }],
  ["a module that hides another", "import colorsys as c; getattr(c, 'x', 1)", {}, { "colorsys.py": "x = 2" }],
  ["a file that it looks for", "import os; 1 + os.path.exists('new')", {}, { new: "" }],
  ["a folder that it lists", "import glob; len(glob.glob('*.csv'))", { "a.csv": "" }, { "b.csv": "" }],
  ["a file that C reads and the code names", "import c; c.first('data')", { data: "1" }, { data: "2" }],
  ["a file that C reads and a value names", "import c; c.first(${{ a: 'data' }}['a'])", { data: "1" }, { data: "2" }],
  ["a file that C reads in a named folder", "import c; c.first('d', 'x')", { "d/x": "1" }, { "d/x": "2" }],
  [
    "a file that a pattern asks for",
    "import glob; len(glob.glob('R/*/X'.lower()))",
    { "r/a/x": "", "r/b/y": "" },
    { "r/b/x": "" },
  ],
])("a change to %s runs the code again", (_, code, before, after) => {
  const c = `import ctypes, os
def first(*parts):
    libc = ctypes.CDLL(None)
    return os.read(libc.open(os.path.join(*parts).encode(), 0), 1).decode()`;
  const p = counting({ "c.py": c, ...before });
  expect([p.build(`<:= python\`${code}\` :>`), p.build()]).toEqual(["1*", "1"]);
  p.write(after);
  expect(p.build()).toBe("2*");
  expect(p.exists("__pycache__")).toBe(false);
});

test("a database is followed through its address and its write-ahead log", async () => {
  const p = counting();
  const WRITER = `import sqlite3, sys
database = sqlite3.connect("d.db")
for line in sys.stdin: database.executescript(line); print("done", flush=True)`;
  const writer = p.start([PYTHON, "-c", WRITER]);
  const run = (sql, count) => writer.stdin.write(`${sql}\n`) && until(() => writer.output() === "done\n".repeat(count));
  await run("pragma journal_mode=wal; create table t as select 1 as n", 1);
  const query = "c = sqlite3.connect('file:d.db?mode=ro', uri=True); c.execute('select sum(n) from t').fetchone()[0]";
  expect([p.build(`<:= python\`import sqlite3; ${query}\` :>`), p.build()]).toEqual(["1*", "1"]);
  await run("insert into t values (8)", 2);
  expect([p.build(), p.build()]).toEqual(["9*", "9"]);
});

test("a named folder may hold the code's own output and TeX sources, and the recording lists its data", () => {
  const p = counting({ "part/data.h5": "1", "part/one.tex": "" });
  const code = (name) =>
    `<: python\`import os, time; open(os.path.join("part", "${name}"), "w").write(str(time.time()))\` :>`;
  p.write({ "doc.tex": `${code("a")}${code("b")}\\bye` });
  const starts = () => p.run(["pdftex", "-recorder", "doc.tex"]).stderr;
  expect(starts()).toBe("*");
  p.write({ "part/one.tex": "Prose" });
  expect(starts()).toBe("");
  expect(p.read("doc.fls").match(/part\/.*/g)).toEqual(["part/data.h5"]);
});

test("a change to an installed package, or to a variable that the code reads, runs the code again", () => {
  const p = counting();
  const site = p.bare([PYTHON, "-m", "site", "--user-site"], { env: { PYTHONUSERBASE: p.path("../user") } }).stdout;
  const install = (text) => p.write({ [`${site.trim()}/package/part.py`]: text });
  const build = (env) =>
    p.build(undefined, { PYTHONUSERBASE: p.path("../user"), PYTHONDONTWRITEBYTECODE: "1", ...env });
  p.write({ "doc.tex": "<:= python`import os, package.part as p; p.x + os.getenv('STAGE', '')` :>" });
  install("x = '1'");
  expect([build(), build({ OTHER: "1" }), build({ STAGE: "b" })]).toEqual(["1*", "1", "1b*"]);
  install("x = '2'");
  expect(build({ STAGE: "b" })).toBe("2b*");
});

test.each([
  "python({ cache: false })`1`",
  "python`import subprocess; subprocess.run(['true']); 1`",
  "python`import multiprocessing as m; m.get_context('spawn').Pool(1).apply(abs, [1])`",
  "python`address = 'postgresql://localhost/results'; 1`",
  "python`import os; os.system('true'); 1`",
  "python`import socket; s = socket.create_server(('127.0.0.1', 0)); socket.socket().connect(s.getsockname()); 1`",
  "python`open('out', 'w').write('a')` * python`open('out', 'w').write('b')`",
])("%s is not kept", (call) => {
  const { build } = counting();
  expect([build(`<:= ${call} :><:= python\`2\` :>`), build()]).toEqual(["12*", "12*"]);
});

test("a file that the code writes is written again once it is gone", () => {
  const p = counting();
  const text = "<: python`log = open('log', 'a'); log.write('a')`; python`open('log', 'a').write('a')` :>";
  expect([p.build(text), p.build(), p.read("log")]).toEqual(["*", "", "aa"]);
  fs.rmSync(p.path("log"));
  expect([p.build(), p.read("log")]).toEqual(["*", "aa"]);
});

test.each([
  ["render", (p) => p.render().stdout],
  ["a shim", (p) => p.run(["pdftex", "doc.tex"]).status === 0 && p.read("doc.etx")],
])("under %s, a page never mixes kept results of chance with new ones", (_, build) => {
  const p = pythonProject();
  for (const code of ["x", "x + 0"]) {
    p.write({ "doc.tex": `<:= python\`import random; x = random.random(); x\` :> <:= python\`${code}\` :> \\bye` });
    expect(build(p)).toMatch(/^([\d.e-]+) \1 \\bye/);
  }
});

test("a call that runs again late does not see a file that a fragment has rewritten since", () => {
  const p = pythonProject();
  const text = (last) => `<: const put = (text) => require("node:fs").writeFileSync("data", text);
    put("early"); await new Promise((done) => setTimeout(done, 30)); python\`x = open("data").read()\`; put("late")
    :><:= python\`${last}\` :>`;
  expect([p.render(text("x")).stdout, p.render(text("x.upper()")).stdout]).toEqual(["early", "EARLY"]);
});

test("damaged results are made anew, and cached() keeps nothing that rests on Python", () => {
  const p = counting();
  p.build("<:= python`41 + 1` :>");
  const file = "doc.etx.d/cache/python/results";
  p.write({ [file]: p.read(file).replace('"value":42', '"value":43') });
  expect(p.build()).toBe("42*");
  p.build("<: python`x = 1` :><:= cached('x', () => python`x`) :>");
  expect(p.build(p.read("doc.tex").replace("1", "2"))).toMatch(/^2\*.*nothing was cached, because .* calls python/);
});

test("latexmk follows data and modules, from a chapter's own folder and through kept results", () => {
  const p = pythonProject({
    "doc.tex": article("<: python`import glob, top; glob.glob('*'); print('Python ran')` :>\\input{part/one}"),
    "top.py": "word = 'top'",
    "part/one.tex": "<:= python`import near; top.word + near.word + open('data').read()` :>",
    "part/near.py": "word = 'near'",
    "part/data": "1",
  });
  const build = () => {
    const { status, stderr } = p.run(["latexmk", "-pdf", "-interaction=batchmode", "doc"]);
    return [status, p.pdfText("doc.pdf"), stderr.match(/Python ran/g)?.length ?? 0];
  };
  expect(build()).toEqual([0, "topnear1 1", 1]);
  p.write({ "doc.tex": p.read("doc.tex").replace("<:", "Prose <:") });
  expect(build()).toEqual([0, "Prose topnear1 1", 0]);
  p.write({ "part/data": "2" });
  expect(build()).toEqual([0, "Prose topnear2 1", 1]);
  p.write({ "part/near.py": "word = 'far'" });
  expect(build()).toEqual([0, "Prose topfar2 1", 1]);
  expect(p.read("doc.fls")).not.toContain("/python3");
});

test("text from a data file that is inserted as TeX is warned about", () => {
  const { stderr } = pythonProject({ data: "50%" }).render("<:= python`open('data').read()` :><:= python`'x^{2}'` :>");
  expect(stderr.match(/warning: .* holds `.`/g)).toEqual([expect.stringContaining("`%`")]);
});
