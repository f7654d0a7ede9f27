// Expands the new sources before any is written. They must give the merged text.
import { EjstexError } from "../../../base/error.ts";
import { firstIndex, type MappedText, type Span, spansBetween } from "../../../base/span-map.ts";
import { LineIndex } from "../../../template/line-index.ts";
import { inputPattern } from "../../../tex/inputs/commands.ts";
import type { Expand, Expanded } from "../expanded.ts";
import type { Change, EditedFile } from "./change.ts";
import { applied, editsBetween, type Replacement } from "./edits.ts";
import { grouped } from "./grouped.ts";
import { isAlphanumeric, offsetsIn, Prose, type Range, withLineFeeds } from "./prose.ts";

const INPUT = inputPattern();

const fragmentOf = ({ file, from }: Span): string => `${from}:${file}`;

function valuesOf({ texts }: Expanded): Map<string, string> {
  const values = new Map<string, string>();
  for (const { text, spans } of [...texts.values()].flat()) {
    for (const span of spans.filter(({ isCopied }) => !isCopied))
      values.set(fragmentOf(span), (values.get(fragmentOf(span)) ?? "") + text.slice(span.start, span.end));
  }
  return values;
}

/** Whether a stretch has only commands, widths, alignments and signs. A number's unit may follow it. */
function isLayout(text: string, start: number, end: number): boolean {
  const withUnit = text.slice(start, end) + (/^em/.exec(text.slice(end, end + 2))?.[0] ?? "");
  return !isAlphanumeric(withUnit.replace(/[\d.]*(?:em\b|\\[a-zA-Z]+)|\b[tlcrp]\b/g, ""));
}

/** The changes to blame for a fault at `offset`: those of the spacing around it, else the nearest. */
function nearest(changes: Change[], offset: number, startOf: (change: Change) => number): Change[] {
  const distance = (change: Change): number => Math.abs(startOf(change) - offset);
  const sorted = changes.toSorted((a, b) => distance(a) - distance(b));
  const spacing = sorted.filter((change) => change.edit.isSpacing && distance(change) < 200);
  return spacing.length > 0 ? spacing : sorted.slice(0, 1);
}

/** Whether it moves or deletes fragments, or changes a string in one. That may change what other fragments print. */
const touchesCode = ({ patch, pastes }: Change): boolean => Boolean(patch?.isInCode || patch?.removes || pastes.length);

function editsInputCommand({ file: { base, theirs }, edit }: Change): boolean {
  const around = ({ text }: Prose, start: number, end: number): string => text.slice(Math.max(0, start - 60), end + 60);
  return INPUT.test(around(base, edit.start, edit.end) + around(theirs, edit.at, edit.at + edit.text.length));
}

/** A stretch of `ours` with the changes, and with those of its `extras` that no change touches. */
function mergedText(
  ours: MappedText,
  range: Range,
  changes: Change[],
  extras: (ours: MappedText) => Replacement[],
): string {
  const edits = inOrder(changes).map((change) => ({
    ...change.inOurs,
    text: change.withPastes(change.inOurs.text, ({ file, inOurs, inner }) =>
      mergedText(
        file.ours,
        inOurs,
        inner.filter(({ isOpen }) => isOpen),
        extras,
      ),
    ),
  }));
  const all = extras(ours);
  const [first, last] = [
    firstIndex(all, ({ start }) => start >= range[0]),
    firstIndex(all, ({ end }) => end > range[1]),
  ];
  const clear = all
    .slice(first, last)
    .filter(({ start, end }) => (edits[firstIndex(edits, (edit) => edit.end > start)]?.start ?? end) >= end);
  return applied(ours.text, [...edits, ...clear].sort(byPlace), ...range);
}

const byPlace = (a: Replacement, b: Replacement): number => a.start - b.start || a.end - b.end;
const inOrder = (changes: Change[]): Change[] => changes.toSorted((a, b) => byPlace(a.inOurs, b.inOurs));

export class MergeCheck {
  /** The fragments that print something else in each run, as one that reads the clock does. */
  private volatile: Set<string> | undefined;

  constructor(
    private readonly before: Expanded,
    private readonly expand: Expand,
    private readonly files: EditedFile[],
  ) {}

