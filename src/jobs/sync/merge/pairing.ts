// Decides which unit of an old text is which of a new one, wherever it has moved. In doubt a unit stays unpaired.
import { grouped } from "./grouped.ts";
import type { Unit } from "./units.ts";

type Lists = [old: Unit[], now: Unit[]];

/** The share of their words that two versions of a unit must have in common: in one place, and after a move. */
const ALIKE = 0.5;
const ALIKE_ELSEWHERE = 0.65;
/** By how much the best candidate must lead. */
const LEAD = 0.05;
/** A word that more units have leads to no candidate, which keeps the search linear. */
const COMMON = 24;
/** How many neighbours on each side are searched for look-alikes. */
const NEAR = 8;

/** From 0 for nothing in common to 1 for the same set. */
export function likeness(a: Set<string>, b: Set<string>): number {
  let shared = 0;
  for (const word of a) if (b.has(word)) shared++;
  return (2 * shared) / (a.size + b.size || 1);
}

function commonStart({ words }: Unit, other: Unit): number {
  const index = words.findIndex((word, at) => word !== other.words[at]);
  return index < 0 ? words.length : index;
}

const isSameKind = (a: Unit, b: Unit): boolean =>
  a.name === b.name && a.isRow === b.isRow && a.body?.kind === b.body?.kind;

interface Candidate {
  unit: Unit;
  score: number;
}

/** For the units of both lists, those of the other that are like them, the best first. */
function candidatesIn([old, now]: Lists): Map<Unit, Candidate[]> {
  const candidates = new Map<Unit, Candidate[]>([...old, ...now].map((unit) => [unit, []]));
  if (old.length === 0 || now.length === 0) return candidates;
  const uses = grouped(
    now.flatMap((unit) => [...unit.wordSet].map((word) => ({ word, unit }))),
    ({ word }) => word,
  );
  for (const a of old) {
    const rare = a.words.map((word) => uses.get(word) ?? []).filter(({ length }) => length <= COMMON);
    for (const b of new Set(rare.flat().map(({ unit }) => unit))) {
      const score = isSameKind(a, b) ? likeness(a.wordSet, b.wordSet) : 0;
      if (score < ALIKE) continue;
      candidates.get(a)?.push({ unit: b, score });
      candidates.get(b)?.push({ unit: a, score });
    }
  }
  for (const list of candidates.values()) list.sort((a, b) => b.score - a.score);
  return candidates;
}

export class Pairing {
  /** In both directions. */
  private readonly partners = new Map<Unit, Unit>();
  /** The units whose text a sibling has too. Only their neighbours tell them apart. */
  private readonly repeated = new Set<Unit>();
  /** The candidates in all the files, for the units that are left. */
  private anywhere = new Map<Unit, Candidate[]>();
  private readonly lists: Lists[] = [];
  /** The lists that are still to be paired: those of the files, then those within each pair that differs. */
  private waiting: Lists[];

  constructor(files: Lists[]) {
    this.waiting = [...files];
    while (this.waiting.length > 0) {
      for (const lists of this.waiting.splice(0)) this.begin(lists);
      // Each pair tells where its neighbours are, so a further turn may find more.
      for (let turn = 0, size = -1; turn < 4 && size < this.partners.size; turn++) {
        size = this.partners.size;
        // Equal texts go first, so that few units are left for the costly comparison by words.
        for (const lists of this.lists) this.besidePairs(lists, 1, this.pairEqual);
        this.anywhere = candidatesIn(this.movable());
        for (const lists of this.lists) this.besidePairs(lists, 1, this.pairRuns);
        this.pairMoved();
        for (const lists of this.lists) this.besidePairs(lists, -1, this.pairRuns);
      }
    }
  }

  partnerOf(unit: Unit | undefined): Unit | undefined {
    return unit && this.partners.get(unit);
  }

  private readonly isFree = (unit: Unit): boolean => !this.partners.has(unit);

  private pair(a: Unit, b: Unit): void {
    this.partners.set(a, b).set(b, a);
    if (a.body && a.source !== b.source) this.waiting.push([a.children, b.children]);
  }

  private begin(lists: Lists): void {
    this.lists.push(lists);
    for (const list of lists)
      for (const same of grouped(list, ({ text }) => text).values())
        if (same.length > 1) for (const unit of same) this.repeated.add(unit);
    this.pairUnique(lists, ({ name }) => name, isSameKind);
    // Of two sentences that differ only in a number, new data may give one the text that the other had.
    this.pairUnique(lists, ({ shape }) => shape);
  }

