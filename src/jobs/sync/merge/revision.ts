// The edits and moves that turn old texts into new ones. Words are compared only within a unit, or within one passage
// whose units could not be paired.
import { longestRising } from "./align.ts";
import { type Edit, toWholeLines, WordComparison } from "./edits.ts";
import { Pairing } from "./pairing.ts";
import type { Prose, Range } from "./prose.ts";
import { type Unit, unitsOf } from "./units.ts";

/** A stretch of an old text, and the stretch of a new one that stands for it. */
export interface Region {
  old: Prose;
  now: Prose;
  from: Range;
  to: Range;
  /** They turn the one into the other. */
  edits: UnitEdit[];
}

/** Units that now stand elsewhere. One edit cuts them and one pastes them, and `edits` are those made within them. */
export interface Move extends Region {
  /** False if likeness is the only evidence that these are the same units. */
  isCertain: boolean;
}

export interface Passage {
  from: Range;
  to: Range;
  /** Whether it is one unit on both sides. Otherwise its words may have been paired by chance. */
  isOneUnit: boolean;
}

export interface UnitEdit extends Edit {
  /** What was compared word by word. Unset if the edit takes or gives whole units, or only white space. */
  passage?: Passage;
  cuts: Move[];
  pastes: Move[];
}

export interface Versions {
  name: string;
  old: Prose;
  now: Prose;
}

const rangeOf = (units: Unit[]): Range => [(units[0] as Unit).start, (units.at(-1) as Unit).end];

export class Revision {
  /** One for each file. */
  readonly files: Region[];
  readonly moves: Move[] = [];
  private readonly pairing: Pairing;
  /** For each unit that has been cut or pasted. */
  private readonly moveOf = new Map<Unit, Move>();
  private readonly staying = new Set<Unit>();

  /** A passage whose units have no partners is one edit, unless `accepts` takes its edits by words. */
  constructor(
    files: Versions[],
    private readonly word: RegExp,
    private readonly accepts: (edits: Edit[]) => boolean,
  ) {
    const lists = files.map(({ name, old, now }): [Unit[], Unit[]] =>
      old.text === now.text ? [[], []] : [unitsOf(old, name), unitsOf(now, name)],
    );
    this.pairing = new Pairing(lists);
    const runs = lists.flatMap(([old, now]) => this.findMoves(old, now));
    this.files = files.map(({ old, now }, index) => {
      const whole: Region = { old, now, from: [0, old.text.length], to: [0, now.text.length], edits: [] };
      return this.fill(whole, ...(lists[index] as [Unit[], Unit[]]));
    });
    for (const run of runs) this.fill(this.moveOf.get(run[0] as Unit) as Move, run, run.map(this.partnerOf));
  }

  private readonly partnerOf = (unit: Unit): Unit => this.pairing.partnerOf(unit) as Unit;

  /** As many pairs as can keep their order stay. Gives the others, in runs that have moved together. */
  private findMoves(old: Unit[], now: Unit[]): Unit[][] {
    const paired = old.filter(this.partnerOf);
    const here = paired.filter((unit) => this.partnerOf(unit).siblings === now);
    for (const unit of longestRising(here, (one) => this.partnerOf(one).index)) this.staying.add(unit);
    const runs: Unit[][] = [];
    for (const unit of paired.filter((one) => !this.staying.has(one))) {
      const [last, { siblings, index }] = [runs.at(-1)?.at(-1), this.partnerOf(unit)];
      if (last?.index === unit.index - 1 && this.partnerOf(last) === siblings[index - 1]) runs.at(-1)?.push(unit);
      else runs.push([unit]);
    }
    for (const run of runs) {
      const partners = run.map(this.partnerOf);
      const isCertain = run.some((unit) => unit.name !== undefined || unit.text === this.partnerOf(unit).text);
      const [old, now] = [(run[0] as Unit).prose, (partners[0] as Unit).prose];
      const move: Move = { old, now, from: rangeOf(run), to: rangeOf(partners), edits: [], isCertain };
      this.moves.push(move);
      for (const unit of [...run, ...partners]) this.moveOf.set(unit, move);
    }
    const changed = paired.filter((unit) => unit.body && unit.source !== this.partnerOf(unit).source);
    return [...runs, ...changed.flatMap((unit) => this.findMoves(unit.children, this.partnerOf(unit).children))];
  }