  /** The changes that the new sources do not give rightly. `isLast` blames all that may be at fault. */
  async faultsOf(sources: Map<string, string>, changes: Change[], isLast: boolean): Promise<Change[]> {
    // Code in one file is reached from another by the order in which the files are read.
    const elsewhere = (): Change[] => {
      const suspects = changes.filter((change) => editsInputCommand(change) || touchesCode(change));
      return suspects.length > 0 && !isLast ? suspects : changes;
    };
    let after: Expanded;
    try {
      after = await this.expand(sources);
    } catch (error) {
      if (!(error instanceof EjstexError)) throw error;
      const own = changes.filter(({ patch }) => patch?.file === error.file);
      const suspects = own.some(touchesCode) ? own.filter(touchesCode) : own;
      if (own.length === 0 || isLast || (suspects === own && own.some(editsInputCommand))) return elsewhere();
      const [offset] = new LineIndex(sources.get(error.file ?? "") ?? "").rangeOf(error.line ?? 1);
      return nearest(suspects, offset, ({ patch }) => patch?.start ?? 0);
    }

    const byText = grouped(changes, ({ file }) => file.ours);
    const places = new Map<string, MappedText[]>(this.before.texts);
    for (const { source, ours, isNew, renamedTo } of this.files)
      if (renamedTo || (isNew && byText.has(ours))) places.set(renamedTo ?? source, [ours]);
    const faults = new Set<Change>();
    for (const [file, versions] of places) {
      const outerOf = (ours: MappedText): Change[] => inOrder((byText.get(ours) ?? []).filter(({ within }) => !within));
      const expected = (ours: MappedText, extras: (ours: MappedText) => Replacement[]): string =>
        mergedText(ours, [0, ours.text.length], outerOf(ours), extras);
      const merged = versions.map((ours) => expected(ours, () => []));
      for (const [index, printed] of (after.texts.get(file) ?? []).entries()) {
        const [ours, text] = [versions[index], withLineFeeds(printed.text)];
        if (merged.some((one) => withLineFeeds(one) === text)) continue;
        const data = withLineFeeds(applied(printed.text, after.formsOf(printed)));
        if (versions.some((one) => withLineFeeds(expected(one, this.before.formsOf)) === data)) continue;
        const offsets = ours ? await this.differences(ours, outerOf(ours), merged[index] as string, text) : [0];
        if (offsets.length === 0) continue;
        const own = (ours && byText.get(ours)) ?? [];
        const near = (offset: number): Change[] => {
          const isValue = spansBetween(ours?.spans ?? [], offset, offset + 1).some(({ isCopied }) => !isCopied);
          return nearest(
            isValue && own.some(touchesCode) ? own.filter(touchesCode) : own,
            offset,
            ({ inOurs }) => inOurs.start,
          );
        };
        for (const change of own.length === 0 ? elsewhere() : isLast ? own : offsets.flatMap(near)) faults.add(change);
      }
    }
    return [...faults];
  }

  /** Where `printed` is not `merged`, by the offsets of `ours`. */
  private async differences(ours: MappedText, changes: Change[], merged: string, printed: string): Promise<number[]> {
    if (!this.volatile) {
      const [first, second] = [valuesOf(this.before), valuesOf(await this.expand())];
      this.volatile = new Set([...first.keys()].filter((key) => first.get(key) !== second.get(key)));
    }
    const excused = ours.spans.filter((span) => !span.isCopied && this.volatile?.has(fragmentOf(span)));
    const reworded = changes.flatMap(({ patch, inOurs: { start } }) =>
      patch?.isInCode ? spansBetween(ours.spans, start, start + 1) : [],
    );
    const [offsetOf, expected] = [offsetsIn(merged), withLineFeeds(merged)];
    let [passed, growth] = [0, 0];
    return editsBetween(new Prose(expected), new Prose(printed)).flatMap((edit) => {
      for (
        let next = changes[passed];
        next && next.inOurs.start + growth < offsetOf(edit.start);
        next = changes[++passed]
      )
        growth += next.inOurs.text.length - (next.inOurs.end - next.inOurs.start);
      const [start, end] = [offsetOf(edit.start) - growth, offsetOf(edit.end) - growth];
      const holds = (span: Span): boolean => span.start <= start && end <= span.end;
      // A table fits its columns and notes to their text, so new words may change its boxes and widths.
      const isFitted =
        isLayout(expected, edit.start, edit.end) && isLayout(printed, edit.at, edit.at + edit.text.length);
      return excused.some(holds) || (isFitted && reworded.some(holds)) ? [] : start;
    });
  }
}
