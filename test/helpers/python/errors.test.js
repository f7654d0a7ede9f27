// Faults in Python code, the choice of the interpreter, and the end of its process.
import fs from "node:fs";
import { expect, test } from "vitest";
import { isAlive } from "../../support/processes.js";
import { link, script } from "../../support/programs.js";
import { root, until } from "../../support/project.js";
import { PYTHON, pythonProject } from "../../support/python.js";

test("an exception has the author's frames, through modules, earlier calls and JavaScript", () => {
  const p = pythonProject({ "lib.py": "import json\n\ndef parse(text):\n    return json.loads(text)\n" });
  const text = `Prose.
<: python\`
  import lib
  def read(text):
      return lib.parse(text)
\`;
function get(text) { return python\`
  unused = \${[
    1,
  ]}
  read(\${text})
\` } :>
<:= get("nonsense") :>`;
  expect(p.render(text)).toEqual({
    status: 1,
    stdout: "",
    stderr: `./lib.py:4: ejstex: JSONDecodeError: Expecting value: line 1 column 1 (char 0)
  4 |     return json.loads(text)
  at read in ./doc.tex:5
  at ./doc.tex:11
  at ./doc.tex:13
`,
  });
  // The first call is kept now, and has moved.
  expect(p.render(`\n${text}`).stderr).toContain("at read in ./doc.tex:6\n  at ./doc.tex:12\n");
});

test.each([
  ["x = 1\n  y = (", "./doc.tex:4: ejstex: SyntaxError: "],
  ["import broken", "./broken.py:2: ejstex: SyntaxError: "],
  ["import sys\n  sys.exit(0)", "./doc.tex:4: ejstex: sys.exit(0) was called before the document was complete"],
  ["import os; os._exit(0)", "./doc.tex:2: ejstex: Python exited with status 0 before"],
  ["import os; os.kill(os.getpid(), 9)", "./doc.tex:2: ejstex: Python was ended by SIGKILL before"],
  ["input()", "./doc.tex:3: ejstex: EOFError"],
  [
    "import absent.part",
    `The interpreter is ${PYTHON} (from EJSTEX_PYTHON). If the name is right, install it, as with`,
  ],
])("%j is an error", (code, message) => {
  const { status, stderr } = pythonProject({ "broken.py": "\ndef (" }).render(`\n<:= python\`\n  ${code}\n\` :>`);
  expect(stderr).toContain(message);
  expect(status).toBe(1);
});

test("a fragment may catch an exception, and printing goes to the terminal", () => {
  const text =
    '<: try { python`x = 1; print("é"); 1 / 0` } catch {} :><:= python`import os; os.write(1, b"raw"); x` :>';
  expect(pythonProject({ "json.py": "raise Exception()" }).render(text)).toEqual({
    status: 0,
    stdout: "1",
    stderr: "é\nraw",
  });
});

test("the name gives way to a document's own global", () => {
  const p = pythonProject({ "global.cjs": 'globalThis.python ??= "3.12";' });
  expect(p.render('<: require("./global.cjs") :><:= python :>').stdout).toBe("3.12");
});

test("restricted code is refused, though a trusted build has kept the result", () => {
  const p = pythonProject();
  expect(p.render("<:= python`1` :>").stdout).toBe("1");
  const { status, stderr } = p.ejstex(["render", "--restricted", "doc.tex"]);
  expect(stderr).toContain("./doc.tex:1: ejstex: restricted code may not run Python");
  expect(status).toBe(1);
});

