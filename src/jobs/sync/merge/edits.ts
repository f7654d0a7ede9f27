// The edits that turn one text into another, word by word.
import { align, type Method } from "./align.ts";
import { isBlank, type Prose, type Range, WORD } from "./prose.ts";

/** `text` takes the place of the stretch from `start` to `end`. */
export interface Replacement {
  start: number;
  end: number;
  text: string;
}

export interface Edit extends Replacement {
  /** Where `text` starts in the new text. */
  at: number;
  /** It only wraps or indents, so TeX sees no change. */
  isSpacing: boolean;
}

/** `replacements` are in order, and lie between `start` and `end`. */
export function applied(text: string, replacements: Replacement[], start = 0, end = text.length): string {
  let [result, done] = ["", start];
  for (const one of replacements) [result, done] = [result + text.slice(done, one.start) + one.text, one.end];
  return result + text.slice(done, end);
}

/** Short lines, such as the last word of a wrapped paragraph, match by chance. */
const BY_LINES: Method = {
  keyAt: (lines, index) => ((lines[index] as string).length > 16 ? lines[index] : undefined),
  limits: [0, 0],
};
const BY_WORDS: Method = {
  keyAt: (words, index) => `${words[index]} ${words[index + 1]} ${words[index + 2]}`,
  limits: [100, 3000],
};

function cut(text: string, [start, end]: Range, pattern: RegExp): { items: string[]; starts: number[] } {
  const [items, starts]: [string[], number[]] = [[], []];
  for (const match of text.slice(start, end).matchAll(pattern)) {
    items.push(match[0]);
    starts.push(start + match.index);
  }
  return { items, starts: [...starts, end] };
}

export class WordComparison {
  readonly edits: Edit[] = [];

  constructor(
    private readonly old: Prose,
    private readonly now: Prose,
    private readonly word: RegExp,
  ) {}

  lines(): void {
    const [a, b] = [this.old, this.now].map(({ text }) => cut(text, [0, text.length], /[^\n]*\n|[^\n]+/g)) as [
      Cut,
      Cut,
    ];
    let [aDone, bDone] = [0, 0];
    for (const match of align(a.items, b.items, BY_LINES)) {
      if (match.a > aDone || match.b > bDone) this.words(rangeOf(a, aDone, match.a), rangeOf(b, bDone, match.b));
      [aDone, bDone] = [match.a + match.length, match.b + match.length];
    }
  }

  words(one: Range, other: Range): void {
    const [a, b] = [cut(this.old.text, one, this.word), cut(this.now.text, other, this.word)];
    let [aDone, bDone] = [one[0], other[0]];
    for (const match of align(a.items, b.items, BY_WORDS)) {
      for (let step = 0; step < Math.max(match.length, 1); step++) {
        const [aStart, bStart] = [a.starts[match.a + step], b.starts[match.b + step]] as Range;
        this.stretch([aDone, aStart], [bDone, bStart]);
        const length = a.items[match.a + step]?.length ?? 0;
        [aDone, bDone] = [aStart + length, bStart + length];
      }
    }
  }

  /** What lies between two words that both texts have. An edit is kept small, so that it lies within one span. */
  private stretch([start, end]: Range, [at, to]: Range): void {
    const [removed, added] = [this.old.text.slice(start, end), this.now.text.slice(at, to)];
    if (removed === added) return;
    if (isBlank(removed) || isBlank(added)) {
      this.add([start, end], [at, to]);
      return;
    }
    const [[aLead, aTrail], [bLead, bTrail]] = [marginsOf(removed), marginsOf(added)];
    const hasLead = aLead > 0 && bLead > 0;
    const hasTrail = aTrail > 0 && bTrail > 0;
    const a: Range = [start + (hasLead ? aLead : 0), end - (hasTrail ? aTrail : 0)];
    const b: Range = [at + (hasLead ? bLead : 0), to - (hasTrail ? bTrail : 0)];
    if (hasLead) this.stretch([start, a[0]], [at, b[0]]);
    const [aLines, bLines] = [cut(this.old.text, a, /\n/g).starts, cut(this.now.text, b, /\n/g).starts];
    if (aLines.length === 1 || aLines.length !== bLines.length) this.add(a, b);
    else {
      const line = (ends: number[], first: number, index: number): Range => [
        index === 0 ? first : (ends[index - 1] as number) + 1,
        ends[index] as number,
      ];
      for (const index of aLines.keys()) this.stretch(line(aLines, a[0], index), line(bLines, b[0], index));
    }
    if (hasTrail) this.stretch([a[1], end], [b[1], to]);
  }

  /** One edit, less the white space that both sides start or end with. */
  add([start, end]: Range, [at, to]: Range): void {
    const { old, now } = this;
    const isSameBlank = (a: number, b: number): boolean =>
      start < end && at < to && old.text[a] === now.text[b] && isBlank(old.text.charAt(a));
    while (isSameBlank(start, at)) [start, at] = [start + 1, at + 1];
    while (isSameBlank(end - 1, to - 1)) [end, to] = [end - 1, to - 1];
    const text = now.text.slice(at, to);
    const isSpacing =
      isBlank(text) && isBlank(old.text.slice(start, end)) && old.meaningOfGap(start, end) === now.meaningOfGap(at, to);
    this.edits.push({ start, end, text, at, isSpacing });
  }
}

type Cut = ReturnType<typeof cut>;

const rangeOf = ({ starts }: Cut, first: number, last: number): Range => [starts[first], starts[last]] as Range;

function marginsOf(text: string): [lead: number, trail: number] {
  let trail = 0;
  while (isBlank(text.charAt(text.length - 1 - trail))) trail++;
  return [text.search(/[^ \t\n]/), trail];
}

/** Of the places at which an insertion or a deletion gives the same text, picks one that takes whole lines. */
export function toWholeLines(edit: Edit, [low, high]: Range, old: string, now: string): Edit {
  const isInsertion = edit.start === edit.end;
  if (!isInsertion && edit.text !== "") return edit;
  const [text, from, to] = isInsertion ? [now, edit.at, edit.at + edit.text.length] : [old, edit.start, edit.end];
  const isWhole = (by: number): boolean => (text[from + by - 1] ?? "\n") === "\n" && text[to + by - 1] === "\n";
  if (!text.slice(from, to).includes("\n")) return edit;
  let by = 0;
  while (!isWhole(by) && edit.start + by > low && text[from + by - 1] === text[to + by - 1]) by--;
  while (!isWhole(by) && edit.end + by < high && text[from + by] === text[to + by]) by++;
  if (!isWhole(by)) return edit;
  const moved = { start: edit.start + by, end: edit.end + by, at: edit.at + by };
  return { ...edit, ...moved, text: isInsertion ? text.slice(from + by, to + by) : "" };
}

/** It aligns words across rows and sentences, so it serves to show differences, and not to merge them. */
export function editsBetween(old: Prose, now: Prose): Edit[] {
  const comparison = new WordComparison(old, now, WORD);
  if (old.text !== now.text) comparison.lines();
  const { edits } = comparison;
  for (const [index, edit] of edits.entries()) {
    const room: Range = [edits[index - 1]?.end ?? 0, edits[index + 1]?.start ?? old.text.length];
    edits[index] = toWholeLines(edit, room, old.text, now.text);
  }
  return edits;
}
