// One build of a document: expand it, run TeX as often as there is a reason to, and map TeX's outputs back.

import fs from "node:fs";
import { EjstexError, type Problem, toProblem } from "../base/error.ts";
import { fileHolds, isSameFile, showPath, statOf } from "../base/files.ts";
import { Scratch } from "../base/scratch.ts";
import { jobFile, type Plan, renewed } from "../document/plan.ts";
import type { Sources } from "../document/sources.ts";
import { mapBack } from "../engine/map-back.ts";
import { parentIn } from "../engine/nested.ts";
import type { Pass, PassRequest, PassRunner } from "../engine/pass.ts";
import { Expander, type ExpandOptions, type Expansion } from "../expand/expander.ts";
import { type Findings, readFindings, writeFindings } from "../expand/findings.ts";
import { asksToEvaluateAgain } from "../runtime/evaluate-again.ts";
import { hasOption } from "../tex/arguments.ts";
import { isMiKTeX } from "../tex/settings.ts";
import { recordFailure } from "./failure.ts";
import { HeldMessages } from "./held-messages.ts";
import { InputCheck } from "./input-check.ts";
import { JobFiles } from "./job-files.ts";
import type { Settling } from "./layout/settling.ts";
import { runNested } from "./nested-run.ts";
import { plainRequest, requestFor } from "./request.ts";

/** Why TeX runs once more. */
export interface RerunReason {
  /**
   * - `inputs`: TeX read other files than we predicted, so the document is expanded again
   * - `layout`: TeX answers a question otherwise than the code was told, so the document is expanded again
   * - `retry`: the pass has failed, or counts for nothing, through no fault of the document
   * - `file`, `tool`, `log`: a file that TeX reads back has changed, a tool has changed one, or the log asks
   */
  kind: "inputs" | "layout" | "retry" | "file" | "tool" | "log";
  text: string;
}

/** Says when a document is finished. Without it, one good pass is all. */
export interface RerunRules {
  beforePass(request: PassRequest): Promise<void>;
  reasonAfter(pass: Pass, request: PassRequest): Promise<RerunReason | undefined>;
}

export interface BuildSettings extends ExpandOptions {
  /** The real engine's path. */
  engine: string;
  runner: PassRunner;
  rules?: RerunRules;
  /** The same that `rules` go by. */
  files?: JobFiles;
  /** TeX reads the document as it is, whatever it holds. */
  isPlain?: boolean;
  /** In place of those that the last build has stored. */
  findings?: Findings;
  abort?: AbortSignal;
  /** Hears of the sources and data before TeX starts. */
  onExpanded?(dependencies: string[]): void;
}

export interface Build {
  /** The last one. Nothing if none succeeded. */
  expansion?: Expansion;
  sources?: Sources;
  request?: PassRequest;
  /** The outputs of the last one are mapped. */
  passes: Pass[];
  /** One for each pass but the first. */
  reasons: RerunReason[];
  findings: Findings;
  /** Sources, data and modules, with those that were looked for in vain. */
  dependencies: string[];
  warnings: Problem[];
  /** What stopped the build, other than an error in a pass. */
  failure?: Error;
}

/** Each expansion finds at least one more template, unless what TeX reads changes with every run. */
const MAX_EXPANSIONS = 12;

class BuildUnderWay {
  readonly result: Build;
  private readonly plan: Plan;
  private readonly scratch = new Scratch();
  private readonly files: JobFiles;
  private expander: Expander | undefined;
  private check: InputCheck | undefined;
  private messages: HeldMessages | undefined;
  /** Only for a document that asks `layout`. */
  private settling: Settling | undefined;
  private expansions = 0;
  /** The hidden templates that TeX has read in this very build. */
  private confirmed = new Set<string>();

  constructor(
    given: Plan,
    private readonly options: BuildSettings,
  ) {
    const said = new Set<string>();
    const warn = (warning: Problem): void => {
      const key = `${warning.file}:${warning.line}:${warning.message}`;
      if (said.has(key)) return;
      said.add(key);
      this.result.warnings.push(warning);
      given.reporter.warn(warning);
    };
    this.plan = renewed(given, { reporter: { ...given.reporter, warn } });
    this.files = options.files ?? new JobFiles();
    const findings = options.findings ?? readFindings(given);
    this.result = { passes: [], reasons: [], findings, dependencies: [given.document.path], warnings: [] };
  }