test("the interpreter is chosen in order, by a build and by doctor", () => {
  const p = pythonProject({ "doc.tex": "<:= python`import os; os.environ['WHICH']` :>" });
  const python = (file, name) => script(p.path(file), `echo starting; WHICH=${name} exec ${PYTHON} "$@"`);
  python("bin/python3", "path");
  const env = { EJSTEX_PYTHON: "", PATH: `${p.path("bin")}:${p.env.PATH}` };
  const expectChoice = (name, line) => {
    expect(p.render(undefined, env)).toEqual({ status: 0, stdout: name, stderr: "starting\n" });
    expect(p.ejstex(["doctor"], { env }).stdout).toContain(`\nPython: ${line}`);
  };
  expectChoice("path", "./bin/python3 (from PATH), version 3.");
  python(".venv/bin/python", "project");
  expectChoice("project", "./.venv/bin/python (from the project's .venv)\n");
  python("conda/bin/python", "conda");
  Object.assign(env, { CONDA_PREFIX: p.path("conda"), CONDA_DEFAULT_ENV: "base" });
  fs.renameSync(p.path(".venv"), p.path("away"));
  expectChoice("conda", "./conda/bin/python (from CONDA_PREFIX)");
  fs.renameSync(p.path("away"), p.path(".venv"));
  expectChoice("project", "./.venv/bin/python (from the project's .venv)\n");
  env.CONDA_DEFAULT_ENV = "analysis";
  expectChoice("conda", "./conda/bin/python (from CONDA_PREFIX)");
  python("active/bin/python", "active");
  env.VIRTUAL_ENV = p.path("active");
  expectChoice("active", "./active/bin/python (from VIRTUAL_ENV)");
  env.EJSTEX_PYTHON = "python3";
  expectChoice("path", "./bin/python3 (from EJSTEX_PYTHON)");
});

test("an interpreter that is missing or is no Python is named, with the remedy", () => {
  const p = pythonProject({ "doc.tex": "\n<:= python`1` :>" });
  const env = { EJSTEX_PYTHON: "/gone/python" };
  const fault = "there is no Python interpreter /gone/python (from EJSTEX_PYTHON)";
  expect(p.render(undefined, env).stderr).toMatch(`./doc.tex:2: ejstex: ${fault}`);
  const doctor = p.ejstex(["doctor"], { env: { ...env, PATH: p.shimmedPath() } });
  expect([doctor.status, doctor.stdout]).toEqual([1, expect.stringContaining(fault)]);
  expect(doctor.stdout).toContain("Set EJSTEX_PYTHON");
  expect(p.render(undefined, { EJSTEX_PYTHON: "", PATH: "" }).stderr).toMatch(/python3 on PATH[\s\S]*Install Python/);
  expect(p.render(undefined, { EJSTEX_PYTHON: script(p.path("old"), "exit 3") }).stderr).toMatch(
    /\.\/old \(from EJSTEX_PYTHON\) exited with status 3 before it ran any code[\s\S]*Python 3\.8 or later/,
  );
});

// The regular expression never lets go of the interpreter's lock.
const ENDLESS = `<: python\`
  import os, re, subprocess
  child = subprocess.Popen(["sleep", "600"])
  with open("pids.tmp", "w") as file: file.write(f"{os.getpid()} {child.pid}")
  os.rename("pids.tmp", "pids")
\` :>
<: python\`re.match("(a*)*b", "a" * 99)\` :>\\bye`;

const allHaveEnded = (p) => until(() => !p.read("pids").split(" ").some(isAlive));

test("the time limit names the line, and ends Python and what it started", async () => {
  const p = pythonProject();
  const { stderr } = p.render(ENDLESS, { EJSTEX_TIMEOUT: "4" });
  expect(stderr).toContain("./doc.tex:7: ejstex: the code ran longer than the time limit");
  await allHaveEnded(p);
});

test.each([
  ["SIGINT", ["pdftex", "doc.tex"]],
  ["SIGKILL", ["pdftex", "doc.tex"]],
  ["SIGKILL", [process.execPath, "program.mjs"]],
])("%s to %j leaves no Python", async (signal, command) => {
  const p = pythonProject({
    "doc.tex": ENDLESS,
    "program.mjs": 'import { renderFile } from "ejstex"; await renderFile("doc.tex");',
  });
  link(root, p.path("node_modules/ejstex"));
  const child = p.start(command);
  await until(() => fs.existsSync(p.path("pids")));
  child.kill(signal);
  expect(await child.ended).toMatchObject({ signal });
  await allHaveEnded(p);
});
