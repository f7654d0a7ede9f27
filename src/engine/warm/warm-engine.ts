// One engine that has read the start of a document, and waits for the rest.
import path from "node:path";
import { ancestorsOf, contentOf, isFile, realPathOf, statOf } from "../../base/files.ts";
import { stampOf } from "../../base/fingerprint.ts";
import { namesIn } from "../../base/folders.ts";
import { MiB } from "../../base/limits.ts";
import type { Scratch } from "../../base/scratch.ts";
import type { ExitStatus } from "../../base/signals.ts";
import { Snapshot } from "../../base/snapshot.ts";
import { resultsOf } from "../../tex/aux.ts";
import { isFontCache } from "../../tex/distribution.ts";
import { familyOf } from "../../tex/options.ts";
import { parseRecording, type Recording } from "../../tex/recorder.ts";
import { MAX_TRACE_BYTES } from "../lookup-trace.ts";
import { type StartedRun, startInBackground, untilExit } from "../run.ts";
import { Aliases, absoluteFolders } from "./aliases.ts";
import { Allowance, type PassCost } from "./allowance.ts";
import { AskedPaths } from "./asked-paths.ts";
import { InputPipe } from "./input-pipe.ts";
import { GUARD_REASON, GUARD_STATUS, LUA_GUARD } from "./lua-guard.ts";
import { Mirror } from "./mirror.ts";
import type { Pause } from "./pauses.ts";
import { type PassFacts, UNCHECKABLE, type WarmRequest } from "./request.ts";

const SHOWS_TIME =
  /\\(time|currenttime|thistime|now|DTMnow|DTMcurrenttime|pdfcreationdate|c_sys_minute_int)(?![a-zA-Z])|\bos\.(date|time)\b/;
const TIME_PACKAGE = /\/(prelim2e|scrtime|timestamp|drafthead)\.sty$/;
/** These differ between calls, and mean nothing to TeX. EJSTEX_PARENT is for the programs that it starts. */
const IDLE_VARIABLE = /^(_|OLDPWD|SHLVL|EJSTEX_(PARENT|DEBUG))$/;
/** What latexmk and the tools leave, and TeX never reads. */
const LITTER = /\.(fdb_latexmk|\w*lg)$|\.synctex\(busy\)$/;

/** It also differs when a folder's list of names does. */
function outsideStamp(file: string): string {
  const stats = statOf(file);
  return stats?.isDirectory() ? `${stats.ino} ${stats.ctimeMs}` : stampOf(file);
}

export const alteredReason = (file: string): string => `TeX has made or removed ${path.basename(file)}`;

const commandOf = ({ call }: WarmRequest): string => JSON.stringify([call.engine, call.cwd, call.args]);

const environmentOf = ({ call }: WarmRequest): string =>
  JSON.stringify(
    Object.entries(call.env)
      .filter(([name]) => !IDLE_VARIABLE.test(name))
      .sort(),
  );

/** The most `../` in a row that the document or the call has. */
function climbOf({ texts, call }: WarmRequest): number {
  const all = [
    ...texts,
    ...call.args,
    ...Object.entries(call.env).flatMap(([name, value = ""]) => (/INPUTS|FONTS|TEXMF/.test(name) ? value : [])),
  ];
  const runs = all.flatMap((text) => text.match(/(?<!\.)\.\.(?:\/\.\.)*(?=\/|[:;}]|$)/g) ?? []);
  return runs.reduce((most, run) => Math.max(most, (run.length + 1) / 3), 0);
}

/** A file takes at least this much of a disk. */
const BLOCK_BYTES = 4096;

/** What earlier passes have shown. */
export interface Experience extends Pick<PassFacts, "inputs" | "outputs"> {
  /** Those of `inputs` that did not come with TeX. */
  ownInputs: string[];
  /** What earlier engines have missed in their mirrors. */
  missed: string[];
  /** The folders in which a new file could matter. */
  watched: string[];
  cost: PassCost;
}