  async run(): Promise<Build> {
    const { plan, result } = this;
    const hadRecording = statOf(jobFile(plan, ".fls")) !== undefined;
    let failure: Error | undefined;
    try {
      await this.runPasses();
    } catch (error) {
      failure = error as Error;
    }
    this.messages?.release();
    if (!failure) this.settling?.release();
    this.scratch.remove();
    result.dependencies = this.expander?.dependencies ?? result.dependencies;
    const [last, mapping] = [result.passes.at(-1), result.request?.call.mapping];
    if (last && mapping && !hadRecording && !hasOption(plan.invocation, "recorder")) last.outputs.remove(".fls");
    if (last && mapping) mapBack(plan, last, mapping, result.dependencies);
    // TeX's callers look for a log, and that of a discarded pass would mislead them.
    if (failure && !result.request && !this.options.abort?.aborted)
      recordFailure(plan, toProblem(failure), result.dependencies);
    return { ...result, failure };
  }

  private async runPasses(): Promise<void> {
    const { plan, result } = this;
    const { runner, abort } = this.options;
    for (;;) {
      abort?.throwIfAborted();
      result.request ??= await this.prepare();
      const { settling } = this;
      const given = { ...result.request, abort, guard: this.check?.guard() };
      const request = settling?.adapt(given) ?? given;
      if (request === given) this.messages?.release();
      const rules = (): RerunRules | undefined => this.options.rules ?? settling?.rules;
      await rules()?.beforePass(request);
      this.files.beforePass(plan);
      const pass = await runner.run(request);
      this.files.afterPass(pass, plan);
      result.passes.push(pass);
      abort?.throwIfAborted();
      const retry = pass.whyInvalid === undefined ? undefined : ({ kind: "retry", text: pass.whyInvalid } as const);
      const wrong = retry ?? this.checkInputs(pass) ?? this.checkAnswers(pass);
      const reason = wrong ?? (await rules()?.reasonAfter(pass, request)) ?? settling?.reasonToShowErrors(pass);
      if (!reason) return;
      plan.reporter.debug(`TeX runs again: ${reason.text}`);
      result.reasons.push(reason);
    }
  }

  /** Where the pass was wrong, no request is left, so that the document is expanded again. */
  private checkInputs(pass: Pass): RerunReason | undefined {
    const { plan, result, check } = this;
    if (!check) return undefined;
    const { request } = result;
    result.request = undefined;
    try {
      const { findings, reason } = check.review(pass);
      result.findings = findings;
      this.confirmed = new Set(findings.hidden);
      writeFindings(plan, findings);
      if (reason !== undefined) return { kind: "inputs", text: reason };
      result.request = request;
      return undefined;
    } finally {
      // A run that has typeset raw code must leave nothing for a reader, nor for the next run.
      if (!result.request) {
        this.files.removePages(pass);
        this.files.emptyLists();
      }
    }
  }

  /** As `checkInputs`. `Settling` has its own limit for expansions. */
  private checkAnswers(pass: Pass): RerunReason | undefined {
    const { result, messages } = this;
    const { request } = result;
    result.request = this.messages = undefined;
    const reason = this.settling?.review(pass);
    if (reason) this.expansions--;
    else [result.request, this.messages] = [request, messages];
    return reason;
  }

  private async settlingFor({ questions }: Expander): Promise<Settling | undefined> {
    if (questions.length > 0)
      this.settling ??= new (await import("./layout/settling.ts")).Settling(this.plan, this.files);
    return this.settling;
  }

