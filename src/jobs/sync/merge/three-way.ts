// Moves the co-authors' edits from the text of the last sync onto what the sources give now.
import { firstIndex, type MappedText, type Span, spansBetween } from "../../../base/span-map.ts";
import { STYLES, withoutChecks } from "../../../runtime/forms/plain.ts";
import type { ConflictReason } from "../reasons.ts";
import { Change, type EditedFile, MovedText } from "./change.ts";
import { applied, type Edit } from "./edits.ts";
import { grouped } from "./grouped.ts";
import {
  FORM_OR_WORD,
  haveSameWords,
  isBlank,
  offsetsIn,
  Prose,
  phrasesOf,
  type Range,
  termsOf,
  WORD,
  withLineFeeds,
  wordsOf,
} from "./prose.ts";
import { type Move, type Passage, type Region, Revision, type UnitEdit } from "./revision.ts";

const overlaps = ({ start, end }: Edit, [from, to]: Range): boolean => start < to && from < end;
const hasMoves = ({ cuts, pastes }: UnitEdit): boolean => cuts.length + pastes.length > 0;

/** The author's edits in a region that touch the stretch. */
function near({ edits }: Region, start: number, end: number): UnitEdit[] {
  return edits.slice(
    firstIndex(edits, (one) => one.end >= start),
    firstIndex(edits, (one) => one.start > end),
  );
}

/** Where an offset of the base lies now. `passesInsertion` decides about text that the author has put right there. */
function offsetNow({ edits, from, to }: Region, offset: number, passesInsertion: boolean): number {
  const next = firstIndex(edits, ({ start, end }) => end > offset || (start === offset && !passesInsertion));
  const [last, around] = [edits[next - 1], edits[next]];
  if (around && around.start < offset) return around.at;
  return last ? last.at + last.text.length + offset - last.end : offset + to[0] - from[0];
}

/** What the author, the data and the code have done to one file since the last sync. */
class OwnSide {
  private readonly base: Prose;
  private readonly ours: Prose;
  private readonly mapped: MappedText;
  private readonly revision: Revision;
  private readonly offsetOf: (offset: number) => number;

  constructor({ name, base, ours }: EditedFile) {
    [this.base, this.ours, this.mapped] = [base, new Prose(withLineFeeds(ours.text)), ours];
    this.offsetOf = offsetsIn(ours.text);
    this.revision = new Revision([{ name, old: base, now: this.ours }], FORM_OR_WORD, (edits) =>
      edits.every((edit) => edit.isSpacing || this.isComputed(edit)),
    );
  }

  /** Whether an edit changes only what code prints. */
  readonly isComputed = ({ at, text }: Edit): boolean => {
    const { spans, text: ours } = this.mapped;
    const [start, end] = [this.offsetOf(at), this.offsetOf(at + text.length)];
    if (text !== "") {
      const covered = spansBetween(spans, start, end);
      const isTyped = (span: Span): boolean =>
        span.isCopied && ours.slice(Math.max(start, span.start), Math.min(end, span.end)).trim() !== "";
      return covered.some(({ isCopied }) => !isCopied) && !covered.some(isTyped);
    }
    // What is gone stood within a value, or at the edge of one of several lines, such as a table.
    const around = spansBetween(spans, start - 1, start + 1);
    const values = around.filter(({ isCopied }) => !isCopied);
    return values.length === around.length || values.some((span) => ours.slice(span.start, span.end).includes("\n"));
  };

  /** Whether an insertion holds only our definitions, which stand for no source. */
  private addsDefinitions({ at, text }: Edit): boolean {
    const spans = spansBetween(this.mapped.spans, this.offsetOf(at), this.offsetOf(at + text.length));
    return spans.length > 0 && spans.every(({ from, to }) => from === to);
  }

  /** The innermost text that the author has moved and that holds the edit, or else the whole file. */
  regionOf({ start, end, passage }: UnitEdit): Region {
    const [first, last] = passage?.from ?? [start - 1, end + 1];
    const holds = ({ from, isCertain }: Move): boolean => isCertain && from[0] <= first && last <= from[1];
    return this.revision.moves.findLast(holds) ?? (this.revision.files[0] as Region);
  }

  /** The author's edits that do not go with this one. */
  rivalsOf(edit: UnitEdit, region: Region): UnitEdit[] {
    const { passage, cuts } = edit;
    const { text } = this.base;
    const [from, to] = this.base.widened(edit.start, edit.end);
    const [first, last] = passage?.from ?? [from, to];
    const inserts = ({ start, end }: Edit): boolean => isBlank(text.slice(start, end));
    return near(region, Math.min(from, first), Math.max(to, last)).filter((own) => {
      if (own.isSpacing) return false;
      // It would be a guess whether new text beside a moved one should move with it.
      if ((hasMoves(own) && !passage) || (hasMoves(edit) && !own.passage && !cuts.some(holds(own)))) return true;
      if (cuts.some(holds(own))) return false;
      if (overlaps(own, [edit.start, edit.end]))
        return passage !== undefined || !isBlank(edit.text) || !this.isValue(own);
      // Nor is it known whether new text or a paragraph break belongs to the deleted text beside it.
      const adds = inserts(own) || !isBlank(own.text);
      if (!passage && !own.passage && !inserts(edit) && adds && !this.isComputed(own)) return true;
      // Words merge only within a unit that is the same on all three sides.
      const isSameUnit = passage?.isOneUnit && own.passage?.isOneUnit;
      const sharesUnit = passage ? overlaps(own, passage.from) : own.passage && overlaps(edit, own.passage.from);
      if (sharesUnit && !isSameUnit && !this.isComputed(own)) return true;
      if (!inserts(edit) || !inserts(own) || own.end < from || own.start > to || this.addsDefinitions(own))
        return false;
      const between = text.slice(Math.min(edit.end, own.end), Math.max(edit.start, own.start));
      return !between.includes("\n") || haveSameWords(edit.text, own.text);
    });
  }

