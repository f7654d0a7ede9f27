// Runs the templates that the caller sends, each inside the pause of the one that inputs it.
import vm from "node:vm";
import { codeOf, type Place } from "../../../base/error.ts";
import { compileJavaScript } from "../../../template/javascript/compile.ts";
import { encodeBlock } from "../../encode.ts";
import { timeoutError } from "../../limits.ts";
import { type Block, sourceFiles } from "../../output.ts";
import type { Request } from "../../protocol.ts";
import type { Declarations, Locals, VariableView } from "../declarations.ts";
import type { Sink } from "../sink.ts";
import type { Running, TemplateRunner } from "../template-runner.ts";
import { receive, send } from "./channel.ts";

const CALL = Symbol.for("ejstex.call");
/** A SIGINT that comes longer than this before the time limit is not the caller's. */
const TIMER_SLACK_MS = 100;

export class RequestServer {
  /** The templates under way, the running one last. */
  private readonly stack: Running[] = [];
  private readonly names = Object.create(null);
  /** Finding a template's names takes a parser, so it waits until there is another template to see them. */
  private readonly unshared: Declarations[] = [];
  private count = 0;
  private announced = 0;
  private readonly startedAt = Date.now();

  constructor(
    private readonly runner: TemplateRunner,
    private readonly timeout: number,
  ) {}

  /** The output of the running template. */
  get sink(): Sink | undefined {
    return this.stack.at(-1)?.sink;
  }

  get place(): Place {
    return this.sink?.place ?? this.runner.place;
  }

  /** What the running template is waiting for. */
  get awaited(): Place {
    const [first = this.place] = this.sink?.unsettled ?? [];
    return first;
  }

  /** Serves `run` requests, and gives the first of another kind. The templates see `locals`. */
  async serve(locals: () => Locals = () => new Map()): Promise<Request> {
    for (;;) {
      const { message, text } = receive();
      if (message.type === "run") this.count++;
      if (this.count > 1 && (message.type === "run" || message.type === "resume")) {
        for (const declarations of this.unshared.splice(0)) declarations.shareWith(this.names);
      }
      if (message.type !== "run") return message;
      await this.run(message, text.toString(), locals());
    }
  }

  private async run({ file, syntax, pauseAt }: Request & { type: "run" }, text: string, locals: Locals): Promise<void> {
    const pattern = pauseAt === undefined ? undefined : new RegExp(pauseAt);
    const compiled = compileJavaScript({ file, text }, syntax, pattern, this.runner.traces);
    const isAbandoned = await new Promise<boolean>((resolve, reject) => {
      const running = this.runner.prepare(compiled, {
        names: this.names,
        locals,
        deliver: (block) => this.deliver(block),
      });
      running.sink.onPause = async (own) => {
        // This file's top-level names hide those around its input command.
        const inherited = (): [string, VariableView][] =>
          [...locals].filter(([name]) => !running.declarations.shared.has(name));
        if (await this.pause(running, () => new Map([...inherited(), ...own()]))) return;
        resolve(true);
        await new Promise(() => {});
      };
      running.sink.pauseAt = pattern;
      this.stack.push(running);
      Promise.resolve(this.timed(running.start))
        .then(() => running.sink.settle())
        // What the file inputs last would otherwise run as if the file around it had asked.
        .then(() => (locals.size > 0 ? running.sink.onPause?.(() => new Map()) : undefined))
        .then(() => resolve(false), reject);
    });
    const { sink, declarations } = this.stack.pop() as Running;
    sink.close();
    this.unshared.push(declarations);
    if (!isAbandoned) send({ type: "ended" });
  }

  /** Whether the template is to go on. */
  private async pause({ sink, declarations }: Running, locals: () => Locals): Promise<boolean> {
    if (!sink.mayInput) return true;
    if (this.unshared.at(-1) !== declarations) this.unshared.push(declarations);
    send({ type: "paused", place: sink.place });
    const next = await this.serve(locals);
    if (next.type !== "resume") return false;
    sink.isDue = sink.wantsMark = sink.mayInput = next.isEager;
    if (next.pauseAt !== sink.pauseAt?.source) [sink.pauseAt, sink.testsLiterals] = [new RegExp(next.pauseAt), true];
    return true;
  }

  private deliver(block: Block): void {
    const bytes = encodeBlock(block, sourceFiles, "utf-8");
    send({ type: "block", files: sourceFiles.slice(this.announced), traces: block.traces }, bytes, block.origins);
    this.announced = sourceFiles.length;
  }

  /**
   * The caller enforces the time limit too, but cannot tell the line. V8 can stop code up to its first wait. Its timer
   * cannot be paused for a step, so code that may run one is stopped by the caller's SIGINT instead.
   */
  private timed(body: () => unknown): unknown {
    if (this.timeout === 0) return body();
    const remaining = (): number => Math.ceil(this.startedAt + 1000 * this.timeout - Date.now());
    const { trusted } = this.runner.run;
    const announced = (): unknown => {
      if (trusted) send({ type: "interruptible" });
      return body();
    };
    const limit = trusted ? { breakOnSigint: true } : { timeout: Math.max(1, remaining()) };
    Object.defineProperty(globalThis, CALL, { value: announced, configurable: true });
    try {
      return vm.runInThisContext(`globalThis[Symbol.for("${CALL.description}")]()`, { ...limit, displayErrors: false });
    } catch (error) {
      const isInterrupted = codeOf(error) === "ERR_SCRIPT_EXECUTION_INTERRUPTED" && remaining() <= TIMER_SLACK_MS;
      throw isInterrupted || codeOf(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT"
        ? timeoutError(this.timeout, this.place)
        : error;
    }
  }
}