export class WarmEngine {
  readonly mirror: Mirror;
  readonly aliases: Aliases;
  readonly paths: AskedPaths;
  readonly stdout: Buffer[] = [];
  /** Why it could not be started. */
  readonly obstacle: string | undefined;
  readonly file: string;
  /** The log, the PDF and the like, as the mirror knows them. */
  readonly results: string[];
  /** The file that it gets through the pipe, as the mirror knows it. */
  readonly pipedFile: string;
  private readonly outputFolder: string;
  private readonly allowance = new Allowance({
    bytes: () => this.bytesWritten(),
    // Stopping it is harmless: it is most likely blocked on its pipe, and a slow one continues with the next build.
    onTimeUp: () => this.suspend(),
    onTooLarge: () => this.end("the waiting engine wrote far more than the last good build"),
  });
  private readonly startedAt = new Date();
  private readonly climb: number;
  private readonly pipe: InputPipe | undefined;
  private readonly run: StartedRun | undefined;
  private whyEnded: string | undefined;
  /** The files that it may read, as they were before it could. */
  private files = new Snapshot();
  /** The stale copies at the last check. */
  private stale: string[] | undefined;
  private readonly unexpected = new Set<string>();
  private readonly listings: Map<string, Set<string>>;

  constructor(
    private readonly request: WarmRequest,
    pause: Pause,
    experience: Experience,
    scratch: Scratch,
  ) {
    const { call, outputDirectory, jobName, mainFile } = request;
    this.file = pause.file;
    this.pipedFile = realPathOf(pause.file);
    this.outputFolder = realPathOf(outputDirectory);
    this.results = resultsOf(this.outputFolder, jobName);
    this.climb = climbOf(request);
    const named = [outputDirectory, ...absoluteFolders(request).map((one) => path.resolve(one))];
    const outputs = experience.outputs.filter((file) => !isFontCache(file) && isFile(file));
    const climbed = ancestorsOf(call.cwd).slice(0, this.climb + 1);
    const folders = [...climbed, ...named, ...[pause.file, ...outputs].map(path.dirname), ...experience.watched];
    this.listings = new Map([...new Set(folders)].map((folder) => [folder, namesIn(folder)]));
    const written = new Set(outputs.map(realPathOf));
    const isJobs = (file: string): boolean => file.startsWith(this.jobFile(".")) && !file.endsWith(".tex");
    const jobFiles = [...(this.listings.get(outputDirectory) ?? [])]
      .filter((name) => name.startsWith(jobName))
      .map((name) => path.join(this.outputFolder, name))
      .filter(isJobs);
    const layout = {
      tops: [...climbed, ...named],
      needed: [mainFile, pause.file, ...outputs, ...experience.missed],
      // A log does not name every file that TeX keeps for its next pass.
      inputs: [...experience.ownInputs, ...jobFiles.filter((file) => (statOf(file)?.size ?? 0) < MiB)],
      results: this.results,
      isRewritten: (file: string) => written.has(file) || isJobs(file),
    };
    this.mirror = new Mirror(layout, scratch);
    this.aliases = new Aliases(request, this.mirror);
    this.paths = new AskedPaths(request, this.mirror, this.aliases);
    this.obstacle = this.mirror.obstacle ?? this.aliases.obstacle;
    if (this.obstacle) return;
    const family = familyOf(request.engineName);
    this.pipe = InputPipe.at(this.mirror.reserve(this.pipedFile), this.mirror.home, family === "xetex");
    if (!this.pipe) this.obstacle = "there are no named pipes here";
    if (!this.pipe) return;
    this.advance(pause, experience);
    const { trace } = this.paths;
    const args = [...trace.options(LUA_GUARD), "-recorder", ...call.args.map((word) => this.aliases.into(word))];
    // TeX may write below this folder by an absolute path.
    const fallback = call.env.TEXMFOUTPUT;
    const env = { ...call.env, TEXMFOUTPUT: fallback && this.mirror.pathOf(path.resolve(call.cwd, fallback)) };
    const cwd = this.mirror.pathOf(call.cwd);
    this.run = startInBackground({ ...call, args, env, cwd, stderr: trace.file }, (bytes) => this.stdout.push(bytes));
    // An engine that cannot start has ended, and the cold run in its place will tell why.
    const note = (exit?: ExitStatus): void =>
      this.end(exit?.status === GUARD_STATUS ? GUARD_REASON : "TeX did not wait");
    this.run.exit.then(note, () => note());
  }

