// The engines that wait for the next build of one document. `watch` and the background process each keep a pool.
import path from "node:path";
import { codeOf, messageOf } from "../../base/error.ts";
import { contentOf, isFile, isInside } from "../../base/files.ts";
import { Scratch } from "../../base/scratch.ts";
import { distributionTest, isFontCache } from "../../tex/distribution.ts";
import { familyOf } from "../../tex/options.ts";
import type { PassCost } from "./allowance.ts";
import { ASKS_FILE_FACTS, asksFileFacts, isExpansion } from "./file-facts.ts";
import { Pauses } from "./pauses.ts";
import { obstacleInSettings, type PassFacts, type WarmRequest } from "./request.ts";
import { WarmEngine } from "./warm-engine.ts";
import { WarmPass } from "./warm-pass.ts";

export class WarmEnginePool {
  /** The one that has read most comes first. */
  private waiting: WarmEngine[] = [];
  private readonly leaving = new Set<Promise<void>>();
  private readonly pauses = new Pauses();
  private facts: PassFacts | undefined;
  private obstacle: string | undefined;
  /** What engines have missed in their mirrors, and later ones get. */
  private readonly missed = new Set<string>();
  /** Of the last good pass. The time is the longest, since a warm pass does only a part of the work. */
  private cost: PassCost = { ms: 0, bytes: 0 };
  private askedAt = Date.now();

  /** See `Scratch`. */
  constructor(private readonly scratchPrefix?: string) {}

  get size(): number {
    return this.waiting.length;
  }

  /** Leaves the processor to a build that somebody waits for. The first `spared` engines read on. */
  suspend(spared: number): void {
    for (const engine of this.waiting.slice(spared)) engine.suspend();
  }

  resume(): void {
    for (const engine of this.waiting) engine.goOn();
  }

  /** A pass from an engine that was waiting, or why there is none. Call `discard` on its engine afterwards. */
  async run(request: WarmRequest, abort?: AbortSignal): Promise<WarmPass | { whyCold: string | undefined }> {
    this.askedAt = Date.now();
    let whyCold = request.obstacle ?? this.obstacle;
    if (whyCold) return { whyCold };
    for (let engine = this.waiting.shift(); engine; engine = this.waiting.shift()) {
      const text = contentOf(engine.file);
      whyCold = engine.faultFor(request, text);
      if (whyCold === undefined && text) {
        this.suspend(0);
        const pass = await this.finish(engine, text, request, abort);
        if (pass instanceof WarmPass) return pass;
        this.discard(engine);
        return { whyCold: pass };
      }
      this.discard(engine);
    }
    return { whyCold };
  }

  /** Gets ready for a request like this one, whose last pass has shown `facts`. */
  prepare(request: WarmRequest, given: PassFacts): void {
    // A pass that has failed has not come to all of its files.
    const earlier = given.isGood ? undefined : this.facts;
    const all = (key: "inputs" | "outputs"): string[] => [...new Set([...(earlier?.[key] ?? []), ...given[key]])];
    const facts = { ...given, inputs: all("inputs"), outputs: all("outputs") };
    this.facts = facts;
    if (given.isGood)
      this.cost = { ms: Math.max(this.cost.ms, given.ms ?? Date.now() - this.askedAt), bytes: given.bytes };
    this.obstacle = request.obstacle ?? given.obstacle ?? earlier?.obstacle ?? obstacleInSettings(request);
    const old = this.waiting.filter((engine) => !engine.faultFor(request, contentOf(engine.file)));
    for (const engine of this.waiting) if (!old.includes(engine)) this.discard(engine);
    this.waiting = [];
    try {
      if (!this.obstacle) this.fill(request, facts, old);
    } catch (error) {
      if (codeOf(error) === undefined) throw error;
      this.obstacle = `no engine could be started: ${messageOf(error)}`;
    }
    for (const engine of old) if (!this.waiting.includes(engine)) this.discard(engine);
  }

  /** Ends an engine in the background. */
  discard(engine: WarmEngine): void {
    for (const file of engine.missed) this.missed.add(file);
    const leaving = engine.discard().finally(() => this.leaving.delete(leaving));
    this.leaving.add(leaving);
  }

  async close(): Promise<void> {
    for (const engine of this.waiting.splice(0)) this.discard(engine);
    await Promise.all(this.leaving);
  }

  private fill(request: WarmRequest, facts: PassFacts, usable: WarmEngine[]): void {
    const { call, mainFile, searched, outputDirectory } = request;
    const isInDistribution = distributionTest(call.cwd, call.env);
    const own = facts.inputs.filter((file) => !isInDistribution(file) && !isFontCache(file) && isFile(file));
    const isNear = (file: string): boolean => [call.cwd, outputDirectory].some((folder) => isInside(folder, file));
    const chapters = own.filter((file) => file.endsWith(".tex") && isNear(file) && !facts.outputs.includes(file));
    const experience = {
      ...facts,
      ownInputs: own,
      missed: [...this.missed],
      watched: [...own.map(path.dirname), ...searched],
      cost: this.cost,
    };
    const all = this.pauses.next(mainFile, chapters);
    const possible = asksFileFacts(request, facts.inputs) ? all.filter(({ file }) => isExpansion(file)) : all;
    // Three of LuaTeX would take more memory than a document may hold.
    const pauses = possible.slice(0, familyOf(request.engineName) === "luatex" ? 2 : 3);
    if (pauses.length === 0)
      this.obstacle = all.length > 0 ? ASKS_FILE_FACTS : "the main file is UTF-16, very large, or names its own format";
    for (const pause of pauses) {
      const reused = usable.find((engine) => !this.waiting.includes(engine) && engine.isBefore(pause));
      reused?.advance(pause, experience);
      const engine = reused ?? new WarmEngine(request, pause, experience, new Scratch(this.scratchPrefix));
      this.obstacle = engine.obstacle;
      if (engine.obstacle) {
        this.discard(engine);
        break;
      }
      this.waiting.push(engine);
    }
  }

  private async finish(
    engine: WarmEngine,
    text: Buffer,
    request: WarmRequest,
    abort?: AbortSignal,
  ): Promise<WarmPass | string> {
    try {
      const pass = new WarmPass(await engine.resume(text, abort), engine, request);
      return pass.doubt ?? pass;
    } catch (error) {
      // Somebody may have cleared the temporary folder.
      return `the waiting engine is lost: ${messageOf(error)}`;
    }
  }
}
