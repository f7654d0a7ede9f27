// What code says after its first question to `layout` may come from a wrong answer, so it waits for TeX's verdict.
import type { Reporter } from "../base/report.ts";
import { CONSOLE_MARK } from "../runtime/questions.ts";

/** For one expansion. */
export class HeldMessages {
  readonly reporter: Reporter;
  private held: (() => void)[] | undefined = [];
  private isPastMark = false;

  /** With `isRepeat`, an earlier expansion has shown the console's output up to the first question. */
  constructor(given: Reporter, hasAsked: () => boolean, isRepeat: boolean) {
    const later = (say: () => void): unknown => (this.held ? this.held.push(say) : say());
    this.reporter = {
      ...given,
      warn: (warning) => (hasAsked() ? later(() => given.warn(warning)) : given.warn(warning)),
      console: (bytes, isOneOff) => {
        if (isOneOff) return given.console(bytes);
        if (this.isPastMark) return void later(() => given.console(bytes));
        const at = Buffer.from(bytes).indexOf(CONSOLE_MARK);
        if (!isRepeat) given.console(at < 0 ? bytes : bytes.subarray(0, at));
        this.isPastMark = at >= 0;
        if (at >= 0) this.reporter.console(bytes.subarray(at + Buffer.byteLength(CONSOLE_MARK)));
      },
    };
  }

  release(): void {
    for (const say of this.held ?? []) say();
    this.held = undefined;
  }
}