  /** So far, by the original paths. TeX records each file as it opens it. */
  get recording(): Recording {
    const fls = contentOf(this.mirror.pathOf(this.jobFile(".fls")))?.toString("latin1") ?? "";
    return parseRecording(
      Buffer.from(this.aliases.restorePaths(fls), "latin1"),
      this.request.call.cwd,
      this.mirror.keyOf,
    );
  }

  jobFile(extension: string): string {
    return path.join(this.outputFolder, this.request.jobName + extension);
  }

  /** Whether it has read no more than `pause` has. */
  isBefore({ file, head }: Pause): boolean {
    return (
      file === this.file && this.pipe !== undefined && head.subarray(0, this.pipe.sent.length).equals(this.pipe.sent)
    );
  }

  /** Sends it the text up to a later pause. `faultFor` must have found no fault. */
  advance({ head }: Pause, { inputs, ownInputs, missed, cost }: Experience): void {
    this.files = Snapshot.of(
      [this.request.call.engine, ...[...inputs, ...missed].map(this.mirror.keyOf)],
      outsideStamp,
    );
    this.suspend();
    this.mirror.include(missed, ownInputs);
    this.updateMirror();
    this.pipe?.sendUpTo(head);
    this.allowance.renew(cost);
    this.goOn();
  }

  /** Continues its process, unless its allowance is used up. */
  goOn(): void {
    if (this.whyEnded === undefined && this.allowance.start()) this.run?.signal("SIGCONT");
  }

  /** Stops its process, to free the processor for a build that is under way. */
  suspend(): void {
    this.allowance.stop();
    this.run?.signal("SIGSTOP");
  }

  /** Why it is not where a cold run of `request` would be by now. `text` is what its piped file holds. */
  faultFor(request: WarmRequest, text: Buffer | undefined): string | undefined {
    // It must not ask for a file between this check and the mirror's update.
    this.suspend();
    const mine = this.request;
    const name = path.basename(this.file).replace(/\.etx$/, ".tex");
    if (!text || !this.isBefore({ file: this.file, head: text }))
      return this.file === mine.mainFile && !this.pipe?.sent.includes("\\begin{document}")
        ? "the preamble has changed"
        : `${name} has changed further up`;
    if (commandOf(mine) !== commandOf(request)) return "the engine or its arguments have changed";
    if (environmentOf(mine) !== environmentOf(request))
      return "the environment has changed, or other inputs are templates";
    const lack = this.lack;
    if (lack ?? this.whyEnded) return lack ?? this.whyEnded;
    if (this.pipe?.isUsedUp) return "TeX did not wait";
    if (climbOf(request) > this.climb) return "the document names a folder further up";
    const recording = this.recording;
    this.paths.trace.update();
    if (recording.inputs.length === 0 || !this.paths.trace.isUnderstood)
      return this.stdout.length > 0 ? UNCHECKABLE : "the engine had only just started";
    return this.faultOfClock(request, recording) ?? this.faultOfFiles(recording);
  }

  /** The files that it has asked for, and that the next engine should know of from its start. */
  get missed(): string[] {
    return [...this.mirror.missed, ...this.unexpected];
  }

  /** Why TeX may have missed a file that a cold run would find. */
  get lack(): string | undefined {
    const [missed] = this.mirror.missed;
    return missed === undefined ? this.mirror.obstacle : `the waiting engine had no copy of ${path.basename(missed)}`;
  }

  /** Sends the rest of the text and lets TeX finish. The allowance no longer applies, since the caller can abort. */
  resume(text: Buffer, abort?: AbortSignal): Promise<ExitStatus> {
    const run = this.run as StartedRun;
    this.updateMirror();
    this.pipe?.finish(text);
    run.signal("SIGCONT");
    return untilExit(run, abort);
  }

  async discard(): Promise<void> {
    this.end("it was discarded");
    await this.run?.exit.catch(() => {});
    this.pipe?.close();
    this.mirror.remove();
  }