  /** Pairs the units whose key each list has once. */
  private pairUnique(
    lists: Lists,
    keyOf: (unit: Unit) => string | undefined,
    isSame = (a: Unit, b: Unit): boolean => a.text === b.text && isSameKind(a, b) && !this.isRepeated(a, b),
  ): void {
    const [old, now] = [grouped(lists[0], keyOf), grouped(lists[1], keyOf)];
    for (const [key, [a, second]] of old) {
      const [b, other] = now.get(key) ?? [];
      if (key !== undefined && a && b && !second && !other && [a, b].every(this.isFree) && isSame(a, b))
        this.pair(a, b);
    }
  }

  private isRepeated(a: Unit, b: Unit): boolean {
    return this.repeated.has(a) || this.repeated.has(b);
  }

  private movable(): Lists {
    const of = (side: 0 | 1): Unit[] =>
      this.lists.flatMap((lists) => lists[side].filter((unit) => this.isFree(unit) && !unit.isRow));
    return [of(0), of(1)];
  }

  private pairMoved(): void {
    const lists = this.movable().map((list) => list.filter(({ words }) => words.length >= 3)) as Lists;
    this.pairUnique(lists, ({ shape }) => shape);
    const hasTwin = (unit: Unit): boolean =>
      (this.anywhere.get(unit) ?? []).filter((one) => one.unit.shape === unit.shape).length > 1;
    const single = lists.map((list) => list.filter((unit) => this.isFree(unit) && !hasTwin(unit))) as Lists;
    this.pairAlike(single, ALIKE_ELSEWHERE);
  }

  /** Compares the unpaired units that follow each pair, or that precede it. */
  private besidePairs([old, now]: Lists, step: 1 | -1, compare: (runs: Lists) => void): void {
    const runOf = (list: Unit[], first: number): Unit[] => {
      const run: Unit[] = [];
      for (let unit = list[first]; unit && this.isFree(unit); unit = list[unit.index + step]) run.push(unit);
      return run;
    };
    const starts: [number, Unit[], number][] = [step > 0 ? [0, now, 0] : [old.length - 1, now, now.length - 1]];
    for (const a of old) {
      const [b, next] = [this.partnerOf(a), old[a.index + step]];
      if (b && next && this.isFree(next)) starts.push([next.index, b.siblings, b.index + step]);
    }
    for (const [a, list, b] of starts) compare([runOf(old, a), runOf(list, b)]);
  }

  private readonly pairEqual = (runs: Lists): void => {
    if (runs.some(({ length }) => length === 0)) return;
    const [old, now] = runs.map((run) => grouped(run, ({ text }) => text));
    for (const [index, a] of runs[0].entries()) {
      const b = runs[1][index];
      if (a.text !== b?.text || !isSameKind(a, b) || old?.get(a.text)?.length !== now?.get(a.text)?.length) break;
      this.pair(a, b);
    }
    this.pairUnique(runs, ({ text }) => text);
  };

  private readonly pairRuns = (runs: Lists): void => {
    this.pairEqual(runs);
    this.pairAlike(runs.map((run) => run.filter(this.isFree)) as Lists, ALIKE);
  };

  private pairAlike(lists: Lists, least: number): void {
    const candidates = candidatesIn(lists);
    const bestFor = (unit: Unit | undefined): Unit | undefined => {
      const [best, next] = (unit && candidates.get(unit)) ?? [];
      if (!unit || !best || best.score < least || best.score - (next?.score ?? 0) < LEAD) return undefined;
      const isBeaten = this.anywhere.get(unit)?.some((one) => this.isFree(one.unit) && one.score > best.score);
      return isBeaten ? undefined : best.unit;
    };
    for (const a of lists[0]) {
      const b = bestFor(a);
      if (!b || bestFor(b) !== a || (a.text === b.text && this.isRepeated(a, b))) continue;
      if (a.body || (this.standsOut(a, b) && this.standsOut(b, a))) this.pair(a, b);
    }
  }

  /** Whether `unit` is told from its neighbours by words that `partner` has too, and is not half of a split sentence. */
  private standsOut(unit: Unit, partner: Unit): boolean {
    const { siblings, index, wordSet } = unit;
    const [agreed, score] = [commonStart(unit, partner), likeness(wordSet, partner.wordSet)];
    return siblings.slice(Math.max(0, index - NEAR), index + NEAR + 1).every((other) => {
      if (other === unit || other.body) return true;
      if (likeness(wordSet, other.wordSet) >= ALIKE) return commonStart(unit, other) < agreed;
      const mayBeHalf = Math.abs(other.index - index) === 1 && this.isFree(other) && !unit.isRow;
      return !mayBeHalf || likeness(new Set([...wordSet, ...other.words]), partner.wordSet) <= score;
    });
  }
}
