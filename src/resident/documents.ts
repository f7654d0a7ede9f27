// The documents that the background process keeps warm.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { WarmEnginePool } from "../engine/warm/pool.ts";
import { WarmEvaluator } from "../evaluate/spawn.ts";
import type { DocumentStatus } from "./messages.ts";
import type { DocumentId, Preparation } from "./preparation.ts";

const MAX_DOCUMENTS = 3;
/** The caller has work of its own after TeX, and latexmk may call again at once. Preparing would slow both. */
const QUIET_MS = 400;

let collect: (() => void) | undefined;

/** Otherwise V8 would let its heap grow for hundreds of builds, and then collect in the middle of one. */
function collectGarbage(): void {
  setFlagsFromString("--expose-gc");
  collect ??= runInNewContext("gc") as () => void;
  collect();
}

export interface WarmDocument {
  source: string;
  pool: WarmEnginePool;
  evaluator: WarmEvaluator;
  outcome: string;
  /** A call is under way. */
  isClaimed: boolean;
  usedAt: number;
  /** What the calls since the last preparation have used, the latest last. */
  due: (() => Preparation)[];
}

export class Documents {
  /** The one that was used last comes last. */
  private readonly all = new Map<string, WarmDocument>();
  private readonly closing = new Set<Promise<void>>();
  private calls = 0;
  private quiet: NodeJS.Timeout | undefined;

  /** `scratchPrefix` starts the path of each engine's folder. */
  constructor(private readonly scratchPrefix: string) {}

  get status(): DocumentStatus[] {
    return [...this.all.values()].map(({ source, outcome, pool, isClaimed, due }) => ({
      source,
      outcome,
      engines: pool.size,
      isPrepared: !isClaimed && due.length === 0,
    }));
  }

  /** A call begins. Gives nothing while another has the document. */
  claim({ key, source }: DocumentId): WarmDocument | undefined {
    const known = this.all.get(key);
    if (known?.isClaimed) return undefined;
    this.calls++;
    clearTimeout(this.quiet);
    const pool = known?.pool ?? new WarmEnginePool(this.scratchPrefix);
    const document = known ?? {
      source,
      pool,
      evaluator: new WarmEvaluator(),
      outcome: "",
      isClaimed: false,
      usedAt: 0,
      due: [],
    };
    this.all.delete(key);
    for (const other of this.all.values()) if (!other.isClaimed) other.pool.suspend(0);
    pool.suspend(1);
    this.all.set(key, Object.assign(document, { isClaimed: true }));
    return document;
  }

  release(document: WarmDocument, outcome: string, preparation: () => Preparation): void {
    Object.assign(document, {
      isClaimed: false,
      usedAt: Date.now(),
      outcome,
      due: [...document.due.slice(-1), preparation],
    });
    const surplus = [...this.all]
      .filter(([, { isClaimed }]) => !isClaimed)
      .slice(0, Math.max(0, this.all.size - MAX_DOCUMENTS));
    for (const [key] of surplus) this.drop(key);
    if (--this.calls === 0) this.quiet = setTimeout(() => this.prepare(), QUIET_MS);
  }

  /** Drops those that nobody has built since `time`. Says whether all are gone. */
  dropIdle(time: number): boolean {
    for (const [key, { isClaimed, usedAt }] of this.all) if (!isClaimed && usedAt < time) this.drop(key);
    return this.all.size === 0 && this.calls === 0;
  }

  async close(): Promise<void> {
    clearTimeout(this.quiet);
    for (const key of this.all.keys()) this.drop(key);
    await Promise.all(this.closing);
  }

  private prepare(): void {
    for (const document of this.all.values()) {
      const { pool, evaluator } = document;
      const due = document.due.splice(0).map((preparation) => preparation());
      // A call that stopped before TeX says nothing new about the engines.
      const pass = due.findLast((one) => one.pass || one.isInterrupted)?.pass;
      if (pass) pool.prepare(pass.request, pass.facts);
      pool.resume();
      const command = due.at(-1)?.evaluator;
      if (command) evaluator.prepare(command);
      else if (due.length > 0) evaluator.close();
    }
    // The folder of the last call may be on a disk that is to be ejected.
    process.chdir("/");
    collectGarbage();
  }

  private drop(key: string): void {
    const { pool, evaluator } = this.all.get(key) as WarmDocument;
    this.all.delete(key);
    evaluator.close();
    const closing = pool.close().finally(() => this.closing.delete(closing));
    this.closing.add(closing);
  }
}
