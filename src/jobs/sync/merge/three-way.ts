// Moves a co-author's edits from the text of the last sync onto what the sources give now.
import { firstIndex, type Span, spansBetween } from "../../../base/span-map.ts";
import { SELF_CHECKING, STYLES, withoutChecks } from "../../../runtime/forms/plain.ts";
import { Change, type EditedFile } from "./change.ts";
import { applied, type Edit, editsBetween, type Replacement } from "./edits.ts";
import { haveSameWords, isBlank, offsetsIn, Prose, WORD, withLineFeeds } from "./prose.ts";

/** A self-checking form is one word, or its braces and commas would be paired with those of the text around it. */
const FORM_OR_WORD = new RegExp(`${SELF_CHECKING.source}|${WORD.source}`, "gu");

class ThreeWay {
  private readonly base: Prose;
  private readonly ours: Prose;
  /** The author's edits, and the changes that data and code have made. */
  private readonly own: Edit[];
  private readonly spans: Span[];
  private readonly offsetOf: (offset: number) => number;

  constructor(file: EditedFile) {
    this.base = file.base;
    this.ours = new Prose(withLineFeeds(file.ours.text));
    this.own = editsBetween(this.base, this.ours, FORM_OR_WORD);
    this.spans = file.ours.spans;
    this.offsetOf = offsetsIn(file.ours.text);
  }

  /** Whether an insertion holds only our definitions, which stand for no source. */
  private addsDefinitions({ at, text }: Edit): boolean {
    const spans = spansBetween(this.spans, this.offsetOf(at), this.offsetOf(at + text.length));
    return spans.length > 0 && spans.every(({ from, to }) => from === to);
  }

  /** The author's edits that touch the stretch. */
  private near(start: number, end: number): Edit[] {
    const { own } = this;
    return own.slice(
      firstIndex(own, (one) => one.end >= start),
      firstIndex(own, (one) => one.start > end),
    );
  }

  /** The author's edits of the same words. Two insertions at one place have no order, so they count too. */
  rivalsOf(edit: Edit): Edit[] {
    const { text } = this.base;
    const inserts = ({ start, end }: Edit): boolean => isBlank(text.slice(start, end));
    return this.near(...this.base.widened(edit.start, edit.end)).filter((own) => {
      if (own.isSpacing) return false;
      if (edit.start < own.end && own.start < edit.end) return true;
      if (!inserts(edit) || !inserts(own) || this.addsDefinitions(own)) return false;
      const between = text.slice(Math.min(edit.end, own.end), Math.max(edit.start, own.start));
      return !between.includes("\n") || haveSameWords(edit.text, own.text);
    });
  }

  /** Whether both sides have made the same of a stretch. */
  agree(theirs: Edit[], own: Edit[]): boolean {
    const all = [...theirs, ...own];
    const start = all.reduce((least, one) => Math.min(least, one.start), Infinity);
    const end = all.reduce((most, one) => Math.max(most, one.end), 0);
    const [one, other] = [theirs, own].map((edits) => applied(this.base.text, edits, start, end)) as [string, string];
    const plain = Array.from({ length: STYLES }, (_, style) => withoutChecks(other, () => style));
    return [other, ...plain].some((text) => haveSameWords(one, text)) && (!isBlank(one) || one === other);
  }

  /** Whether an edit of the author's side is of a value that has a self-checking form, in the copy or now. */
  readonly isOfValue = ({ start, end, text }: Edit): boolean =>
    (this.base.text.slice(start, end) + text).search(SELF_CHECKING) >= 0;

  /** Where an offset of the base lies now. `passesInsertion` decides about text that the author has put right there. */
  private moved(offset: number, passesInsertion: boolean): number {
    const next = firstIndex(this.own, ({ start, end }) => end > offset || (start === offset && !passesInsertion));
    const [last, around] = [this.own[next - 1], this.own[next]];
    if (around && around.start < offset) return around.at;
    return last ? last.at + last.text.length + offset - last.end : offset;
  }

  move(change: Change): void {
    const { base, ours } = this;
    const { edit } = change;
    const [from, to] = base.widened(edit.start, edit.end);
    const isRespaced = (start: number, end: number): boolean => this.near(start, end).some((own) => own.isSpacing);
    // A blank line is made of two line ends, so where the author has wrapped anew, the co-author's gap is taken whole.
    const takesLead = isRespaced(from, edit.start);
    const takesTrail = isRespaced(edit.end, to);
    const [first, last] = [takesLead ? from : edit.start, takesTrail ? to : edit.end];
    const start = this.moved(first, !takesLead);
    const moved: Replacement = {
      start,
      end: Math.max(start, this.moved(last, takesTrail)),
      text: applied(base.text, [edit], first, last),
    };
    change.inOurs = { ...moved, start: this.offsetOf(moved.start), end: this.offsetOf(moved.end) };

    const wraps = (own: Edit): boolean => (base.text.slice(own.start, own.end) + own.text).includes("\n");
    const isContested =
      (edit.isSpacing && this.near(from, to).length > 0) ||
      ((takesLead || takesTrail) && this.near(first, last).some((own) => !own.isSpacing)) ||
      (base.settingAt(first) === "comment") !== (ours.settingAt(start) === "comment") ||
      (change.togglesComment &&
        this.near(edit.end, base.endOfLine(edit.end)).some((own) => own.end > edit.end && wraps(own)));
    if (isContested) change.reject("both");
  }
}

export function changesIn(file: EditedFile): Change[] {
  const changes = editsBetween(file.base, file.theirs).map((edit) => new Change(file, edit));
  const threeWay = new ThreeWay(file);
  const disputes: { changes: Change[]; own: Set<Edit> }[] = [];
  for (const change of changes) {
    threeWay.move(change);
    const rivals = threeWay.rivalsOf(change.edit);
    if (rivals.length === 0) continue;
    if (!rivals.some((own) => disputes.at(-1)?.own.has(own))) disputes.push({ changes: [], own: new Set() });
    disputes.at(-1)?.changes.push(change);
    for (const own of rivals) disputes.at(-1)?.own.add(own);
  }
  for (const dispute of disputes) {
    const edits = dispute.changes.map(({ edit }) => edit);
    const isAgreed = threeWay.agree(edits, [...dispute.own]);
    for (const change of dispute.changes) {
      if (isAgreed) Object.assign(change, { isSettled: true, conflict: undefined });
      else change.reject([...dispute.own].every(threeWay.isOfValue) ? "computed" : "both");
    }
  }
  return changes;
}