  private fill(region: Region, old: Unit[], now: Unit[]): Region {
    this.compareLists(region, old, now, region.from, region.to);
    return region;
  }

  private compareLists(region: Region, old: Unit[], now: Unit[], from: Range, to: Range): void {
    let [aDone, bDone, start, at] = [0, 0, from[0], to[0]];
    for (const [index, a] of old.entries()) {
      if (!this.staying.has(a) && this.moveOf.get(a) !== region) continue;
      const b = this.partnerOf(a);
      const place = b.index - (now[0] as Unit).index;
      this.compareGap(region, old.slice(aDone, index), now.slice(bDone, place), [start, a.start], [at, b.start]);
      if (a.source !== b.source) this.comparePair(region, a, b);
      [aDone, bDone, start, at] = [index + 1, place + 1, a.end, b.end];
    }
    this.compareGap(region, old.slice(aDone), now.slice(bDone), [start, from[1]], [at, to[1]]);
  }

  private comparePair(region: Region, a: Unit, b: Unit): void {
    const [from, to] = [rangeOf([a]), rangeOf([b])];
    if (a.body && b.body) {
      const [inner, other] = [a.body.range, b.body.range];
      this.compareWords(region, [a.start, inner[0]], [b.start, other[0]], true);
      this.compareLists(region, a.children, b.children, inner, other);
      this.compareWords(region, [inner[1], a.end], [other[1], b.end], true);
      return;
    }
    const [cells, others] = [a.cells, b.cells];
    if (cells.length !== others.length) this.compareWords(region, from, to, false);
    else for (const [index, cell] of cells.entries()) this.compareWords(region, cell, others[index] as Range, true);
  }

  private compareWords({ old, now, edits }: Region, from: Range, to: Range, isOneUnit: boolean): void {
    if (old.text.slice(...from) === now.text.slice(...to)) return;
    const comparison = new WordComparison(old, now, this.word);
    comparison.words(from, to);
    if (!isOneUnit && !this.accepts(comparison.edits)) {
      comparison.edits.length = 0;
      comparison.add(from, to);
    }
    const passage = { from, to, isOneUnit };
    for (const [index, edit] of comparison.edits.entries()) {
      const room: Range = [Math.max(edits.at(-1)?.end ?? 0, from[0]), comparison.edits[index + 1]?.start ?? from[1]];
      edits.push({ ...toWholeLines(edit, room, old.text, now.text), passage, cuts: [], pastes: [] });
    }
  }

  /** What lies between two units that stay. */
  private compareGap(region: Region, removed: Unit[], added: Unit[], from: Range, to: Range): void {
    const { old, now, edits } = region;
    const movesOf = (units: Unit[]): Move[] => [...new Set(units.flatMap((unit) => this.moveOf.get(unit) ?? []))];
    if (old.text.slice(...from) === now.text.slice(...to) && removed.length + added.length === 0) return;
    const [cuts, pastes] = [movesOf(removed), movesOf(added)];
    if (removed.length > 0 && added.length > 0 && cuts.length + pastes.length === 0) {
      const [a, b] = [rangeOf(removed), rangeOf(added)];
      this.compareGap(region, [], [], [from[0], a[0]], [to[0], b[0]]);
      this.compareWords(region, a, b, false);
      this.compareGap(region, [], [], [a[1], from[1]], [b[1], to[1]]);
      return;
    }
    const comparison = new WordComparison(old, now, this.word);
    comparison.add(from, to);
    const [edit] = comparison.edits as [Edit];
    edits.push({ ...toWholeLines(edit, from, old.text, now.text), cuts, pastes });
  }
}