  private async prepare(): Promise<PassRequest> {
    const { plan, result, scratch } = this;
    const { engine, isPlain, onExpanded } = this.options;
    // MiKTeX makes a missing output folder, so its callers do not.
    if (!statOf(plan.job.outputDirectory) && isMiKTeX(engine))
      fs.mkdirSync(plan.job.outputDirectory, { recursive: true });
    const expansion = isPlain ? undefined : await this.expand();
    if (!expansion || !this.expander) return plainRequest(plan, engine, scratch);
    if (expansion.files.length > 0 && parentIn(plan.env)?.etx === plan.etx) {
      const hint = "Give the nested run a -jobname of its own.";
      throw new EjstexError(`${showPath(plan.etx, plan.cwd)} is in use by the run that started this one`, { hint });
    }
    onExpanded?.(this.expander.dependencies);
    (await this.settlingFor(this.expander))?.begin(this.expander, expansion);
    const request = requestFor(plan, engine, scratch, this.expander, expansion);
    result.expansion = expansion;
    this.check = new InputCheck(
      { ...plan, reporter: this.messages?.reporter ?? plan.reporter },
      this.expander,
      expansion,
      result.findings,
    );
    if (expansion.files.length > 0) plan.reporter.debug(`running ${engine} ${request.call.args.join(" ")}`);
    else plan.reporter.debug(`passing through to ${engine}: no file is a template`);
    return request;
  }

  /** Nothing where ejstex itself has failed on a document without a tag, which must build all the same. */
  private async expand(): Promise<Expansion | undefined> {
    const { plan, result, options } = this;
    if (++this.expansions > MAX_EXPANSIONS) {
      const hint = "Spell the templates' names out in the input commands, or have a fragment print the commands.";
      throw new EjstexError("TeX reads other templates in every run", { file: plan.document.path, hint });
    }
    const hasAsked = (): boolean => Boolean(this.expander?.questions.length);
    this.messages = new HeldMessages(plan.reporter, hasAsked, hasAsked());
    this.expander = this.check = undefined;
    try {
      const layout = { answers: this.settling?.state.answers, wantsLines: Boolean(this.settling), marksConsole: true };
      const own = { ...options, layout, writtenAfter: parentIn(plan.env)?.writtenAt };
      this.expander = new Expander({ ...plan, reporter: this.messages.reporter }, own, result.findings);
      result.sources = this.expander.sources;
      return await this.expander.expand(options.abort);
    } catch (error) {
      if (asksToEvaluateAgain(error) && this.expansions < MAX_EXPANSIONS) return this.expand();
      const settling = this.expander && !options.abort?.aborted && (await this.settlingFor(this.expander));
      if (settling && (await settling.correctsFailure(this.expander as Expander, options, result.findings))) {
        this.expansions--;
        return this.expand();
      }
      const corrected = options.abort?.aborted ? undefined : this.withoutFailedGuess();
      if (corrected) {
        result.findings = corrected;
        return this.expand();
      }
      // An error in one of the author's files is not ours; a wrong setting or a bug is.
      const isOurs = !this.expander || (!this.expander.hasMetTemplate && !(error instanceof EjstexError));
      if (!isOurs || options.always || fileHolds(plan.document.path, "<:")) throw error;
      if (error instanceof EjstexError) plan.reporter.warn(toProblem(error));
      plan.reporter.debug(
        `passing through: the document has no \`<:\`, and deciding failed: ${toProblem(error).message}`,
      );
      return undefined;
    }
  }

  /** A file that we only guessed TeX to read must not fail the build. If TeX does read it, it runs again. */
  private withoutFailedGuess(): Findings | undefined {
    const { findings } = this.result;
    if (!this.expander) return undefined;
    const { runningHidden, chapters } = this.expander;
    if (runningHidden !== undefined && !this.confirmed.has(runningHidden)) return { ...findings, hidden: [] };
    const { failedInDoubt, preamble, known } = chapters;
    if (failedInDoubt === undefined) return undefined;
    return { ...findings, chapters: { preamble, isRead: { ...known, [failedInDoubt]: false } } };
  }
}

/** It does not throw: what went wrong is in `failure`, or in the status of the last pass. */
export async function build(plan: Plan, options: BuildSettings): Promise<Build> {
  const parent = parentIn(plan.env);
  if (!parent || !isSameFile(parent.source, plan.document.path)) return new BuildUnderWay(plan, options).run();
  const passes = [await runNested(plan, parent, options.engine)];
  return { passes, reasons: [], findings: { hidden: [] }, dependencies: [], warnings: [] };
}
