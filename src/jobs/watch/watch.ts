// Builds a document whenever something that it rests on has changed.
import { statOf } from "../../base/files.ts";
import { jobFile, type Plan } from "../../document/plan.ts";
import type { StepNews } from "../../runtime/context.ts";
import { FolderWatcher } from "./folder-watcher.ts";
import { type Attempt, Rebuilder } from "./rebuilder.ts";
import { WatchedFiles } from "./watched-files.ts";

export interface WatchOptions {
  vars: Record<string, string>;
  /** Ends the watch and every process of it. */
  stop: AbortSignal;
  onBuild(attempt: Attempt, seconds: number): void;
}

/** A build that a save has overtaken may still finish within this long. One that hangs is ended by it. */
const GRACE_MS = 500;
/** A file that is gone or empty is most likely in the middle of being saved. */
const MID_SAVE_MS = 150;

export async function watchDocument(plan: Plan, { vars, stop, onBuild }: WatchOptions): Promise<void> {
  const builder = new Rebuilder(plan, vars);
  const inputs = new WatchedFiles(plan);
  const watcher = new FolderWatcher();
  const results = [".pdf", ".log", ".synctex.gz"].map((extension) => jobFile(plan, extension));
  let current: AbortController | undefined;
  stop.addEventListener("abort", () => {
    current?.abort();
    watcher.close();
  });

  /** Gives whether another build must follow at once. */
  async function buildOnce(): Promise<boolean> {
    const startedAt = performance.now();
    const overtaken = new AbortController();
    current = overtaken;
    inputs.begin();
    let lastSaves = "";
    // A step may take hours, so a save waits for its end.
    let isInStep = false;
    const onStep = (news: StepNews): void => {
      isInStep = "notice" in news;
      if ("results" in news) inputs.acceptAsTheyAre(news.results.map(([file]) => file));
    };
    const guard = setInterval(() => {
      const saves = isInStep ? "" : inputs.savedMeanwhile(builder.ownFiles);
      if (saves !== "" && saves === lastSaves) overtaken.abort();
      lastSaves = saves;
    }, GRACE_MS);
    const attempt = await builder
      .build(overtaken.signal, { onExpanded: (files) => inputs.add(files), onStep })
      .finally(() => clearInterval(guard));
    if (stop.aborted) return false;
    const seconds = (performance.now() - startedAt) / 1000;
    const isGood = attempt.errors.length === 0;
    const written = new Set([...results, ...attempt.written, ...(isGood ? [] : builder.ownFiles)]);
    const { isOutdated, warnings } = inputs.end(attempt.read, written, attempt.lookups, isGood);
    const isSuperseded = isOutdated || overtaken.signal.aborted;
    watcher.watch(inputs.folders);
    // An error in a text that has changed since may be gone, or come from half a save.
    if (isGood || !isSuperseded) onBuild({ ...attempt, warnings: [...attempt.warnings, ...warnings] }, seconds);
    builder.prepare();
    return isSuperseded;
  }

  async function nextChange(): Promise<void> {
    for (; !stop.aborted; await watcher.next()) {
      const changed = inputs.changed();
      if (changed.length === 0) continue;
      const isMidSave = (): boolean => changed.some((file) => !statOf(file)?.size);
      const deadline = performance.now() + MID_SAVE_MS;
      while (isMidSave() && performance.now() < deadline) await watcher.next(deadline - performance.now());
      return;
    }
  }

  try {
    while (!stop.aborted) if (!(await buildOnce())) await nextChange();
  } finally {
    watcher.close();
    await builder.close();
  }
}
