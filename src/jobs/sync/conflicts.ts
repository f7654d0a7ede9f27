// Words a conflict: the co-author's text, the source line, and what to do.
import path from "node:path";
import type { Problem } from "../../base/error.ts";
import { showPath } from "../../base/files.ts";
import { spansBetween } from "../../base/span-map.ts";
import { LineIndex } from "../../template/line-index.ts";
import type { Expanded } from "./expanded.ts";
import type { Change } from "./merge/change.ts";
import { type Edit, editsBetween } from "./merge/edits.ts";
import { Prose, withLineFeeds } from "./merge/prose.ts";
import { type ConflictReason, REASONS } from "./reasons.ts";

export interface Conflict {
  /** The file in the shared folder. */
  name: string;
  reason: ConflictReason;
  source?: string;
  isNew?: boolean;
  /** For an edit within the file, and `others` like it. `line` and `contexts` are of the co-author's text. */
  edit?: { removed: string; added: string; others: number; line: number; contexts: string[] } & SourceLine;
}

interface SourceLine {
  sourceLine: number;
  excerpt: string;
}

type SourcePlace = SourceLine & { source: string };

/** The words around a stretch, within its lines. */
function contextOf({ text }: Prose, start: number, end: number): string {
  const lead = text.slice(Math.max(0, start - 40), start).replace(/^.*\n/s, "");
  const trail = text[end - 1] === "\n" && end > start ? "" : text.slice(end, end + 40).replace(/\n.*/s, "");
  return `${lead.length === 40 ? "…" : ""}${lead}${text.slice(start, end)}${trail}${trail.length === 40 ? "…" : ""}`.trim();
}

/** Finds the lines of edits that are in conflict. Those of a source are as they will be after the merge. */
export class ConflictLocator {
  private readonly merged = new Map<string, { lines: LineIndex; edits: Edit[] }>();

  /** `sources` has the new texts. */
  constructor(
    private readonly before: Expanded,
    private readonly sources: Map<string, string>,
  ) {}

  /** For the changes of one file. Those that have one reason and one line of the source make one conflict. */
  conflictsOf(changes: Change[]): Conflict[] {
    const groups = new Map<string, { place: SourcePlace; changes: Change[] }>();
    for (const change of changes) {
      const place = this.placeOf(change);
      const key = `${change.conflict}:${place.sourceLine}:${place.source}`;
      if (!groups.get(key)?.changes.push(change)) groups.set(key, { place, changes: [change] });
    }
    const lines = new LineIndex(changes[0]?.file.theirs.text ?? "");
    return [...groups.values()].map(({ place: { source, ...place }, changes: group }) => {
      const { file, edit, removed, added, conflict } = group[0] as Change;
      const stretches = new Map<number, [start: number, end: number]>();
      for (const { at, text } of group.map((one) => one.edit))
        stretches.set(lines.lineOf(at), [stretches.get(lines.lineOf(at))?.[0] ?? at, at + text.length]);
      const contexts = [...stretches.values()].map(([start, end]) => contextOf(file.theirs, start, end));
      const own = { removed, added, others: group.length - 1, line: lines.lineOf(edit.at), contexts };
      return { name: file.name, reason: conflict as ConflictReason, source, edit: { ...own, ...place } };
    });
  }

  private placeOf({ file, inOurs }: Change): SourcePlace {
    const { spans } = file.ours;
    const covered = spansBetween(spans, inOurs.start, Math.max(inOurs.end, inOurs.start + 1));
    const span = covered.find(({ isCopied }) => !isCopied) ?? covered[0] ?? spans.at(-1);
    const offset = span ? span.from + (span.isCopied ? Math.max(0, inOurs.start - span.start) : 0) : 0;
    return this.mergedPlace(span?.file ?? file.source, offset);
  }

  private mergedPlace(file: string, offset: number): SourcePlace {
    const { text } = this.before.targetOf(file);
    let merged = this.merged.get(file);
    if (!merged) {
      const now = withLineFeeds(this.sources.get(file) ?? text);
      merged = { lines: new LineIndex(now), edits: editsBetween(new Prose(withLineFeeds(text)), new Prose(now)) };
      this.merged.set(file, merged);
    }
    const { lines, edits } = merged;
    const at = withLineFeeds(text.slice(0, offset)).length;
    const last = edits.findLast(({ end }) => end <= at);
    const line = lines.lineOf(last ? last.at + last.text.length + at - last.end : at);
    const sourceLine = Math.max(1, Math.min(lines.count, line));
    return { source: file, sourceLine, excerpt: lines.textOf(sourceLine) };
  }
}

function quoted(text: string): string {
  const words = text.trim().replace(/\s+/g, " ");
  if (words === "") return "white space";
  return `"${words.length > 70 ? `${words.slice(0, 45)} … ${words.slice(-20)}` : words}"`;
}

function deedOf({ edit, isNew, reason }: Conflict): string {
  if (!edit) return reason === "link" ? "cannot be synced" : isNew ? "is new" : "was changed";
  const { removed, added } = edit;
  if (removed.trim() === "" && added !== "") return `adds ${quoted(added)}`;
  return added.trim() === "" ? `deletes ${quoted(removed)}` : `changes ${quoted(removed)} to ${quoted(added)}`;
}

/** `top` is the shared folder. */
export function problemOf(conflict: Conflict, top: string): Problem {
  const { name, reason, source, edit } = conflict;
  const [why, remedy] = REASONS[reason];
  const place = showPath(path.join(top, name)) + (edit ? `:${edit.line}` : "");
  const canDiscard = reason !== "link" && reason !== "busy";
  const more = edit?.others ? ` (and makes ${edit.others} more ${edit.others === 1 ? "edit" : "edits"})` : "";
  const theirs = (edit?.contexts ?? []).map((context) => context && `\ntheirs: ${context}`).join("");
  return {
    message: `conflict: ${place} ${deedOf(conflict)}${more}, but ${why}${theirs}`,
    file: source,
    line: edit?.sourceLine,
    excerpt: edit?.excerpt,
    hint: `${remedy}, and sync again.${canDiscard ? " Or give their edit up with --discard." : ""}`,
  };
}
