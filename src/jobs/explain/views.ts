// What `explain` prints.
import { EjstexError } from "../../base/error.ts";
import { showPath } from "../../base/files.ts";
import { cells, oneLine, type Paint } from "../../base/report.ts";
import { printedBy, type Round, type SourceSpan, type Span, spansBetween } from "../../base/span-map.ts";
import type { ExpandedFile } from "../../expand/expanded-file.ts";
import type { Expansion } from "../../expand/expander.ts";
import type { SpanMaps } from "../../expand/spans.ts";
import { LineIndex } from "../../template/line-index.ts";
import { countLineEnds } from "../../template/source.ts";

export interface TerminalView {
  paint: Paint;
  /** The terminal's width. */
  columns: number;
}

type Output = Expansion["files"][number];

/** Cuts a line into rows of at most `width` cells. */
function fold(text: string, width: number): string[] {
  const rows = [""];
  let used = 0;
  for (const character of oneLine(text)) {
    const size = character < "\x7f" ? 1 : cells(character);
    if (used + size > width) {
      rows.push("");
      used = 0;
    }
    rows[rows.length - 1] += character;
    used += size;
  }
  return rows;
}

export class Views {
  private readonly indexes = new Map<string | ExpandedFile, LineIndex>();

  constructor(
    private readonly expansion: Expansion,
    private readonly maps: SpanMaps,
    private readonly view: TerminalView,
  ) {}

  /** The generated files that hold anything of a source. */
  outputsOf(file: string): Output[] {
    return this.expansion.files.filter(
      ({ source, expanded }) => source === file || this.maps.of(expanded).spans.some((span) => span.file === file),
    );
  }

  /** A source line, and each line of output that it has a part in. */
  printedBy(file: string, line: number): string {
    requireLine(this.linesOf(file), line, file);
    const range = this.linesOf(file).rangeOf(line);
    const rows = this.outputsOf(file).flatMap((output) => {
      const lines = this.linesOf(output.expanded);
      const found = new Map<number, Span>();
      for (const span of printedBy(this.maps.of(output.expanded).spans, file, ...range))
        for (let at = lines.lineOf(span.start); at <= lines.lineOf(span.end - 1); at++)
          found.set(at, found.get(at) ?? span);
      return [...found].map(([at, span]) => {
        const rounds = this.describe([...this.roundsAround(output.expanded), ...roundsOf(span)], file).join("; ");
        return `  ${this.row(output.path, at, lines)}${rounds && this.view.paint("dim", `    (${rounds})`)}`;
      });
    });
    const verdict =
      rows.length === 0 ? "printed nothing" : `printed ${rows.length === 1 ? "" : `${rows.length} lines`}`;
    return [this.row(file, line, this.linesOf(file)), verdict.trimEnd(), ...rows, ""].join("\n");
  }

  /** A generated line, the source lines that printed it, and the rounds that were under way. */
  originOf({ path, expanded }: Output, line: number): string {
    const written = new LineIndex(expanded.parts.join(""));
    requireLine(written, line, path);
    const { text, spans } = this.maps.of(expanded);
    const [start, end] = this.linesOf(expanded).rangeOf(line);
    const own = spansBetween(spans, start, end);
    if (own.length === 0 || isInserted(expanded, start))
      return `${this.row(path, line, written)}\nwas added by ejstex\n`;
    const details = new Map<string, Set<string>>();
    for (const span of own) {
      const at = this.sourceLine(span, start);
      const row = this.row(span.file, at, this.linesOf(span.file));
      const notes = details.get(row) ?? new Set();
      details.set(row, notes);
      if (span.caller) notes.add(`by way of ${this.place(span.caller)}`);
      const rounds = [...this.roundsAround(expanded), ...roundsOf(span)];
      for (const round of this.describe(rounds, span.file)) notes.add(`in ${round}`);
      if (span.isCopied) continue;
      const code = this.maps.sourceText(span.file).slice(span.from, span.to).trim().replace(/\s+/g, " ");
      const value = text.slice(Math.max(start, span.start), Math.min(end, span.end)).replace(/[\r\n]+$/, "");
      if (value !== "") notes.add(oneLine(`\`${code.length > 60 ? `${code.slice(0, 59)}…` : code}\` gave: ${value}`));
    }
    const rows = [...details].flatMap(([row, notes]) => [`  ${row}`, ...[...notes].map((note) => `    ${note}`)]);
    return [this.row(path, line, written), "was printed by", ...rows, ""].join("\n");
  }

