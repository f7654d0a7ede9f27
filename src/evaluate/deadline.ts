// The time limit of one evaluation, on a clock that stands still while a step runs.

interface Alarm {
  /** By the deadline's own clock. */
  at: number;
  ring(): void;
  timer?: NodeJS.Timeout;
}

export class Deadline {
  private readonly alarms = new Set<Alarm>();
  private pausedFor = 0;
  private pausedAt: number | undefined;

  /** Calls `ring` when the clock has run for this long. */
  after(milliseconds: number, ring: () => void): void {
    const alarm = { at: this.now + milliseconds, ring };
    this.alarms.add(alarm);
    if (this.pausedAt === undefined) this.set(alarm);
  }

  pause(): void {
    this.pausedAt ??= Date.now();
    for (const { timer } of this.alarms) clearTimeout(timer);
  }

  resume(): void {
    if (this.pausedAt === undefined) return;
    this.pausedFor += Date.now() - this.pausedAt;
    this.pausedAt = undefined;
    for (const alarm of this.alarms) this.set(alarm);
  }

  cancel(): void {
    this.pause();
    this.alarms.clear();
  }

  private get now(): number {
    return (this.pausedAt ?? Date.now()) - this.pausedFor;
  }

  private set(alarm: Alarm): void {
    alarm.timer = setTimeout(() => this.alarms.delete(alarm) && alarm.ring(), alarm.at - this.now);
  }
}
