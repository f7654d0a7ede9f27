// strace says which paths an idiom uses. After a change to any of them, a build must give what a cold one gives.
import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { seeded } from "../../support/fuzz.js";
import { link } from "../../support/programs.js";
import { PYTHON, pythonProject } from "../../support/python.js";
import { traced } from "../../support/strace.js";

/** Stands in for a compiled library, such as h5py or polars. */
const NATIVE = `import ctypes, os
libc = ctypes.CDLL(None)
class Found(ctypes.Structure):
    _fields_ = [("count", ctypes.c_size_t), ("names", ctypes.POINTER(ctypes.c_char_p)), ("rest", ctypes.c_char * 200)]
def read(pattern):
    found = Found()
    libc.glob(os.fsencode(pattern), 0, None, ctypes.byref(found))
    return [(found.names[n], os.read(libc.open(found.names[n], 0), 9)) for n in range(found.count)]`;

const FILES = {
  "native.py": NATIVE,
  "runs/a/result.csv": "1",
  "runs/b/other.csv": "2",
  "fit1.dat": "3",
  "fit1.key": "4",
  "where.cfg": "runs",
};

// `RUNS` and `FIT` are computed, so that only the observer can know of them.
const PYTHON_IDIOMS = [
  "import glob; v = sorted(glob.glob(RUNS + '/*/result.csv'))",
  "import glob; v = sorted(glob.glob(RUNS + '/**/*.csv', recursive=True))",
  "from pathlib import Path; v = sorted(p.read_text() for p in Path(RUNS).glob('*/result.csv'))",
  "from pathlib import Path; v = sorted(p.name for p in Path().iterdir() if p.is_file() and p.stem == FIT[:4])",
  "v = sorted((top, sorted(files)) for top, _, files in os.walk(RUNS))",
  "v = sorted((top, sorted(files)) for top, _, files, _ in os.fwalk(RUNS))",
  "v = sorted((e.name, e.stat().st_mtime) for e in os.scandir(RUNS + '/a'))",
  "v = [os.path.isdir(RUNS), os.path.lexists(RUNS * 2), os.access(FIT * 2, os.R_OK)]",
  "v = [os.path.getmtime(FIT), os.path.getmtime(RUNS)]",
  "v = [os.path.realpath('LATEST'.lower()), os.readlink('LATEST'.lower())]",
  "import sqlite3; v = sqlite3.connect('file:%s?mode=ro' % 'D.DB'.lower(), uri=True).execute('select * from t').fetchall()",
  "import native; v = native.read('runs/*/result.csv')",
  "import native; v = native.read(os.path.join('runs', chr(97), chr(42)))",
  "import native; v = [native.read(f'fit{n}.dat') for n in (1, 2)]",
  "import native; v = [native.read('fit%d.dat' % n) for n in (1, 2)]",
  "import native; v = native.read('fit1.dat'[:-3] + chr(42))",
  "import native; v = native.read('sqlite:///later.db'[10:])",
  "import native; v = native.read(\"select * from 'runs/a/*.csv'\"[15:-1])",
  "import native; folder = open('where.cfg').read(); v = native.read(folder + '/*/*')",
  "import native; os.chdir(RUNS); v = native.read('a/result.csv')",
];

const NODE_IDIOMS = [
  "fs.readdirSync(RUNS, { recursive: true }).sort()",
  "(await fs.promises.readdir(RUNS, { recursive: true, withFileTypes: true })).map((e) => e.name).sort()",
  "{ let n = 0; for await (const _ of await fs.promises.opendir(RUNS, { recursive: true })) n++; return n }",
  "[fs.existsSync(RUNS + RUNS), fs.statSync(FIT).mtimeMs, fs.lstatSync(RUNS).mtimeMs]",
  "[fs.readlinkSync('LATEST'.toLowerCase()), fs.realpathSync('LATEST'.toLowerCase())]",
  "fs.readFileSync(fs.openSync(FIT, 'r+'), 'utf8')",
  "(await fs.createReadStream(FIT).toArray()).join()",
  "(fs.cpSync(RUNS, 'doc.etx.d/copy', { recursive: true }), fs.readFileSync('doc.etx.d/copy/a/result.csv', 'utf8'))",
  "require('node:child_process').execSync('cat runs/*/result.csv later.txt 2>&1; true').toString()",
  "require('node:child_process').execSync(`cat fit${1}.dat`).toString()",
];

