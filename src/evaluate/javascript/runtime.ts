// The `$ejs` that a template's program calls: see template/javascript/emit.ts.
import { EjstexError } from "../../base/error.ts";
import { num } from "../../helpers/num.ts";
import { optionalContext } from "../../runtime/context.ts";
import { sourceFiles } from "../output.ts";
import type { Declarations, Evaluate } from "./declarations.ts";
import type { Loader } from "./modules.ts";
import type { Sink } from "./sink.ts";
import { Position, type Rounds, Tracer } from "./tracer.ts";
import type { ValueWarnings } from "./value-warnings.ts";

export class Runtime {
  readonly import: Loader["import"];
  readonly tracer: Tracer;

  constructor(
    private readonly file: number,
    /** The file's own output. A function that it defines may later print into another's. */
    private readonly own: Sink,
    private readonly declarations: Declarations,
    importModule: Loader["import"],
    private readonly warnings: ValueWarnings,
  ) {
    this.import = importModule;
    this.tracer = new Tracer(sourceFiles[file] as string);
  }

  get due(): boolean {
    return this.own.isDue;
  }

  get wantsMark(): boolean {
    return this.sink.wantsMark;
  }

  private get sink(): Sink {
    return (optionalContext()?.printer as Sink | undefined) ?? this.own;
  }

  expose(evaluate: Evaluate): void {
    this.declarations.evaluate = evaluate;
  }

  text(text: string, line: number, lineEnds: number, hasScripts: boolean): void {
    this.sink.literal(text, this.file, line, lineEnds, hasScripts);
  }

  blanks(text: string, line: number): void {
    this.sink.blanks(text, this.file, line);
  }

  lineEnd(text: string, line: number, first: number): void {
    this.sink.lineEnd(text, this.file, line, first);
  }

  /** Follows literal text that may hold an input command. */
  mayInput(): void {
    this.sink.expectInput();
  }

  /** Lets the files that the output has asked for run. Inside a block, the arguments lead to its variables. */
  async settle(pause = 0, evaluate?: Evaluate): Promise<void> {
    await this.own.settle();
    await this.own.onPause?.(() => (evaluate ? this.declarations.localsAt(pause, evaluate) : new Map()));
  }

  /** As `settle`, where the code cannot wait. */
  mark(pause: number, evaluate: Evaluate): void {
    this.sink.mark(() => this.declarations.snapshotAt(pause, evaluate));
  }

  /** Hands a value on, once the further arguments have been evaluated. */
  first<T>(value: T): T {
    return value;
  }

  /** Notes the line that is running, and hands `value` on. */
  at<T>(line: number, value?: T): T | undefined {
    this.sinkAt(line);
    return value;
  }

  /** Hands on a function named `num` whose result is added to a number. The author's own may well give a number. */
  added<T>(line: number, callee: T): T {
    if (callee === num) this.warnings.addedToNum({ file: sourceFiles[this.file] as string, line });
    return callee;
  }

  /** Notes the span of source that prints next, and hands `value` on. Only a program with traces calls it. */
  enter<T>(from: number, to: number, depth: number, rounds: Rounds | null, isTopLevel: boolean, value?: T) {
    const { sink } = this;
    const span = this.tracer.spanAt(from, to, depth, rounds);
    sink.position = new Position(span, isTopLevel ? span : sink.position?.outermost);
    return value;
  }

  value(value: unknown, line: number, subject: string, isInComment = false, escapes = false): void {
    const sink = this.sinkAt(line);
    sink.isInComment = isInComment;
    sink.value(value, subject, escapes ? sink.context.escaper : undefined);
    sink.isInComment = false;
  }

  escaped(value: unknown, line: number, subject: string, isInComment = false): void {
    this.value(value, line, subject, isInComment, true);
  }

  /** Serves `import { … } from`, which must not quietly give `undefined`. */
  async importNames(specifier: string, names: string[]): Promise<object> {
    const namespace = await this.import(specifier);
    const missing = names.find((name) => !(name in namespace));
    if (missing === undefined) return namespace;
    throw new EjstexError(`SyntaxError: "${specifier}" has no export named ${missing}`, {
      hint: `It exports: ${Object.keys(namespace).slice(0, 20).join(", ") || "nothing"}.`,
    });
  }

  private sinkAt(line: number): Sink {
    const { sink } = this;
    sink.file = this.file;
    sink.line = line;
    return sink;
  }
}