  /** Each generated line beside the source line that it starts from. Lines that print nothing stand alone. */
  sideBySide({ path, source, expanded }: Output): string {
    const [left, right] = [this.linesOf(source), this.linesOf(expanded)];
    const { spans } = this.maps.of(expanded);
    const origins = Array.from({ length: right.count }, (_, index) => {
      const [start, end] = right.rangeOf(index + 1);
      const [span] = spansBetween(spans, start, end);
      const own = span?.caller ? { ...span, ...span.caller, isCopied: false } : span;
      return own?.file === source && !isInserted(expanded, start) ? this.sourceLine(own, start) : 0;
    });
    const printing = new Set(origins);
    const pairs: [left: number, right: number][] = [];
    let passed = 0;
    const passTo = (line: number): void => {
      for (; passed < line; passed++) if (!printing.has(passed + 1)) pairs.push([passed + 1, 0]);
    };
    for (const [index, line] of origins.entries()) {
      passTo(line);
      pairs.push([line, index + 1]);
    }
    passTo(left.count);

    const digits = String(Math.max(left.count, right.count)).length;
    const longest = Array.from({ length: left.count }, (_, index) => cells(oneLine(left.textOf(index + 1))));
    const room = Math.max(20, this.view.columns - 2 * digits - 5);
    const width = Math.min(
      room >> 1,
      longest.reduce((a, b) => Math.max(a, b), showPath(source).length),
    );
    const join = (numbers: number[], one: string, other: string): string[] => {
      const [lefts, rights] = [fold(one, width), fold(other, room - width)];
      return Array.from({ length: Math.max(lefts.length, rights.length) }, (_, row) => {
        const [a, b] = numbers.map((number) => this.view.paint("dim", String((!row && number) || "").padStart(digits)));
        const text = lefts[row] ?? "";
        return `${a} ${text}${" ".repeat(width - cells(text))} | ${b} ${rights[row] ?? ""}`.trimEnd();
      });
    };
    const rows = pairs.flatMap(([one, other], index) => {
      const isRepeated = one === 0 || one === pairs[index - 1]?.[0];
      return join([one, other], isRepeated ? "" : left.textOf(one), other ? right.textOf(other) : "");
    });
    return [...join([0, 0], showPath(source), showPath(path)), ...rows, ""].join("\n");
  }

  private linesOf(of: string | ExpandedFile): LineIndex {
    const text = typeof of === "string" ? this.maps.sourceText(of) : this.maps.of(of).text;
    const index = this.indexes.get(of) ?? new LineIndex(text);
    this.indexes.set(of, index);
    return index;
  }

  /** The line that printed the span's part from the output's offset `start` on. */
  private sourceLine({ file, from, isCopied, start: own }: Span, start: number): number {
    return this.linesOf(file).lineOf(from + (isCopied ? Math.max(0, start - own) : 0));
  }

  private row(file: string, line: number, lines: LineIndex): string {
    return `${this.view.paint("bold", `${oneLine(showPath(file))}:${line}:`)} ${oneLine(lines.textOf(line))}`.trimEnd();
  }

  private place({ file, from }: SourceSpan): string {
    return `${oneLine(showPath(file))}:${this.linesOf(file).lineOf(from)}`;
  }

  /** The rounds in which the command was printed that reads this file. */
  private roundsAround(expanded: ExpandedFile): Round[] {
    const { holder, part } = this.maps.readings.get(expanded) ?? {};
    if (!holder) return [];
    const line = holder.parts.slice(0, part).reduce((sum, text) => sum + countLineEnds(text), 1);
    const last = spansBetween(this.maps.of(holder).spans, ...this.linesOf(holder).rangeOf(line)).at(-1);
    return [...this.roundsAround(holder), ...(last ? roundsOf(last) : [])];
  }

  private describe(rounds: Round[], here: string): string[] {
    return rounds.map(({ kind, file, line, number }) => {
      const place = file === here ? `line ${line}` : `${oneLine(showPath(file))}:${line}`;
      return `${kind === "loop" ? "round" : "call"} ${number} of the ${kind} at ${place}`;
    });
  }
}

/** Whether the offset lies in the definitions that a build puts before `\begin{document}`. */
const isInserted = ({ inserted }: ExpandedFile, offset: number): boolean =>
  inserted !== undefined && offset >= inserted.offset && offset < inserted.offset + inserted.text.length;

/** A callback lies inside the rounds of its caller, where a function that is defined elsewhere does not. */
function roundsOf({ rounds, caller }: Span): Round[] {
  const isOwn = ({ file, line }: Round): boolean => rounds.some((one) => one.file === file && one.line === line);
  return [...(caller?.rounds ?? []).filter((round) => !isOwn(round)), ...rounds];
}

function requireLine({ count }: LineIndex, line: number, file: string): void {
  if (line < 1 || line > count)
    throw new EjstexError(`${showPath(file)} has no line ${line}`, { hint: `Its lines are 1 to ${count}.` });
}
