// Code that has failed may only have had a wrong answer. To get the right one, TeX reads what the code had printed,
// and then the rest of the text without its code. Nothing of that pass is kept.
import fs from "node:fs";
import { EjstexError } from "../../base/error.ts";
import { muted } from "../../base/report.ts";
import { Scratch } from "../../base/scratch.ts";
import type { Plan } from "../../document/plan.ts";
import { throwawayRunner } from "../../engine/private-folder.ts";
import { type Chunk, EvaluatorClient, type Progress } from "../../evaluate/client.ts";
import type { Steering } from "../../evaluate/protocol.ts";
import type { LayoutState } from "../../expand/answers.ts";
import { expandDocument } from "../../expand/expander.ts";
import { withoutDeferred } from "../../runtime/forms/deferred.ts";
import { withoutMarks } from "../../runtime/marks.ts";
import type { Answers } from "../../runtime/questions.ts";
import { JavaScriptReader } from "../../template/javascript/reader.ts";
import { scan } from "../../template/scan.ts";
import { countLineEnds, type Source } from "../../template/source.ts";
import type { Syntax } from "../../template/syntax.ts";
import type { BuildSettings } from "../build.ts";
import { requestFor } from "../request.ts";
import { nonstop } from "./nonstop.ts";
import { addProbes } from "./probes.ts";
import { takeAnswers } from "./replies.ts";

interface Template {
  source: Source;
  syntax: Syntax;
  /** The end of its output so far, and the last of its source lines that has printed something. */
  tail: string;
  line: number;
}

/** The template's text after the point that its output has reached, without code, and with a 1 for each value. */
function restOf({ source, syntax, tail, line }: Template): string {
  const pieces = scan(source, syntax, new JavaScriptReader()).map(({ kind, start, end, line: first }) => {
    const text = source.text.slice(start, end);
    const printed = kind === "text" ? text : kind === "code" ? "" : "1";
    return {
      printed,
      isText: kind === "text",
      first,
      last: first + countLineEnds(text, 0, Math.max(text.length - 1, 0)),
    };
  });
  const onLine = pieces.filter(({ first, last }) => first <= line && last >= line);
  const endsTail = onLine.filter(({ isText, printed }) => isText && tail.endsWith(printed.slice(-tail.length)));
  const [reached = onLine[0]] = endsTail.sort((a, b) => b.printed.length - a.printed.length);
  const rest = pieces.slice(reached && tail !== "" ? pieces.indexOf(reached) + 1 : 0);
  return rest.map(({ printed }) => printed).join("");
}

/** Runs the code up to its first failure. From there on, each template prints `restOf` itself. */
class SalvagingClient extends EvaluatorClient {
  private readonly open: Template[] = [];
  private hasFailed = false;

  override run(source: Source, syntax: Syntax, pauseAt?: string): Promise<Progress> {
    this.open.push({ source, syntax, tail: "", line: 1 });
    return this.salvage(() => super.run(source, syntax, pauseAt));
  }

  override resume(steering: Steering): Promise<Progress> {
    return this.salvage(() => super.resume(steering));
  }

  override abandon(): void {
    this.open.pop();
    if (!this.hasFailed) super.abandon();
  }

  override async finish(): Promise<void> {
    if (!this.hasFailed) await super.finish().catch(() => {});
  }

  private async salvage(step: () => Promise<Progress>): Promise<Progress> {
    const template = this.open.at(-1) as Template;
    const progress = this.hasFailed ? undefined : await step().catch(() => undefined);
    const chunks = progress?.chunks ?? this.chunks.splice(0);
    for (const chunk of chunks) this.follow(template, chunk);
    if (progress?.hasEnded !== false) this.open.pop();
    if (progress) return progress;
    this.hasFailed = true;
    const rest = template.syntax.lang === "javascript" ? restOf(template) : "";
    const origins = new Uint32Array(2 * countLineEnds(rest) + 2);
    return { chunks: [...chunks, { bytes: Buffer.from(rest), origins }], hasEnded: true };
  }

  private follow(template: Template, { bytes, origins }: Chunk): void {
    const text = withoutDeferred(withoutMarks(bytes.toString()));
    template.tail = (template.tail + text).slice(-200);
    const lines = countLineEnds(text, 0, Math.max(text.length - 1, 0)) + 1;
    for (let at = 0; text !== "" && at < 2 * lines; at += 2)
      if (this.files[origins[at] as number] === template.source.file) template.line = origins[at + 1] as number;
  }
}

/** Gives no answer to a question that the pass does not reach, and none at all if the pass cannot be made. */
export async function salvageAnswers(given: Plan, settings: BuildSettings, state: LayoutState): Promise<Answers> {
  const plan = { ...given, reporter: muted(given.reporter) };
  const layout = { answers: state.answers };
  const scratch = new Scratch();
  try {
    const { expander, expansion } = await expandDocument(plan, { ...settings, layout, Client: SalvagingClient });
    addProbes(expansion, expander.questions, state.avoided);
    const request = requestFor(plan, settings.engine, scratch, expander, expansion);
    const pass = await throwawayRunner(scratch).run(nonstop({ ...request, abort: settings.abort }));
    fs.rmSync(plan.etx, { force: true });
    // The missing code causes errors. The pass still counts as complete, so a label that it lacks counts as unknown.
    return takeAnswers({ ...pass, status: 0 }, expander.questions, plan).answers;
  } catch (error) {
    if (error instanceof EjstexError) return {};
    throw error;
  } finally {
    scratch.remove();
  }
}