  /** Whether it is a new value within a unit that is still the same. */
  private isValue(own: UnitEdit): boolean {
    return own.passage !== undefined && this.isComputed(own);
  }

  /** Whether both sides have made the same of a stretch. */
  agree(theirs: UnitEdit[], own: UnitEdit[]): boolean {
    // To move a text away is not to delete it.
    if (own.some(({ cuts }) => cuts.length > 0) && !theirs.some(({ cuts }) => cuts.length > 0)) return false;
    const all = [...theirs, ...own];
    const start = all.reduce((least, one) => Math.min(least, one.start), Infinity);
    const end = all.reduce((most, one) => Math.max(most, one.end), 0);
    const [one, other] = [theirs, own].map((edits) => applied(this.base.text, edits, start, end)) as [string, string];
    const plain = Array.from({ length: STYLES }, (_, style) => withoutChecks(other, () => style));
    return [other, ...plain].some((text) => haveSameWords(one, text));
  }

  /** The words that code has printed in a stretch of the base. */
  valueWordsIn(region: Region, [start, end]: Range): string[] {
    const [from, to] = [offsetNow(region, start, false), offsetNow(region, end, true)].map(this.offsetOf) as Range;
    const now = spansBetween(this.mapped.spans, from, to).flatMap((span) =>
      span.isCopied ? [] : this.mapped.text.slice(Math.max(from, span.start), Math.min(to, span.end)),
    );
    const earlier = near(region, start, end).flatMap((own) =>
      this.isComputed(own) ? this.base.text.slice(own.start, own.end) : [],
    );
    return [...now, ...earlier].flatMap(termsOf);
  }

  /** Gives the change its place in what the source gives now. */
  locate(change: Change, region: Region): void {
    const { base, ours, offsetOf } = this;
    const { edit } = change;
    const [from, to] = base.widened(edit.start, edit.end);
    const isRespaced = (start: number, end: number): boolean => near(region, start, end).some((own) => own.isSpacing);
    // A blank line is made of two line ends, so where the author has wrapped anew, the co-author's gap is taken whole.
    const takesLead = isRespaced(from, edit.start);
    const takesTrail = isRespaced(edit.end, to);
    const [first, last] = [takesLead ? from : edit.start, takesTrail ? to : edit.end];
    const start = offsetNow(region, first, !takesLead);
    const end = Math.max(start, offsetNow(region, last, takesTrail));
    change.inOurs = { start: offsetOf(start), end: offsetOf(end), text: applied(base.text, [edit], first, last) };
    for (const moved of change.cuts) {
      const [head, tail] = moved.move.from;
      moved.inOurs = [offsetOf(offsetNow(region, head, true)), offsetOf(offsetNow(region, tail, false))];
    }

    const wraps = (own: Edit): boolean => (base.text.slice(own.start, own.end) + own.text).includes("\n");
    const isContested =
      (edit.isSpacing && near(region, from, to).length > 0) ||
      ((takesLead || takesTrail) && near(region, first, last).some((own) => !own.isSpacing)) ||
      (base.settingAt(first) === "comment") !== (ours.settingAt(start) === "comment") ||
      (change.togglesComment &&
        near(region, edit.end, base.endOfLine(edit.end)).some((own) => own.end > edit.end && wraps(own)));
    if (isContested) change.reject("both");
  }
}

/** Whether the author's edit lies within a text that the co-author has moved, so that it moves too. */
const holds =
  (own: UnitEdit) =>
  ({ from: [from, to] }: Move): boolean =>
    !hasMoves(own) && from <= own.start && own.end <= to && overlaps(own, [from, to]);

