// Carries as many edits into the sources as can be shown to be right. It writes nothing.
import type { Syntax } from "../../../template/syntax.ts";
import type { Expand, Expanded } from "../expanded.ts";
import type { ConflictReason } from "../reasons.ts";
import type { Change, Contribution, EditedFile, MovedText, Patch, SourceRange } from "./change.ts";
import { MergeCheck } from "./check.ts";
import { DocumentCode } from "./code.ts";
import { refuseFileNames } from "./file-names.ts";
import { grouped } from "./grouped.ts";
import { Placement } from "./placement.ts";
import { holdBackRelated } from "./related.ts";
import { type Excerpt, rewritten, type SourcePatch } from "./rewrite.ts";
import { Strings } from "./strings.ts";
import { changesIn } from "./three-way.ts";
import { refuseRetyped } from "./typed-values.ts";

export interface MergeRequest {
  files: EditedFile[];
  /** What the co-authors have done to whole files. Some of it may get a conflict. */
  others: Contribution[];
  /** The paths that lead to a file in the copy, and to none in the project. */
  copyNames: string[];
  before: Expanded;
  expand: Expand;
  syntax: Syntax;
  /** Why a source may not get this text, if there is a reason. */
  objection(file: string, text: string): ConflictReason | undefined;
}

export interface Merge {
  changes: Change[];
  /** The new texts, by the sources' paths. A renamed source still has its old path. */
  sources: Map<string, string>;
}

/** After this many expansions that went wrong, the search for the very edits at fault ends. */
const MAX_CHECKS = 6;

const patchOf = ({ patch }: Change): Patch => patch as Patch;

/** Whether the change's patch goes along with a moved text. A string may be defined outside the text that prints it. */
function travels(change: Change): boolean {
  const [range, { file, start, end }] = [change.within?.inSource, patchOf(change)];
  return range?.file === file && range.start <= start && end <= range.end;
}

/** In order. The rounds of a loop share one patch, and so do the edits of one string. */
function patchesOf(changes: Change[], before: Expanded): SourcePatch[] {
  const excerptOf = ({ inSource, inner }: MovedText): Excerpt => {
    const { file, start, end } = inSource as SourceRange;
    const own = inner.filter((change) => change.isOpen && travels(change));
    return { target: before.targetOf(file), range: [start, end], patches: patchesOf(own, before) };
  };
  const patches = changes.map((change): SourcePatch => {
    const patch = patchOf(change);
    const pastes = change.pastesIn(patch.text).map(({ moved, ...place }) => ({ ...place, excerpt: excerptOf(moved) }));
    return { ...patch, pastes };
  });
  patches.sort((a, b) => a.start - b.start || a.end - b.end);
  const isRepeat = (patch: Patch, other: Patch | undefined): boolean =>
    patch.start === other?.start && patch.end === other.end && patch.text === other.text;
  return patches.filter((patch, index) => !isRepeat(patch, patches[index - 1]));
}

/** The new sources. Where one cannot be written, the changes at fault are rejected, and nothing is given. */
function sourcesWith(changes: Change[], request: MergeRequest): Map<string, string> | undefined {
  const sources = new Map<string, string>();
  let isWhole = true;
  const staying = changes.filter((change) => !travels(change));
  for (const [file, own] of grouped(staying, (change) => patchOf(change).file)) {
    const target = request.before.targetOf(file);
    const attempt = (some: Change[]): { text?: string; reason?: ConflictReason } => {
      const text = rewritten(target, patchesOf(some, request.before), request.syntax);
      return { text, reason: text === undefined ? "code" : request.objection(file, text) };
    };
    const rejectFaults = (some: Change[], reason: ConflictReason): void => {
      const halves = some.length > 1 ? [some.slice(0, some.length >> 1), some.slice(some.length >> 1)] : [];
      const failing = halves.map((half) => ({ half, ...attempt(half) })).filter((one) => one.reason);
      for (const one of failing) rejectFaults(one.half, one.reason as ConflictReason);
      if (failing.length === 0) for (const change of some) change.reject(reason);
    };
    const { text = "", reason } = attempt(own);
    if (reason) rejectFaults(own, reason);
    else if (text !== target.text) sources.set(file, text);
    isWhole &&= !reason;
  }
  return isWhole ? sources : undefined;
}

export async function merge(request: MergeRequest): Promise<Merge> {
  const { files, before, expand } = request;
  const texts = new Set([...[...before.texts.values()].flat(), ...files.map(({ ours }) => ours)]);
  const changes = changesIn(files, texts);
  const byText = grouped(changes, ({ file }) => file.theirs);
  for (const file of files) refuseFileNames(file, byText.get(file.theirs) ?? [], request.copyNames);
  // A new file that holds moved text is made by its change.
  const made = new Set(changes.map(({ newName }) => newName));
  const others = request.others.filter(({ newName }) => newName === undefined || !made.has(newName));
  const placement = new Placement(texts, (file) => before.targetOf(file), new Strings(new DocumentCode(before)));
  const check = new MergeCheck(before, expand, files);
  // Each turn that does not end the loop leaves fewer changes open.
  for (let checks = 0; ; ) {
    const open = changes.filter(({ isOpen }) => isOpen);
    placement.place(open);
    refuseRetyped(changes.filter(({ isSettled }) => !isSettled));
    if (holdBackRelated([...changes, ...others]) || open.some(({ isOpen }) => !isOpen)) continue;
    const sources = sourcesWith(open, request);
    if (!sources) continue;
    const faults = open.length > 0 ? await check.faultsOf(sources, open, ++checks >= MAX_CHECKS) : [];
    if (faults.length === 0) return { changes, sources };
    for (const change of faults) change.reject(change.patch?.isInCode ? "computed" : "check");
  }
}
