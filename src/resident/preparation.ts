// Notes what a call has used, so that the same can be started ahead for the next.
import { statOf } from "../base/files.ts";
import type { Plan } from "../document/plan.ts";
import type { Pass, PassRequest, PassRunner } from "../engine/pass.ts";
import { factsOf, obstacleInCall, type PassFacts, type WarmRequest, warmRequestFor } from "../engine/warm/request.ts";
import type { EvaluatorCommand, Spawner } from "../evaluate/spawn.ts";

export interface DocumentId {
  /** Alike for the calls that one set of engines can serve. */
  key: string;
  source: string;
}

/** Plain data. */
export interface Preparation {
  evaluator?: EvaluatorCommand;
  pass?: { request: WarmRequest; facts: PassFacts };
  /** The author has stopped TeX, perhaps in an endless loop, which a new engine would run too. */
  isInterrupted: boolean;
}

/** A process keeps its folder even when another takes that folder's name. */
export const documentOf = ({ cwd, job }: Plan): DocumentId => ({
  key: JSON.stringify([cwd, statOf(cwd)?.ino, job]),
  source: job.source,
});

/** Why the background process is to have nothing to do with a call. */
export const obstacleTo = (plan: Plan): string | undefined =>
  plan.env.EJSTEX_DEPTH ? "TeX has started this run" : obstacleInCall(plan);

/** Stands between a build and its runner and spawner. */
export class Usage implements PassRunner {
  /** How the call went, as `ejstex warm status` says it. */
  outcome = "stopped before TeX";
  private evaluator: EvaluatorCommand | undefined;
  private last: { pass: Pass; request: PassRequest; time: { start: number; end: number } } | undefined;
  private isInterrupted = false;

  constructor(
    private readonly runner: PassRunner,
    private readonly spawn: Spawner,
  ) {}

  readonly spawner: Spawner = (command) => {
    this.evaluator ??= command;
    return this.spawn(command);
  };

  async run(request: PassRequest): Promise<Pass> {
    const start = Date.now();
    // An interrupted pass may end by an exception.
    this.isInterrupted = true;
    const pass = await this.runner.run(request);
    if (!this.last) this.outcome = pass.start === "warm" ? "warm" : `cold: ${pass.whyCold}`;
    // At Ctrl-C, TeX reports an error and ends with a status. A log that is too long to read comes as an empty one.
    this.isInterrupted =
      Boolean(pass.signal) || (pass.status !== 0 && (pass.log.length === 0 || pass.log.includes("Interruption.")));
    this.last = { pass, request, time: { start, end: Date.now() } };
    return pass;
  }

  get preparation(): Preparation {
    const { evaluator, isInterrupted } = this;
    const last = isInterrupted ? undefined : this.last;
    return {
      evaluator,
      pass: last && { request: warmRequestFor(last.request), facts: factsOf(last.pass, last.request, last.time) },
      isInterrupted,
    };
  }
}