/** Why it is not known which words the values of a passage belong to, after these changes of it. */
function doubtAbout({ from, to, isOneUnit }: Passage, changes: Change[], side: OwnSide): ConflictReason | undefined {
  const [{ file, edit }] = changes as [Change];
  const values = changes.length > 1 ? side.valueWordsIn(side.regionOf(edit), from) : [];
  if (values.length === 0) return undefined;
  // With another name and other cells, it may be a new row that has the same number by chance.
  const editsTwoCells = changes.some(({ edit: { start } }, index) =>
    /^[^\n]*(?<!\\)&[^\n]*$/.test(file.base.text.slice(changes[index - 1]?.edit.end ?? start, start)),
  );
  if (!isOneUnit && editsTwoCells) return "other row";
  // Where words have changed places, either of two equal values may be the one that has gone with them.
  const added = new Set(changes.flatMap((change) => termsOf(change.added)));
  const counts = [file.base.text.slice(...from), file.theirs.text.slice(...to)].map((text) =>
    grouped(termsOf(text), (word) => word),
  );
  const isRepeated = (word: string): boolean => counts.some((count) => (count.get(word)?.length ?? 0) > 1);
  const movesWord = changes.some(({ removed }) => termsOf(removed).some((word) => added.has(word)));
  return movesWord && values.some(isRepeated) ? "equal values" : undefined;
}

/** `isElsewhere` tells whether the document still has a text that is gone from this file. */
function compareWithOwn(file: EditedFile, changes: Change[], isElsewhere: (text: string) => boolean): void {
  const side = new OwnSide(file);
  const disputes: { changes: Change[]; own: Set<UnitEdit> }[] = [];
  for (const change of changes.toSorted((a, b) => a.edit.start - b.edit.start)) {
    const region = side.regionOf(change.edit);
    side.locate(change, region);
    const rivals = side.rivalsOf(change.edit, region);
    if (rivals.length === 0) continue;
    const last = disputes.at(-1);
    const continues = last?.changes[0]?.within === change.within && rivals.some((own) => last?.own.has(own));
    if (!continues) disputes.push({ changes: [], own: new Set() });
    disputes.at(-1)?.changes.push(change);
    for (const own of rivals) disputes.at(-1)?.own.add(own);
  }
  for (const dispute of disputes) {
    const edits = dispute.changes.map(({ edit }) => edit);
    const own = [...dispute.own].sort((a, b) => a.start - b.start || a.end - b.end);
    const isKept = ({ edit, removed }: Change): boolean => !edit.passage && !hasMoves(edit) && isElsewhere(removed);
    const isAgreed = side.agree(edits, own) && !dispute.changes.some(isKept);
    for (const change of dispute.changes) {
      if (isAgreed) Object.assign(change, { isSettled: true, conflict: undefined });
      else change.reject(own.every(side.isComputed) ? "computed" : "both");
    }
  }
  const isInText = ({ inOurs: { start, end } }: Change): boolean =>
    spansBetween(file.ours.spans, start - 1, end + 1).some(({ isCopied }) => isCopied);
  const worded = changes.filter((change) => !change.edit.isSpacing && isInText(change));
  for (const [passage, own] of grouped(worded, ({ edit }) => edit.passage)) {
    const doubt = passage && doubtAbout(passage, own, side);
    if (doubt) for (const change of own) if (change.isOpen) change.reject(doubt);
  }
}

/** The co-authors' edits in all the files, each with its place in `ours` or its conflict. `texts` has all the document. */
export function changesIn(files: EditedFile[], texts: Iterable<MappedText>): Change[] {
  const versions = files.map(({ name, base, theirs }) => ({ name, old: base, now: theirs }));
  const revision = new Revision(versions, WORD, () => true);
  const fileOf = new Map(files.flatMap((file) => [[file.base, file] as const, [file.theirs, file] as const]));
  const moves = new Map(revision.moves.map((move) => [move, new MovedText(move, fileOf.get(move.old) as EditedFile)]));
  const movedBy = (move: Move): MovedText => moves.get(move) as MovedText;
  const changes = [...revision.files, ...revision.moves].flatMap((region) => {
    const [from, to] = [fileOf.get(region.old), fileOf.get(region.now)] as [EditedFile, EditedFile];
    if (from.isNew && !region.edits.some(hasMoves)) return [];
    const file = from === to ? from : { ...from, name: to.name, theirs: to.theirs };
    const within = moves.get(region as Move);
    return region.edits.map((edit) => new Change(file, edit, edit.cuts.map(movedBy), edit.pastes.map(movedBy), within));
  });
  // Text that both sides have taken out of a file may only have been moved by the author.
  let onlyOurs: Set<string> | undefined;
  const isElsewhere = (removed: string): boolean => {
    if (!onlyOurs) {
      onlyOurs = new Set([...texts].flatMap(({ text }) => phrasesOf(text)));
      for (const { theirs } of files) for (const phrase of phrasesOf(theirs.text)) onlyOurs.delete(phrase);
    }
    const found = phrasesOf(removed).filter((phrase) => onlyOurs?.has(phrase));
    return found.length > wordsOf(removed).length / 20;
  };
  for (const [base, own] of grouped(changes, ({ file }) => file.base))
    compareWithOwn(fileOf.get(base) as EditedFile, own, isElsewhere);
  for (const { halves, inner } of moves.values()) {
    if (!halves.some(({ isSettled }) => isSettled)) continue;
    const isMadeByBoth = halves.every(({ isSettled }) => isSettled);
    for (const change of [...halves, ...inner])
      Object.assign(change, { isSettled: isMadeByBoth, conflict: isMadeByBoth ? undefined : "both" });
  }
  return changes;
}
