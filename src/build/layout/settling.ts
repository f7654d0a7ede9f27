// Brings the answers that `layout` gives the code into agreement with those that TeX gives on the code's output.
import { EjstexError } from "../../base/error.ts";
import { showPath } from "../../base/files.ts";
import { checksum } from "../../base/fingerprint.ts";
import type { Plan } from "../../document/plan.ts";
import type { Pass, PassRequest } from "../../engine/pass.ts";
import type { OutputGuard } from "../../engine/relay.ts";
import { type LayoutState, readLayoutState, writeLayoutState } from "../../expand/answers.ts";
import type { Expander, Expansion } from "../../expand/expander.ts";
import type { Findings } from "../../expand/findings.ts";
import type { Answers, Question } from "../../runtime/questions.ts";
import { createMapper, type Mapper } from "../../tex/log/mapper.ts";
import type { BuildSettings, RerunReason, RerunRules } from "../build.ts";
import type { JobFiles } from "../job-files.ts";
import { MAX_PASSES, WholeDocumentRules } from "../rerun-rules.ts";
import { moveSuspects, moveUnreached } from "./blame.ts";
import { nonstop } from "./nonstop.ts";
import { addProbes, type Probe, preambleOf } from "./probes.ts";
import { pagesIn, type Replies, takeAnswers } from "./replies.ts";

/** Each salvage gets the code past one more failure. */
const MAX_SALVAGES = 12;

const callOf = ({ kind, subject }: Question): string =>
  `layout.${kind}(${kind === "page" ? "" : kind === "measure" ? "…" : JSON.stringify(subject)})`;

/** For one build of a document that has asked something. */
export class Settling {
  readonly state: LayoutState;
  /** Set once a pass is thrown away: what it has written for the next, such as the contents, may be wrong too. */
  rules: RerunRules | undefined;
  private questions: Question[] = [];
  private probes: Probe[] = [];
  /** The questions that TeX has had its chance to answer in this build. */
  private readonly checked = new Set<string>();
  /** Passes in a row whose answers did not hold. */
  private rounds = 0;
  private salvages = 0;
  private isPreambleChecked = false;
  private hasGivenUp = false;
  /** What the last pass has printed, and whether it ran with the caller's own options. */
  private held: { chunks: Buffer[]; mapper?: Mapper; isAsGiven: boolean } | undefined;
  private showsErrors = false;

  constructor(
    private readonly plan: Plan,
    private readonly files: JobFiles,
  ) {
    this.state = readLayoutState(plan);
  }

  /** Readies an expansion for TeX. */
  begin({ questions }: Expander, expansion: Expansion): void {
    const { state, plan } = this;
    const { input } = plan.invocation;
    const preamble = checksum([preambleOf(expansion), input.kind === "code" ? input.line : ""]);
    if (!this.isPreambleChecked && state.preamble !== preamble) state.avoided = {};
    [state.preamble, this.isPreambleChecked] = [preamble, true];
    this.questions = questions;
    this.probes = questions.length > 0 ? addProbes(expansion, questions, state.avoided) : [];
    this.showsErrors = false;
  }

  /** Nobody sees the pass until its answers are known to hold. */
  adapt(given: PassRequest): PassRequest {
    this.held = undefined;
    if (this.showsErrors) return given;
    const request = nonstop(given);
    const chunks: Buffer[] = [];
    // It maps while TeX runs, when we have nothing else to do.
    const mapper = request.call.mapping && createMapper(request.call.mapping);
    this.held = { chunks, mapper, isAsGiven: request === given };
    const guard: OutputGuard = (chunk) => {
      chunks.push(mapper?.push(chunk) ?? chunk);
      return given.guard?.(chunk) === "stop" ? "stop" : "hide";
    };
    return { ...request, guard };
  }

  /** With a reason, the document must be expanded again. */
  review(pass: Pass): RerunReason | undefined {
    const { answers: given, replies } = takeAnswers(pass, this.questions, this.plan);
    if (this.hasGivenUp) return undefined;
    let isKept = false;
    try {
      const text = pass.signal ? undefined : this.whyAgain(pass, given, replies);
      isKept = text === undefined && (pass.status === 0 || !this.questions.some((one) => this.isStandIn(one)));
      if (text !== undefined) this.rules ??= new WholeDocumentRules({ files: this.files, toolJobs: [] });
      else if (pass.status === 0) this.store();
      return text === undefined ? undefined : { kind: "layout", text };
    } finally {
      if (!isKept) this.files.removePages(pass);
    }
  }

  /** For a pass that is otherwise the last. Its errors are the author's, who may have asked TeX to stop at them. */
  reasonToShowErrors({ status, signal }: Pass): RerunReason | undefined {
    if (status === 0 || signal || this.held?.isAsGiven !== false) return undefined;
    this.showsErrors = true;
    return { kind: "retry", text: "the document has errors, which TeX is to meet with the caller's own options" };
  }

  /** Shows what the last pass has printed. */
  release(): void {
    if (!this.held?.chunks.length) return;
    const { chunks, mapper } = this.held;
    this.plan.reporter.output(Buffer.concat(mapper ? [...chunks, mapper.end()] : chunks));
  }