  private end(reason: string): void {
    this.whyEnded ??= reason;
    this.allowance.stop();
    this.run?.signal("SIGKILL");
  }

  private bytesWritten(): number {
    const { written, other } = this.mirror.changes;
    // A new folder may hold anything, and such a pass would not be believed anyway.
    if (other !== undefined) this.end(alteredReason(other));
    const { trace } = this.paths;
    // The report is read ahead too, so that a build has only its end left to read.
    trace.update();
    if (trace.size > MAX_TRACE_BYTES) return Infinity;
    const files = written.map((file) => BLOCK_BYTES + (statOf(this.mirror.pathOf(file))?.size ?? 0));
    const printed = [...this.stdout, trace.stderr].map(({ length }) => length);
    return [...files, ...printed].reduce((sum, bytes) => sum + bytes, 0);
  }

  /** TeX looks at the clock once, as it starts. */
  private faultOfClock({ texts }: WarmRequest, { inputs }: Recording): string | undefined {
    const now = new Date();
    // The call may have another time zone than this process, and every zone's midnight falls on a quarter hour.
    const isSameDay =
      this.request.call.env.TZ === process.env.TZ
        ? now.toDateString() === this.startedAt.toDateString()
        : Math.floor(+now / 900_000) === Math.floor(+this.startedAt / 900_000);
    if (!isSameDay) return "the date has changed";
    if (Math.floor(+now / 60_000) === Math.floor(+this.startedAt / 60_000)) return undefined;
    const showsTime = texts.some((text) => SHOWS_TIME.test(text)) || inputs.some((file) => TIME_PACKAGE.test(file));
    return showsTime ? "the document shows the time" : undefined;
  }

  private faultOfFiles({ inputs, outputs, rewritten }: Recording): string | undefined {
    const { mirror, paths } = this;
    const used = [...paths.inside.used, ...paths.outside.used].map(mirror.keyOf);
    const written = new Set([...outputs, ...paths.inside.written]);
    const isOld = (file: string): boolean =>
      file !== this.pipedFile && !isFontCache(file) && (!written.has(file) || rewritten.includes(file));
    const read = new Set([...inputs, ...used].filter(isOld));
    // Lua may have read a file before it was written.
    const found = new Set([...paths.inside.found].map(mirror.keyOf));
    // A stale copy can be replaced until it is read, and does not matter once TeX has begun to write it anew.
    const isSpoilt = (file: string): boolean =>
      read.has(file) || found.has(file) || (!written.has(file) && (!mirror.isUntouched(file) || mirror.wasRead(file)));
    const others = [this.request.call.engine, ...[...read].filter((file) => !mirror.hasCopyOf(file))];
    this.stale = mirror.stale;
    const changed =
      this.stale.find(isSpoilt) ??
      others.find((file) => {
        const stats = statOf(file);
        // A package may test for /dev/null, whose date means nothing.
        if (stats?.isCharacterDevice()) return false;
        this.files.add(file, +this.startedAt);
        return !stats || this.files.hasChanged(file);
      });
    if (changed !== undefined) return `${path.basename(changed)} has changed`;
    const unexpected = paths.unexpected((file) => !this.files.hasChanged(mirror.keyOf(file)));
    for (const file of unexpected) this.unexpected.add(file);
    if (unexpected[0] !== undefined)
      return `${path.basename(unexpected[0])} is ${statOf(unexpected[0]) ? "new" : "gone"}`;
    for (const [folder, before] of this.listings) {
      const added = [...namesIn(folder)].find(
        (name) =>
          !before.has(name) && !LITTER.test(name) && !this.results.includes(mirror.keyOf(path.join(folder, name))),
      );
      if (added !== undefined) return `${added} is new`;
    }
    return undefined;
  }

  /** Brings the files that it has not come to yet up to date. It is left stopped. */
  private updateMirror(): void {
    this.suspend();
    const { inputs, outputs } = this.recording;
    this.mirror.update(new Set([...inputs, ...outputs]), this.stale);
    this.stale = undefined;
  }
}
