// Holds back the edits that would be wrong without one that is in conflict, such as the second half of a move.
import path from "node:path";
import { Change, type Contribution, type MovedText } from "./change.ts";
import { mentionsOf } from "./file-names.ts";
import { isBlank, phrasesOf, wordsOf } from "./prose.ts";

const LONG_PARAGRAPH = 2000;

class Phrase {
  readonly words: string[];
  private readonly triples: Set<string>;

  constructor(text: string) {
    this.words = wordsOf(text);
    this.triples = new Set(phrasesOf(text));
  }

  /** Whether most of this text is in the other, or the other is a good piece of this. */
  isRepeatedIn({ triples }: Phrase): boolean {
    const [few, many] = triples.size < this.triples.size ? [triples, this.triples] : [this.triples, triples];
    const shared = [...few].filter((triple) => many.has(triple)).length;
    return shared > 0 && (2 * shared >= this.triples.size || (shared >= 4 && 2 * shared >= triples.size));
  }

  /** How many more braces, environments and formulas it opens than it closes. */
  get balance(): number[] {
    const count = (word: string): number => this.words.filter((one) => one === word).length;
    return [count("{") - count("}"), count("\\begin") - count("\\end"), count("$")];
  }
}

/** The words that an edit removes and adds. */
class Summary {
  readonly removed: Phrase;
  readonly added: Phrase;
  readonly size: number;
  readonly balance: number[];

  constructor(readonly contribution: Contribution) {
    [this.removed, this.added] = [new Phrase(contribution.removed), new Phrase(contribution.added)];
    this.size = Math.max(this.removed.words.length, this.added.words.length);
    const before = this.removed.balance;
    this.balance = this.added.balance.map((count, index) => count - (before[index] as number));
  }
}

/** For two edits of one file. */
function belongTogether(held: Summary, other: Summary, first: Change, second: Change): boolean {
  const [braces = 0, environments = 0, dollars = 0] = held.balance.map((count, at) => count * (other.balance[at] ?? 0));
  if (braces < 0 || environments < 0) return true;
  const { base } = first.file;
  // A text that is commented out belongs with what is written in its place, above or below it.
  const [, nextLine] = base.widened(first.edit.end, base.endOfLine(first.edit.end));
  if (first.togglesComment && second.edit.start <= nextLine) return true;
  if (first.togglesComment && second.togglesComment && second.edit.start <= base.endOfLine(nextLine)) return true;
  if (second.togglesComment && base.widened(first.edit.end, first.edit.end)[1] >= second.edit.start) return true;

  const between = base.text.slice(first.edit.end, second.edit.start);
  if (between.length > LONG_PARAGRAPH || /\n[ \t]*\n/.test(between)) return false;
  const { words } = held.removed;
  const movesValue = words.length > 0 && words.length < 3 && words.every((word) => other.added.words.includes(word));
  // Where a passage is written anew, a word here and there is the same by chance.
  const kept = wordsOf(between).length;
  return dollars % 2 !== 0 || movesValue || kept < Math.min(held.size, other.size);
}

const movesOf = ({ cuts, pastes, within }: Change): MovedText[] => [...cuts, ...pastes, ...(within ? [within] : [])];

const stringOf = ({ patch }: Change): string | undefined =>
  patch?.isInCode ? `${patch.start}:${patch.file}` : undefined;

function dependsOn(other: Summary, held: Summary): boolean {
  if (held.removed.isRepeatedIn(other.added) || held.added.isRepeatedIn(other.removed)) return true;
  const [a, b]: [Contribution, Contribution] = [held.contribution, other.contribution];
  if (a instanceof Change && b instanceof Change && movesOf(a).some((moved) => movesOf(b).includes(moved))) return true;
  if (a instanceof Change && b instanceof Change && stringOf(a) && stringOf(a) === stringOf(b)) return true;
  // A command that names a file which stays out would break the build, and the one that it replaces must stay.
  if (a.newName !== undefined && b instanceof Change) {
    const { theirs } = b.file;
    const line = theirs.text.slice(
      theirs.text.lastIndexOf("\n", b.edit.at - 1) + 1,
      theirs.endOfLine(b.edit.at + b.added.length),
    );
    return mentionsOf(path.basename(a.newName)).test(line);
  }
  if (!(a instanceof Change && b instanceof Change) || a.file.base !== b.file.base) return false;
  // Their words were paired by chance, so half of them would make a text that nobody wrote.
  if (a.edit.passage?.isOneUnit === false && a.edit.passage === b.edit.passage) return true;
  // So would a paragraph break at their edge, without them.
  const [from, to] = a.edit.passage?.isOneUnit === false ? a.file.base.widened(...a.edit.passage.from) : [0, -1];
  if (isBlank(b.removed + b.added) && from <= b.edit.start && b.edit.end <= to) return true;
  return a.edit.start < b.edit.start ? belongTogether(held, other, a, b) : belongTogether(held, other, b, a);
}

/** Says whether it has held any back. */
export function holdBackRelated(contributions: Contribution[]): boolean {
  const queue = contributions.filter(({ conflict }) => conflict).map((contribution) => new Summary(contribution));
  const { length } = queue;
  if (length === 0) return false;
  const isOpen = (contribution: Contribution): boolean =>
    contribution instanceof Change ? contribution.isOpen && !contribution.edit.isSpacing : !contribution.conflict;
  const open = new Set(contributions.filter(isOpen).map((contribution) => new Summary(contribution)));
  for (const held of queue) {
    for (const other of open) {
      if (!dependsOn(other, held)) continue;
      other.contribution.conflict = "related";
      open.delete(other);
      queue.push(other);
    }
  }
  return queue.length > length;
}