  /** After the code has failed, whether it had an answer that TeX now corrects. */
  async correctsFailure({ questions }: Expander, options: BuildSettings, findings: Findings): Promise<boolean> {
    const { answers } = this.state;
    const unchecked = questions.filter(({ key }) => !this.checked.has(key));
    if (unchecked.every(({ isInternal }) => isInternal) || ++this.salvages > MAX_SALVAGES) return false;
    // The name may have been defined since the last build.
    const unknown = unchecked.filter(({ key }) => answers[key] === null);
    for (const { key } of unknown) delete answers[key];
    if (unknown.length > 0) return true;

    this.plan.reporter.debug("the code has failed, so TeX checks the answers that `layout` has given it");
    const { salvageAnswers } = await import("./salvage.ts");
    const given = await salvageAnswers(this.plan, options, findings, this.state);
    const before = unchecked.map(({ key }) => answers[key]);
    for (const [index, { key }] of unchecked.entries()) {
      // What has worked before may be defined by the code that did not run. A stand-in lets the code get there.
      const answer = given[key] === null && before[index] !== undefined ? undefined : given[key];
      if (answer === undefined) delete answers[key];
      else answers[key] = answer;
      this.checked.add(key);
    }
    return unchecked.some(({ key }, index) => answers[key] !== before[index]);
  }

  private isStandIn({ key }: Question): boolean {
    return this.state.answers[key] === undefined;
  }

  private placeOf({ file, line }: Question): string {
    return `${showPath(file, this.plan.cwd)}:${line}`;
  }

  private whyAgain(pass: Pass, given: Answers, replies: Replies): string | undefined {
    const { answers, avoided } = this.state;
    const changed = this.questions.filter(({ key }) => given[key] !== undefined && given[key] !== answers[key]);
    // A name may be unknown only because another answer was wrong.
    const known = changed.filter(({ key }) => given[key] !== null);
    const adopted = known.length > 0 ? known : changed;
    const [first] = adopted;
    if (first && ++this.rounds >= MAX_PASSES) return this.giveUp(first, given);
    for (const { key } of adopted) answers[key] = given[key] as Answers[string];
    for (const key in given) if (answers[key] === given[key]) this.checked.add(key);

    const read = new Set(pass.recording.inputs);
    const isUnreached = ({ question, path }: Probe): boolean => given[question.key] === undefined && read.has(path);
    const unreached = pass.status === 0 ? this.probes.filter(isUnreached) : [];
    const [stuck] = unreached.filter((probe) => !moveUnreached(probe, avoided));
    if (first) return `${callOf(first)} at ${this.placeOf(first)} has a new answer`;
    if (stuck) {
      const { file, line } = stuck.question;
      const hint = "Ask where TeX typesets, or skip this text with an `if` of JavaScript.";
      throw new EjstexError(`TeX never comes to this place, so ${callOf(stuck.question)} has no answer`, {
        file,
        line,
        hint,
      });
    }
    const moved =
      pass.status === 0 || this.showsErrors ? unreached[0] : moveSuspects(pass, this.probes, replies, avoided);
    if (moved)
      return `TeX could not answer ${callOf(moved.question)} within the command at ${this.placeOf(moved.question)}`;
    if (pass.status === 0) this.rounds = 0;
    this.warnOfRepeats(replies);
    return undefined;
  }

  private warnOfRepeats(replies: Replies): void {
    for (const { id, question } of this.probes) {
      const pages = question.kind === "page" ? pagesIn(replies.get(id)) : [];
      if (pages.length < 2) continue;
      this.plan.reporter.warn({
        ...{ file: question.file, line: question.line },
        message: `this place is printed on ${pages.length} pages, and layout.page() gives ${pages.at(-1)} on all of them`,
        hint: "In a running head or other text that TeX repeats, write \\thepage. To compute with a page, ask outside that text.",
      });
    }
  }

  private giveUp(changed: Question, given: Answers): undefined {
    const standIn = this.questions.find((one) => this.isStandIn(one) && given[one.key] !== undefined);
    const question = standIn ?? changed;
    const { file, line, key } = question;
    if (standIn) {
      const hint =
        "Each run of the code must ask the same in the end. Look for a question that holds the time, or its own answer.";
      throw new EjstexError(`${callOf(question)} is a new question in each of ${MAX_PASSES} runs`, {
        file,
        line,
        hint,
      });
    }
    const [used, found] = [this.state.answers[key], given[key]].map(
      (answer) => answer?.replace("\n", ", page ") ?? "nothing",
    );
    this.plan.reporter.warn({
      ...{ file, line },
      message: `${callOf(question)} has not settled after ${MAX_PASSES} runs: the code was given ${used}, and TeX then found ${found}`,
      hint: "What the code prints changes its own answer. Print something of the same size for each answer, or ask earlier.",
    });
    [this.hasGivenUp, this.rules] = [true, undefined];
    return undefined;
  }

  private store(): void {
    const { answers, avoided, preamble } = this.state;
    const asked = <T>(all: Record<string, T>): Record<string, T> => {
      const kept: Record<string, T> = {};
      for (const { key } of this.questions) if (key in all) kept[key] = all[key] as T;
      return kept;
    };
    writeLayoutState(this.plan, { answers: asked(answers), avoided: asked(avoided), preamble });
  }
}
