// Worker processes of multiprocessing and concurrent.futures, by each way to start them.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { article } from "../../support/project.js";
import { pythonProject } from "../../support/python.js";

const setUp = (method, code) => `<: python\`
import multiprocessing as m, concurrent.futures as futures
m.set_start_method("${method}")
${code}\` :>`;

describe.each(["fork", "spawn", "forkserver"])("by %s", (method) => {
  test("workers get the document's functions, classes and variables", () => {
    const p = pythonProject({ "own.py": "def twice(n): return 2 * n" });
    fs.mkdirSync(p.path("../tmp"));
    const code = `
import abc, dataclasses, functools, typing, own, xml.sax.saxutils
unused = open("own.py")
def uses_file(): return unused
class Shape(abc.ABC):
    @abc.abstractmethod
    def area(self): return 1
@dataclasses.dataclass(frozen=True)
class Square(Shape):
    side: int
    tags: list = dataclasses.field(default_factory=list)
    def area(self): return super().area() * self.side ** 2
    @property
    def label(self): return xml.sax.saxutils.escape(f"<{dataclasses.asdict(self)['side']}")
class Result(typing.NamedTuple):
    total: int
    label: str
@functools.lru_cache(maxsize=None)
def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)
def adder(k): return lambda n: n + k
add, state = adder(100), unused
def start():
    global state
    state = 1000
def work(shape, extra=\${5}): return Result(add(own.twice(shape.area())) + fib(10) + state + extra + \${1}, shape.label)
def put(queue): queue.put(fib(7))
def nested(n):
    with m.Pool(1) as pool: return pool.apply(fib, [n])`;
    const use = `<:= python\`
with m.Pool(2, start) as pool: results = pool.map(work, [Square(2), Square(3)])
with futures.ProcessPoolExecutor(1) as executor: inner = executor.submit(nested, 6).result()
queue = m.Queue()
m.Process(target=put, args=[queue]).start()
f"{results} {type(results[0]) is Result} {inner} {queue.get()}"\` :>`;
    expect(p.render(setUp(method, code) + use, { TMPDIR: p.path("../tmp") })).toEqual({
      status: 0,
      stdout: "[Result(total=1169, label='&lt;2'), Result(total=1179, label='&lt;3')] True 8 13",
      stderr: "",
    });
    expect([p.exists("__pycache__"), p.list("../tmp")]).toEqual([false, []]);
  });

  test.each([
    ["a function is defined after it has started", "pool = m.Pool(1)\ndef late(n): return n\npool.map(late, [1])"],
    ["its initializer fails", "import os\npool = m.Pool(1, os.stat, ['absent'])\npool.map(abs, [1])"],
    ["a worker is killed", "import os\ndef die(n): os.kill(os.getpid(), 9)\nlist(m.Pool(1).imap(die, [1]))"],
  ])("a Pool does not wait for ever when %s", (_, code) => {
    const { status, stderr } = pythonProject().render(setUp(method, code));
    expect(stderr).toMatch(/doc\.tex:[56]: ejstex: a worker process of a Pool died with status [\s\S]*\.py file/);
    expect(status).toBe(1);
  });

  test("latexmk follows the files that only a worker reads", () => {
    const code = "def read(n):\n    import own\n    return own.word + open(f'run{n}.txt').read()";
    const p = pythonProject({
      "doc.tex": article(`${setUp(method, code)}<:= python\`with m.Pool(1) as p: x = p.map(read, [1])\nx\` :>`),
      "own.py": "word = 'a'",
      "run1.txt": "b",
    });
    const build = () => p.run(["latexmk", "-pdf", "-interaction=batchmode", "doc"]).status || p.pdfText("doc.pdf");
    expect(build()).toBe("ab 1");
    expect(p.read("doc.fls")).not.toMatch(/ejstex-workers|\/python3/);
    p.write({ "run1.txt": "c" });
    expect(build()).toBe("ac 1");
    p.write({ "own.py": "word = 'd'" });
    expect(build()).toBe("dc 1");
  });
});

test.each([
  "with m.Pool(1) as pool: pool.map(work, [1])",
  "futures.ProcessPoolExecutor(1).submit(work, 1).result()",
  "queue = m.Queue(); m.Process(target=work, args=[queue]).start(); queue.get()",
])("what cannot be sent to a worker is named: %s", (use) => {
  const code = `log = open("log", "w")\ndef note(): log.write("")\ndef work(n): note()\n${use}`;
  const { status, stderr } = pythonProject().render(setUp("spawn", code));
  expect(stderr).toMatch(/^\.\/doc\.tex:7: ejstex: a worker process cannot run `work` without `log`: [\s\S]*\.py file/);
  expect(status).toBe(1);
});

test("a definition that a worker fails to load stops only the tasks that need one", () => {
  const code = `import types\nmade = types.ModuleType("made")\ndef work(queue): queue.put(made.__name__)`;
  const p = pythonProject();
  expect(p.render(`${setUp("spawn", code)}<:= python\`m.Pool(1).apply(abs, [-1])\` :>`).stdout).toBe("1");
  const use = "queue = m.Queue(); m.Process(target=work, args=[queue]).start(); queue.get()";
  expect(p.render(setUp("spawn", `${code}\n${use}`)).stderr).toContain(
    "./doc.tex:7: ejstex: a worker process could not load `work`: ModuleNotFoundError: No module named 'made'",
  );
});
