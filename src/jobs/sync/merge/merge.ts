// Carries as many edits into the sources as can be shown to be right. It writes nothing.
import type { Syntax } from "../../../template/syntax.ts";
import type { Expand, Expanded } from "../expanded.ts";
import type { ConflictReason } from "../reasons.ts";
import type { Change, Deed, EditedFile, Patch } from "./change.ts";
import { MergeCheck } from "./check.ts";
import { refuseFileNames } from "./file-names.ts";
import { Placement } from "./placement.ts";
import { holdBackRelated } from "./related.ts";
import { rewritten } from "./rewrite.ts";
import { changesIn } from "./three-way.ts";

export interface MergeRequest {
  files: EditedFile[];
  /** What the co-authors have done to whole files. Some of it may get a conflict. */
  others: Deed[];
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
  /** The new texts, by the sources' paths. */
  sources: Map<string, string>;
}

/** After this many expansions that went wrong, the search for the very edits at fault ends. */
const MAX_CHECKS = 6;

/** Rounds of a loop share one patch. */
function patchesOf(changes: Change[]): Patch[] {
  const patches = changes.map(({ patch }) => patch as Patch).sort((a, b) => a.start - b.start || a.end - b.end);
  const isRepeat = (patch: Patch, other: Patch | undefined): boolean =>
    patch.start === other?.start && patch.end === other.end && patch.text === other.text;
  return patches.filter((patch, index) => !isRepeat(patch, patches[index - 1]));
}

/** The new sources. Where one cannot be written, the changes at fault are rejected, and nothing is given. */
function sourcesWith(changes: Change[], request: MergeRequest): Map<string, string> | undefined {
  const sources = new Map<string, string>();
  let isWhole = true;
  for (const file of new Set(changes.map(({ patch }) => (patch as Patch).file))) {
    const target = request.before.targetOf(file);
    const attempt = (some: Change[]): { text?: string; reason?: ConflictReason } => {
      const text = rewritten(target, patchesOf(some), request.syntax);
      return { text, reason: text === undefined ? "code" : request.objection(file, text) };
    };
    const rejectFaults = (some: Change[], reason: ConflictReason): void => {
      const halves = some.length > 1 ? [some.slice(0, some.length >> 1), some.slice(some.length >> 1)] : [];
      const failing = halves.map((half) => ({ half, ...attempt(half) })).filter((one) => one.reason);
      for (const one of failing) rejectFaults(one.half, one.reason as ConflictReason);
      if (failing.length === 0) for (const change of some) change.reject(reason);
    };
    const own = changes.filter(({ patch }) => patch?.file === file);
    const { text = "", reason } = attempt(own);
    if (reason) rejectFaults(own, reason);
    else if (text !== target.text) sources.set(file, text);
    isWhole &&= !reason;
  }
  return isWhole ? sources : undefined;
}

export async function merge(request: MergeRequest): Promise<Merge> {
  const { files, others, before, expand } = request;
  const changes = files.flatMap((file) => {
    const own = changesIn(file);
    refuseFileNames(file, own, request.copyNames);
    return own;
  });
  const placement = new Placement(
    new Set([...[...before.texts.values()].flat(), ...files.map(({ ours }) => ours)]),
    (file) => before.targetOf(file),
  );
  const check = new MergeCheck(before, expand);
  // Each turn that does not end the loop leaves fewer changes open.
  for (let checks = 0; ; ) {
    const open = changes.filter(({ isOpen }) => isOpen);
    placement.place(open);
    if (holdBackRelated([...changes, ...others]) || open.some(({ isOpen }) => !isOpen)) continue;
    const sources = sourcesWith(open, request);
    if (!sources) continue;
    const faults = open.length > 0 ? await check.faultsOf(sources, open, ++checks >= MAX_CHECKS) : [];
    if (faults.length === 0) return { changes, sources };
    for (const change of faults) change.reject("check");
  }
}
