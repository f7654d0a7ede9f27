import fs from "node:fs";
import zlib from "node:zlib";
import { expect, test } from "vitest";
import { commandOf, descendantsOf, isAlive, untilLooping } from "../support/processes.js";
import { article, project, until } from "../support/project.js";
import { watching } from "../support/watching.js";

test.each(["pdflatex", "xelatex", "lualatex"])(
  "%s: a warm build's text, log and SyncTeX are a cold one's",
  async (engine) => {
    const doc = (word) =>
      article(
        `<: for (const n of range(30)) { :>\n${word} <:= n :>\n\n<: } :>\n\\hbox to 1pt{wide}\\ref{none}\\input{a}`,
      );
    const { folder, afterPause, text } = await watching({ "doc.tex": doc("Old"), "a.tex": "\n<:= 1 :>\\ref{other}" }, [
      "--engine",
      engine,
    ]);
    const said = await afterPause({ "doc.tex": doc("New") });
    expect(said).toMatch(/^\S+ built \.\/doc\.pdf in [\d.]+ s \(warm\)\n$/m);
    expect(said.match(/^.* is undefined/gm)).toEqual([
      "./doc.tex:7: ejstex: warning: Reference `none' is undefined",
      "./a.tex:2: ejstex: warning: Reference `other' is undefined",
    ]);

    const cold = project({ "doc.tex": doc("New"), "a.tex": folder.read("a.tex") });
    for (let run = 0; run < 2; run++) cold.run([engine, "-synctex=1", "doc"], { env: { max_print_line: "100000" } });
    const positions = (one) => one.read("doc.log").match(/\(\.\/\w+\.\w+|(at|input) line \d+/g);
    const records = (one) => {
      const lines = zlib.gunzipSync(one.read("doc.synctex.gz", null)).toString().replaceAll(one.dir, "");
      return lines.replace(/^!\d+\n/gm, "").replaceAll("/./", "/");
    };
    expect(text()).toBe(cold.pdfText("doc.pdf"));
    expect(positions(folder)).toEqual(positions(cold));
    expect(positions(folder)).toContain("at line 7");
    expect(records(folder)).toBe(records(cold));
  },
);

test("every file that the build read starts another, also when it is saved by rename", async () => {
  const { folder, after, afterPause, text } = await watching({
    "doc.tex": article(
      "<: import word from './lib/a.mjs' :><:= word :> <:= load('d.json') :> \\input{ch/a} \\mine",
      "\\usepackage{mine}\\relax",
    ),
    "lib/a.mjs": "export default 'lib'",
    "d.json": "1",
    "ch/a.tex": "plain",
    "mine.sty": "\\def\\mine{style}",
  });
  const byRename = (name, content) => () => {
    folder.write({ ".saving": content });
    fs.renameSync(folder.path(".saving"), folder.path(name));
  };
  expect(text()).toBe("lib 1 plain style 1");
  for (const number of ["2", "3"]) expect(await afterPause(byRename("d.json", number))).toContain("(warm)");
  await after({ "lib/a.mjs": "export default 'module'" });
  await after(byRename("ch/a.tex", "<:= 'chapter' :>"));
  expect(await afterPause({ "mine.sty": "\\def\\mine{package}" })).toContain("cold: mine.sty has changed");
  expect(text()).toBe("module 3 chapter package 1");
});

test("a plain document: a new preamble starts afresh, and references get another run", async () => {
  const doc = (filler, preamble) => article(`See \\pageref{s}.${filler}\\section{S}\\label{s}`, preamble);
  const { after, afterPause, first, text } = await watching({ "doc.tex": doc("") });
  expect([first, text()]).toEqual([expect.stringContaining("2 runs"), "See 1. 1 S 1"]);
  expect(await afterPause({ "doc.tex": doc("\\newpage") })).toContain("(2 runs, warm)");
  expect(text()).toContain("See 2.");
  expect(await after({ "doc.tex": doc("\\newpage", "\\pagestyle{empty}") })).toContain(
    "cold: the preamble has changed",
  );
  expect(text()).toBe("See 2. 1 S");
});

test("an error is shown at its line and keeps the last PDF, until it is mended", async () => {
  const loop = "<: for (const n of range(9)) { :>\n%\n<: } :>\n";
  const { folder, after, text } = await watching({ "doc.tex": article("good") });
  expect(await after({ "doc.tex": article(`${loop}\\wrong`) })).toMatch(
    /^\.\/doc\.tex:6: .*Undefined control[\s\S]*failed, and/,
  );
  expect(await after({ "doc.tex": article("<:= load('new.json') :>") })).toMatch(
    /^\.\/doc\.tex:3: ejstex: cannot read/,
  );
  expect(text()).toBe("good 1");
  expect(await after({ "new.json": '"data"' })).toContain("built");
  expect(await after({ "doc.tex": article("\\input{later}") })).toContain("later.tex' not found");
  expect(await after({ "later.tex": "later" })).toContain("built");
  expect(await after({ "doc.tex": article("<:= sh`true` :>") })).toContain("restricted code may not");
  expect([text(), folder.list().filter((name) => /tmp/.test(name))]).toEqual(["later 1", []]);
});

test.each(["<: while (true) {} :>", "\\def\\a{\\a}\\a"])("a save ends a build that hangs on %s", async (body) => {
  const { folder, child, after, text } = await watching({ "doc.tex": article("a") });
  folder.write({ "doc.tex": article(body) });
  await untilLooping(child.pid);
  expect(await after({ "doc.tex": article("b") })).toContain("built");
  expect(text()).toBe("b 1");
});

test.each(["SIGINT", "SIGTERM", "SIGKILL"])("%s leaves no process", async (signal) => {
  const { folder, child } = await watching({ "doc.tex": article("<:= 1 :>") });
  const waiting = await until(() => {
    const all = descendantsOf(child.pid);
    return all.filter((pid) => commandOf(pid).includes("pdflatex")).length === 2 && all;
  }, "two waiting engines");
  child.kill(signal);
  expect(await child.ended).toEqual({ status: null, signal });
  await until(() => !waiting.some(isAlive));
  if (signal !== "SIGKILL") expect(folder.list("../tmp")).toEqual([]);
});