const LANGUAGES = {
  python: {
    program: (idiom) => `import os\ntry:\n  ${idiom}\nexcept Exception as error:\n  v = type(error)\nrepr(v)`,
    spell: (name) => `'${name.toUpperCase()}'.lower()`,
    command: (code) => [PYTHON, "-B", "-c", code],
    document: (code) => `<:= python\`print("ran")\n${code}\` :>`,
  },
  cached: {
    program: (idiom) =>
      `async () => { try { return JSON.stringify(await (async () => ${idiom})()) } catch { return "" } }`,
    spell: (name) => `'${name.toUpperCase()}'.toLowerCase()`,
    command: (code) => [process.execPath, "-e", `(${code})()`],
    document: (code) =>
      `<: const fs = require("node:fs") :><:= await cached(1, () => (console.log("ran"), (${code})())) :>`,
  },
};

/** The ways to change a path, as `[description, action]`. */
function changesOf(p, name, isListed) {
  const file = p.path(name);
  const entry = fs.lstatSync(file, { throwIfNoEntry: false });
  const remove = () => fs.rmSync(file, { recursive: true, force: true });
  const write = (to, text) => [`write ${to}`, () => p.write({ [to]: text })];
  if (!entry) return [write(name, "5")];
  if (entry.isSymbolicLink()) return [[`redirect ${name}`, () => remove() || link("runs/b", file)]];
  const added = isListed ? ["fit2.dat", "c/result.csv"].map((one) => write(`${name}/${one}`, "6")) : [];
  if (name === ".") return added;
  const changed = entry.isFile() ? [write(name, "7")] : added;
  return [[`touch ${name}`, () => fs.utimesSync(file, 5, 5)], ...changed, [`remove ${name}`, remove]];
}

test.each([...PYTHON_IDIOMS.map((one) => ["python", one]), ...NODE_IDIOMS.map((one) => ["cached", one])])(
  "%s: %s",
  (language, idiom) => {
    const { program, spell, command, document } = LANGUAGES[language];
    const code = program(idiom).replaceAll("RUNS", spell("runs")).replaceAll("FIT", spell("fit1.dat"));
    const p = pythonProject({ ...FILES, "doc.tex": document(code) });
    link("runs/a", p.path("latest"));
    const CREATE = "import sqlite3; sqlite3.connect('d.db').executescript('create table t as select 1')";
    if (idiom.includes("sqlite3")) p.bare([PYTHON, "-c", CREATE]);
    const { opened, asked, listed } = traced(p, command(code));
    // Python looks for each module in the folder of a `-c` program.
    const paths = [...new Set([...opened, ...asked, ...listed])].filter((name) => !/\.py|pycache|^doc\./.test(name));
    const changes = paths.flatMap((name) => changesOf(p, name, listed.includes(name)));
    expect(changes).not.toEqual([]);

    const first = p.render();
    expect(first).toMatchObject({ status: 0, stderr: "ran\n" });
    expect(p.render(`Prose ${document(code)}`)).toMatchObject({ stdout: `Prose ${first.stdout}`, stderr: "" });

    const { seed, numRuns } = seeded(1);
    const count = Math.min(numRuns, changes.length);
    const [chosen] = fc.sample(fc.subarray(changes, { minLength: count, maxLength: count }), { seed, numRuns: 1 });
    // Changes add up, so removals come last, and a folder's after those of its files.
    const isRemoval = ([description]) => description.startsWith("remove");
    for (const [description, change] of [
      ...chosen.filter((one) => !isRemoval(one)),
      ...chosen.filter(isRemoval).reverse(),
    ]) {
      change();
      const next = p.render();
      if (next.stderr === "ran\n") continue;
      fs.rmSync(p.path("doc.etx.d/cache"), { recursive: true });
      expect(next.stdout, description).toBe(p.render().stdout);
    }
  },
);
