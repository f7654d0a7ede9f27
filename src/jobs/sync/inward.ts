// The first half of a sync: from the shared folder into the sources.
import fs from "node:fs";
import path from "node:path";
import { decode, encodeLike, findMisfit } from "../../base/encoding.ts";
import { isInside, readBytes, realPathOf, relativeName, statOf } from "../../base/files.ts";
import { sha256 } from "../../base/fingerprint.ts";
import { syntaxIn } from "../../document/settings.ts";
import type { ExportJob } from "../export/export.ts";
import type { Base } from "./base.ts";
import { type Conflict, ConflictLocator } from "./conflicts.ts";
import { type Expanded, expandAsBuilt, expandSources } from "./expanded.ts";
import { deletion, incoming, lacksTemplate, ownPlaceOf, type SyncContext, type WholeFile } from "./incoming.ts";
import { isTeXSource } from "./kinds.ts";
import type { EditedFile } from "./merge/change.ts";
import { applied } from "./merge/edits.ts";
import { merge } from "./merge/merge.ts";
import type { Project } from "./places.ts";
import type { SharedState, TheirFile } from "./survey.ts";
import { changedMeanwhile, type Step, type Write } from "./transaction.ts";

export interface SourceWrite extends Write {
  /** As the document names it: `file` is past any links. */
  source: string;
  old: Buffer | undefined;
}

/** What becomes of one changed file. */
export interface Outcome {
  file: TheirFile;
  source: string | undefined;
  writes: SourceWrite[];
  conflicts: Conflict[];
  /** With conflicts: the base with only those edits that have been carried over. */
  partial?: Buffer;
}

/** Puts the new TeX files where the check of the merge finds them. Gives that folder, if there are any. */
function stageNewFiles(files: WholeFile[], { plan, options }: ExportJob): string | undefined {
  const folder = options.scratch.path("new");
  fs.rmSync(folder, { recursive: true, force: true });
  for (const { source = "", content, newName, conflict } of files) {
    if (!content || !newName || conflict || !isTeXSource(source) || !isInside(plan.cwd, source)) continue;
    const file = path.join(folder, path.relative(plan.cwd, source));
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, content);
  }
  return statOf(folder) && folder;
}

/** The source with a new text, in its own encoding. One of pure ASCII takes the co-author's. */
function withText(source: string, text: string, theirs: TheirFile[], before: Expanded): SourceWrite | undefined {
  const old = readBytes(source);
  const own = decode(old);
  if (own.text !== before.targetOf(source).text) throw changedMeanwhile(source);
  const isOpen = !own.hasByteOrderMark && !/[^\0-\x7f]/.test(own.text);
  const isLegacy = isOpen && theirs.some(({ bytes }) => decode(bytes).encoding === "windows-1252");
  const encoding = isLegacy ? "windows-1252" : own.encoding;
  if (findMisfit(text, encoding) >= 0) return undefined;
  const content = encodeLike(text, { ...own, encoding });
  return { source, file: realPathOf(source), old, content, replaces: sha256(old) };
}

/** Writes nothing. */
export async function planInward(state: SharedState, job: ExportJob, base: Base, project: Project): Promise<Outcome[]> {
  if (state.changed.length === 0) return [];
  const { cwd, env, lookup, workDirectory } = job.plan;
  const syntax = syntaxIn(env);
  const fixed = { base, project, cwd, syntax, assets: path.join(workDirectory, "assets") };
  const isComplete = (before: Expanded): boolean =>
    !state.changed.some((file) => lacksTemplate(file, { ...fixed, before }));
  const before = await expandAsBuilt(job, isComplete);
  // The next evaluator starts on another core meanwhile: here that of the check, and below that of the export.
  job.evaluator?.prepare();
  const around: SyncContext = { ...fixed, before };
  const all = new Map(state.changed.map((file) => [file, incoming(file, around)]));
  const edited = [...all.values()].filter((one): one is EditedFile => "ours" in one);
  const whole = [...all.values()].filter((one): one is WholeFile => !("ours" in one));
  const writeFor = (source: string, text: string): SourceWrite | undefined => {
    const theirs = state.changed.filter((file) => all.get(file)?.source === source);
    return withText(source, text, theirs, before);
  };
  const places = [
    ...[...base.files].flatMap(([name, { isProduct }]) => (isProduct ? [] : name)),
    ...whole.flatMap(({ newName, source }) => (newName && source !== ownPlaceOf(newName, around) ? newName : [])),
  ].map((name) => path.posix.relative(base.home, name));
  const { changes, sources } = await merge({
    copyNames: places.filter((place) => !statOf(path.resolve(cwd, place)) && !lookup.find(place, false)),
    files: edited,
    others: [...whole, ...state.deleted.flatMap((name) => deletion(name, around))],
    before,
    syntax,
    expand: (texts) => expandSources(job, texts, stageNewFiles(whole, job)),
    objection: (file, text) =>
      project.objectionTo(file, before.targetOf(file).syntax !== undefined) ??
      (writeFor(file, text) ? undefined : "encoding"),
  });
  job.evaluator?.prepare();
  const writes = new Map([...sources].map(([source, text]) => [source, writeFor(source, text) as SourceWrite]));

  const locator = new ConflictLocator(before, sources);
  return [...all].map(([file, one]): Outcome => {
    const { source } = one;
    if (!("ours" in one)) {
      const { name, conflict: reason, content, replaces } = one;
      if (reason) return { file, source, writes: [], conflicts: [{ name, reason, source, isNew: !file.entry }] };
      if (!content || source === undefined) return { file, source, writes: [], conflicts: [] };
      const old = replaces === undefined ? undefined : readBytes(source);
      return { file, source, writes: [{ source, file: realPathOf(source), content, replaces, old }], conflicts: [] };
    }
    const own = changes.filter((change) => change.file === one);
    const patched = new Set(own.flatMap(({ isOpen, patch }) => (isOpen && patch ? patch.file : [])));
    const carried = own.flatMap(({ conflict, edit }) => (conflict ? [] : edit));
    return {
      file,
      source,
      writes: [...patched].flatMap((name) => writes.get(name) ?? []),
      conflicts: locator.conflictsOf(own.filter(({ conflict }) => conflict)),
      partial: Buffer.from(applied(one.base.text, carried)),
    };
  });
}

/** The base takes over what is carried over or given up, so that no edit is made twice. */
export function stepsFor(outcomes: Outcome[], discards: boolean, cwd: string): Step[] {
  return outcomes.flatMap(({ file: { name, bytes, entry }, source, writes, conflicts, partial }) => {
    const content = conflicts.length === 0 || discards ? bytes : partial;
    if (!content) return [];
    const next = { ...(entry ?? { origin: relativeName(cwd, source as string) }), hash: sha256(content) };
    return { name, entry: next, content, writes };
  });
}
