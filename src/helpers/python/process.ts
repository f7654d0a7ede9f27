// The Python process of one build, behind calls that block.
import type { MessagePort } from "node:worker_threads";
import { EjstexError } from "../../base/error.ts";
import { readOwnFile } from "../../base/self.ts";
import { CHOOSE_HINT, type Interpreter, OLDEST_PYTHON } from "./interpreter.ts";
import type { DrawRequest, News, Observed, PythonReply, RunRequest } from "./protocol.ts";
import type { RelayOrder, RelaySetup } from "./relay.ts";

// The runtime comes as the first line of input, since the single binary has no file to name. Python 2 can parse this.
// The current folder leaves sys.path, so that an author's json.py cannot take the place of what the runtime imports.
const BOOT = `
import sys
if sys.version_info < (${OLDEST_PYTHON.replace(".", ", ")}): sys.exit("This is Python " + sys.version.split()[0])
sys.path[:] = [folder for folder in sys.path if folder]
import importlib.util, json
setup = json.loads(sys.stdin.buffer.readline())
class Runtime:
    def find_spec(self, name, path, target=None):
        if name in setup["modules"]: return importlib.util.spec_from_loader(name, self, is_package="." not in name)
    def create_module(self, spec): pass
    def exec_module(self, module):
        module.__source__ = setup["modules"][module.__name__]
        exec(compile(module.__source__, "<%s>" % module.__name__, "exec"), vars(module))
sys.meta_path.insert(0, Runtime())
import _ejstex.server
del sys.meta_path[0]
_ejstex.server.serve(setup["project"])`;

/** For `atexit` functions and threads that are still at work. */
const EXIT_GRACE_MS = 2000;

export interface ProcessSettings {
  interpreter: Interpreter;
  env: NodeJS.ProcessEnv;
  /** The main document's folder. */
  project: string;
  /** Whether this process is an evaluator, whose whole process group ends with the build. */
  isEvaluator: boolean;
}

export class PythonProcess {
  private readonly port: MessagePort;
  private readonly posted = new Int32Array(new SharedArrayBuffer(4));
  /** How the process ended. */
  private end: string | undefined;
  private isBusy = false;

  constructor(private readonly settings: ProcessSettings) {
    const { MessageChannel, Worker }: typeof import("node:worker_threads") = require("node:worker_threads");
    const { port1, port2 } = new MessageChannel();
    this.port = port1;
    const workerData: RelaySetup = {
      command: settings.interpreter.file,
      args: ["-c", BOOT],
      // No window opens, and a set of strings has the same order in every build.
      env: { PYTHONHASHSEED: "0", ...settings.env, MPLBACKEND: "agg" },
      isEvaluator: settings.isEvaluator,
      port: port2,
      posted: this.posted,
    };
    const options = { eval: true, execArgv: [], env: {}, workerData, transferList: [port2] };
    new Worker(readOwnFile("dist/python/relay.js"), options).unref();
  }

  /** Gives the files of the interpreter. */
  start(): Observed {
    const { interpreter, project } = this.settings;
    const reply = this.exchange({ project, modules: JSON.parse(readOwnFile("dist/python/runtime.json")) });
    if (reply) return reply.observed;
    throw new EjstexError(`${interpreter.description} ${this.end} before it ran any code`, {
      hint: `It must be Python ${OLDEST_PYTHON} or later. ${CHOOSE_HINT}`,
    });
  }

  ask(request: RunRequest | DrawRequest): PythonReply {
    const reply = this.exchange(request);
    if (reply) return reply;
    throw new EjstexError(`Python ${this.end} before the document was complete`, {
      hint: this.end?.endsWith("SIGKILL")
        ? "The system may have run out of memory."
        : "Look for os._exit(), or a library that crashes. PYTHONFAULTHANDLER=1 shows where.",
    });
  }

  /** Waits until the process has gone. One that the time limit has interrupted is killed at once. */
  stop(): void {
    this.port.postMessage({ endWithin: this.isBusy ? 0 : EXIT_GRACE_MS } satisfies RelayOrder);
    while (this.end === undefined) this.receive();
    this.port.close();
  }

  private exchange(request: object): PythonReply | undefined {
    if (this.end !== undefined) return undefined;
    this.isBusy = true;
    this.port.postMessage(JSON.stringify(request) satisfies RelayOrder);
    const reply = this.receive();
    this.isBusy = false;
    return reply === undefined ? undefined : JSON.parse(reply);
  }

  private receive(): string | undefined {
    const { receiveMessageOnPort }: typeof import("node:worker_threads") = require("node:worker_threads");
    for (;;) {
      const count = Atomics.load(this.posted, 0);
      const news: News | undefined = receiveMessageOnPort(this.port)?.message;
      if (news && "reply" in news) return news.reply;
      if (news) {
        this.end = news.end;
        return undefined;
      }
      Atomics.wait(this.posted, 0, count);
    }
  }
}
