// Cuts a text into the parts that have an identity: sentences, environments, rows and the entries of a database.
import { inOneLine, isBlank, type Prose, type Range, termsOf } from "./prose.ts";

/** What ends a unit, in each kind of text. */
const ENDS = (() => {
  const commandLine = String.raw`\\[a-zA-Z]+\*?(?:[[{(][^&\n]*[\]})])?[ \t]*$`;
  const inTeX = String.raw`\n(?=[ \t]*(?:\n|%|${commandLine}))|^[ \t]*(?:%.*|${commandLine})|\\\\\*?(?:\[[^\]\n]*\])?`;
  return {
    prose: new RegExp(String.raw`${inTeX}|[.!?]['")}]*(?=\s+[^\sa-z])|[。！？]|\s(?=\\(?:bib)?item\b)`, "gm"),
    table: new RegExp(String.raw`${inTeX}|\\(?:hline|[a-z]+rule)\b(?![[{(])`, "gm"),
    database: /\n(?=[ \t]*@)/g,
    fields: /,[ \t]*$|\n(?=[ \t]*\}[ \t]*$)/gm,
    data: /\n/g,
  };
})();
type Format = keyof typeof ENDS;

/** The arguments of an environment, where they end their line. */
const ARGUMENTS = /[[{].*[\]}]%?(?=[ \t]*\n)/y;
const CELL_END = /(?<!\\)&/g;

export class Unit {
  /** Its text, however that is wrapped. */
  readonly text: string;
  readonly index: number;
  /** A row's first cell, an entry's key or an environment's label. Units with different names are never the same. */
  name: string | undefined;
  /** A row or a field means nothing outside its table or entry. */
  isRow = false;
  /** For an environment or an entry. */
  body: { range: Range; format: Format; kind: string } | undefined;
  private parts: Unit[] | undefined;
  private distinct: Set<string> | undefined;
  private wordList: string[] | undefined;

  constructor(
    readonly prose: Prose,
    readonly start: number,
    readonly end: number,
    readonly siblings: Unit[],
  ) {
    this.text = inOneLine(this.source);
    this.index = siblings.push(this) - 1;
  }

  get source(): string {
    return this.prose.text.slice(this.start, this.end);
  }

  /** The text without its numbers, which new data may change. */
  get shape(): string {
    return this.text.replace(/\d+/g, "0");
  }

  get words(): string[] {
    this.wordList ??= termsOf(this.text);
    return this.wordList;
  }

  get wordSet(): Set<string> {
    this.distinct ??= new Set(this.words);
    return this.distinct;
  }

  get children(): Unit[] {
    this.parts ??= this.body ? cut(this.prose, this.body.range, this.body.format) : [];
    return this.parts;
  }

  /** The whole unit, unless it is a row of a table. */
  get cells(): Range[] {
    const ends = this.isRow ? [...this.source.matchAll(CELL_END)].map(({ index }) => this.start + index) : [];
    return [...ends, this.end].map((end, index) => [ends[index - 1] ?? this.start, end]);
  }
}

/** A number does not name a row, since rows get numbered anew. So the name runs up to the first cell with a letter. */
function nameOfRow(cells: string[]): string {
  const last = cells.findIndex((cell) => /\p{L}/u.test(cell.replace(/\\[a-zA-Z]+/g, "")));
  return (last < 0 ? cells : cells.slice(0, last + 1)).map((cell) => cell.trim()).join("&");
}

function describe(unit: Unit, format: Format): void {
  const { text, start, end } = unit;
  if (format === "prose") return;
  if (format === "database") {
    unit.name = /^@\w+ ?[{(] ?([^ ,=]+)/.exec(text)?.[1];
    unit.body = { range: [start, end], format: "fields", kind: "entry" };
    return;
  }
  const cells = text.split({ table: CELL_END, fields: /=/, data: /[,; ]/ }[format]);
  unit.isRow = cells.length > 1;
  if (unit.isRow && cells[0] !== "") unit.name = nameOfRow(cells);
}

function cut(prose: Prose, [from, to]: Range, format: Format): Unit[] {
  const { text } = prose;
  const units: Unit[] = [];
  const isTeX = format === "prose" || format === "table";
  let done = from;
  const addUpTo = (offset: number): void => {
    let [start, end] = [done, offset];
    while (start < end && isBlank(text.charAt(start))) start++;
    while (start < end && isBlank(text.charAt(end - 1))) end--;
    if (start < end) describe(new Unit(prose, start, end, units), format);
    done = offset;
  };
  const cutUpTo = (offset: number): void => {
    const start = done;
    for (const { 0: found, index } of text.slice(start, offset).matchAll(ENDS[format])) {
      const end = start + index + found.length;
      if (!isTeX || text[end] === "\n" || prose.settingAt(end) !== "comment") addUpTo(end);
    }
    addUpTo(offset);
  };
  ARGUMENTS.lastIndex = from;
  if (isTeX && from > 0 && ARGUMENTS.test(text) && ARGUMENTS.lastIndex <= (prose.environmentFrom(from)?.start ?? to))
    addUpTo(Math.min(to, ARGUMENTS.lastIndex));
  // An environment within a row is part of its cell.
  for (let one = format === "prose" && prose.environmentFrom(done); one && one.end <= to; ) {
    cutUpTo(one.start);
    const unit = new Unit(prose, one.start, one.end, units);
    const isTable = /tab(?!le\*?$)|longtable|tblr|array|align|matrix|cases/i.test(one.name);
    unit.body = { range: one.body, format: isTable ? "table" : "prose", kind: one.name };
    unit.name = /\\label\{[^{}]*\}/.exec(unit.text)?.[0];
    done = one.end;
    one = prose.environmentFrom(done);
  }
  cutUpTo(to);
  return units;
}

/** `name` is the file's. */
export function unitsOf(prose: Prose, name: string): Unit[] {
  const format = /\.bib$/i.test(name) ? "database" : /\.(csv|tsv|dat)$/i.test(name) ? "data" : "prose";
  return cut(prose, [0, prose.text.length], format);
}
