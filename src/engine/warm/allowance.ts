// Bounds what an engine does while nobody waits for it, since the text that it reads ahead may loop for ever.
import { MiB } from "../../base/limits.ts";

/** What a good pass has taken. */
export interface PassCost {
  ms: number;
  bytes: number;
}

export interface Bounded {
  /** The size of all that it has written and printed. */
  bytes(): number;
  onTimeUp(): void;
  onTooLarge(): void;
}

const FACTOR = 4;
const MARGIN: PassCost = { ms: 5000, bytes: 16 * MiB };
const TICK_MS = 200;

export class Allowance {
  private left = { ms: 0, bytes: 0 };
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly engine: Bounded) {}

  /** The engine has been sent more text. */
  renew({ ms, bytes }: PassCost): void {
    this.left = { ms: FACTOR * ms + MARGIN.ms, bytes: FACTOR * bytes + MARGIN.bytes };
  }

  /** Counts the time from now on. Says whether any is left. */
  start(): boolean {
    if (this.left.ms > 0) this.timer ??= setInterval(() => this.tick(), TICK_MS);
    return this.left.ms > 0;
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private tick(): void {
    this.left.ms -= TICK_MS;
    if (this.engine.bytes() > this.left.bytes) this.engine.onTooLarge();
    else if (this.left.ms <= 0) this.engine.onTimeUp();
  }
}
