// Follows which source is printing, for a program that template/javascript/tracing.ts has added its calls to.
import type { Round, SourceSpan, Trace } from "../../base/span-map.ts";
import { withoutMarks } from "../../runtime/marks.ts";

/** The rounds under way, and how often each body directly inside them has been entered. */
export interface Rounds {
  all: Round[];
  counts: Map<number, number>;
}

/** Counts the rounds of one run of a template. */
export class Tracer {
  private readonly top: Rounds = { all: [], counts: new Map() };

  constructor(private readonly file: string) {}

  /** Starts a round of the body that opens at `offset`. */
  round(offset: number, kind: Round["kind"], line: number, outer = this.top): Rounds {
    const number = (outer.counts.get(offset) ?? 0) + 1;
    outer.counts.set(offset, number);
    return { all: [...outer.all, { kind, file: this.file, line, number }], counts: new Map() };
  }

  spanAt(from: number, to: number, depth: number, rounds: Rounds | null): SourceSpan {
    return { file: this.file, from, to, depth, rounds: (rounds ?? this.top).all };
  }
}

/** Where the code that prints into one sink has got to. */
export class Position {
  /** `outermost` is the last span outside all functions. */
  constructor(
    private readonly span: SourceSpan,
    readonly outermost: SourceSpan = span,
  ) {}

  /** `printed` has the traces of a value that a template has printed before. */
  traces(text: string, isCopied: boolean, printed?: Trace[]): Trace[] {
    const { span, outermost } = this;
    const { length } = withoutMarks(text);
    if (printed?.reduce((sum, trace) => sum + trace.length, 0) === length)
      return printed.map((trace) => ({ ...trace, caller: outermost }));
    // V8 takes many times longer to add fields to a spread object.
    const { file, from, to, depth, rounds } = span;
    return [{ file, from, to, depth, rounds, length, isCopied, caller: span === outermost ? undefined : outermost }];
  }
}
