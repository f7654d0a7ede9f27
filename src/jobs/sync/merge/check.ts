// Expands the new sources before any is written. They must give the merged text.
import { EjstexError } from "../../../base/error.ts";
import type { MappedText, Span } from "../../../base/span-map.ts";
import { LineIndex } from "../../../template/line-index.ts";
import { inputPattern } from "../../../tex/inputs/commands.ts";
import type { Expand, Expanded } from "../expanded.ts";
import type { Change } from "./change.ts";
import { applied, editsBetween } from "./edits.ts";
import { offsetsIn, Prose, withLineFeeds } from "./prose.ts";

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

/** The changes to blame for a fault at `offset`: those of the spacing around it, else the nearest. */
function nearest(changes: Change[], offset: number, startOf: (change: Change) => number): Change[] {
  const distance = (change: Change): number => Math.abs(startOf(change) - offset);
  const sorted = changes.toSorted((a, b) => distance(a) - distance(b));
  const spacing = sorted.filter((change) => change.edit.isSpacing && distance(change) < 200);
  return spacing.length > 0 ? spacing : sorted.slice(0, 1);
}

function editsInputCommand({ file: { base, theirs }, edit }: Change): boolean {
  const around = ({ text }: Prose, start: number, end: number): string => text.slice(Math.max(0, start - 60), end + 60);
  return INPUT.test(around(base, edit.start, edit.end) + around(theirs, edit.at, edit.at + edit.text.length));
}

export class MergeCheck {
  /** The fragments that print something else in each run, as one that reads the clock does. */
  private restless: Set<string> | undefined;

  constructor(
    private readonly before: Expanded,
    private readonly expand: Expand,
  ) {}

  /** The changes that the new sources do not give rightly. `isLast` blames all that may be at fault. */
  async faultsOf(sources: Map<string, string>, changes: Change[], isLast: boolean): Promise<Change[]> {
    // Code in one file is reached from another by the order in which the files are read.
    const elsewhere = (): Change[] => {
      const suspects = changes.filter(editsInputCommand);
      return suspects.length > 0 && !isLast ? suspects : changes;
    };
    let after: Expanded;
    try {
      after = await this.expand(sources);
    } catch (error) {
      if (!(error instanceof EjstexError)) throw error;
      const own = changes.filter(({ patch }) => patch?.file === error.file);
      if (own.length === 0 || isLast || own.some(editsInputCommand)) return elsewhere();
      const [offset] = new LineIndex(sources.get(error.file ?? "") ?? "").rangeOf(error.line ?? 1);
      return nearest(own, offset, ({ patch }) => patch?.start ?? 0);
    }

    const byText = new Map<MappedText, Change[]>();
    for (const change of changes) byText.set(change.file.ours, byText.get(change.file.ours) ?? []);
    for (const change of changes) byText.get(change.file.ours)?.push(change);
    const faults = new Set<Change>();
    for (const [file, versions] of this.before.texts) {
      const edits = versions.map((ours) => (byText.get(ours) ?? []).map(({ inOurs }) => inOurs));
      const merged = versions.map(({ text }, index) => withLineFeeds(applied(text, edits[index] ?? [])));
      const formless = versions.map((ours, index) => withLineFeeds(this.before.withoutForms(ours, edits[index])));
      for (const [index, printed] of (after.texts.get(file) ?? []).entries()) {
        const [ours, { text }] = [versions[index], printed];
        if (merged.includes(withLineFeeds(text)) || formless.includes(withLineFeeds(after.withoutForms(printed))))
          continue;
        const own = (ours && byText.get(ours)) ?? [];
        const offsets = ours ? await this.differences(ours, own, merged[index] as string, text) : [0];
        if (offsets.length === 0) continue;
        const near = (offset: number): Change[] => nearest(own, offset, ({ inOurs }) => inOurs.start);
        for (const change of own.length === 0 ? elsewhere() : isLast ? own : offsets.flatMap(near)) faults.add(change);
      }
    }
    return [...faults];
  }

  /** Where `printed` is not `merged`, by the offsets of `ours`. */
  private async differences(ours: MappedText, changes: Change[], merged: string, printed: string): Promise<number[]> {
    if (!this.restless) {
      const [first, second] = [valuesOf(this.before), valuesOf(await this.expand())];
      this.restless = new Set([...first.keys()].filter((key) => first.get(key) !== second.get(key)));
    }
    const excused = ours.spans.filter((span) => !span.isCopied && this.restless?.has(fragmentOf(span)));
    const expected = applied(
      ours.text,
      changes.map(({ inOurs }) => inOurs),
    );
    const offsetOf = offsetsIn(expected);
    let [passed, growth] = [0, 0];
    return editsBetween(new Prose(merged), new Prose(withLineFeeds(printed))).flatMap((edit) => {
      for (
        let next = changes[passed];
        next && next.inOurs.start + growth < offsetOf(edit.start);
        next = changes[++passed]
      )
        growth += next.inOurs.text.length - (next.inOurs.end - next.inOurs.start);
      const [start, end] = [offsetOf(edit.start) - growth, offsetOf(edit.end) - growth];
      return excused.some((span) => span.start <= start && end <= span.end) ? [] : start;
    });
  }
}
