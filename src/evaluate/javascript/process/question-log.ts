// The evaluator's side of `layout`: it marks each question's place in the output, and reports the questions.
import { EjstexError } from "../../../base/error.ts";
import { optionalContext } from "../../../runtime/context.ts";
import { markFor } from "../../../runtime/marks.ts";
import { type Asker, CONSOLE_MARK, type Question, standIns } from "../../../runtime/questions.ts";
import type { LayoutSetup } from "../../protocol.ts";
import type { Sink } from "../sink.ts";
import type { TemplateRunner } from "../template-runner.ts";
import { send } from "./channel.ts";
import type { RequestServer } from "./request-server.ts";

export class QuestionLog {
  private count = 0;
  private readonly unsent: Question[] = [];
  /** By kind and subject, how often it was asked, and the last answer. */
  private readonly asked = new Map<string, { count: number; last?: string }>();

  constructor(
    private readonly known: LayoutSetup,
    private readonly runner: TemplateRunner,
    private readonly server: RequestServer,
  ) {}

  readonly ask: Asker = (kind, subject, isInternal) => {
    const { runner, server, known } = this;
    const id = this.count++;
    const name = kind + subject;
    const { count, last } = this.asked.get(name) ?? { count: 0 };
    // A label is the same from everywhere.
    const key = `${kind} ${kind === "ref" ? 0 : count} ${subject}`;
    const sink = optionalContext()?.printer as Sink;
    sink.addMark(markFor(id, false));
    if (sink !== server.sink) server.sink?.addMark(markFor(id, true));
    const { file, line } = known.wantsLines ? runner.locator.caller(sink.place) : sink.place;
    this.unsent.push({ kind, subject, key, isInternal, file, line });
    if (id === 0) {
      if (known.marksConsole) process.stderr.write(CONSOLE_MARK);
      this.report();
    }
    const text = known.answers[key];
    if (text === undefined && known.refusesStandIns) {
      const asker = isInternal ? "this value" : `layout.${kind}()`;
      const hint = "Build the document first.";
      throw new EjstexError(`${asker} depends on TeX, and no answer is kept from a build`, { hint });
    }
    this.asked.set(name, { count: count + 1, last: text ?? last });
    return text === undefined ? { text: last ?? standIns[kind](subject), isStandIn: true } : { text, isStandIn: false };
  };

  report(): void {
    if (this.unsent.length > 0) send({ type: "asked", questions: this.unsent.splice(0) });
  }

  /** The failure may come from a wrong answer. To give a better one, TeX needs the output up to here. */
  reportBeforeFailure(): void {
    this.report();
    try {
      if (this.count > 0) this.server.sink?.deliverRest();
    } catch {
      // The output itself may be what has failed.
    }
  }
}
