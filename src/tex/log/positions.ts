// Line numbers that TeX prints without a file name.
import { type Generated, originOf } from "../../base/line-map.ts";
import type { FileStack, OpenFile } from "./file-stack.ts";
import type { LogEdit } from "./wrapping.ts";

// LaTeX Warning: Reference `x' on page 1 undefined on input line 9.
// Overfull \hbox (4.0pt too wide) in paragraph at lines 1--10
// Overfull \vbox (18.5pt too high) detected at line 15
// ### semi simple group (level 1) entered at line 18 (\begingroup)
// {entering simple group (level 2) at line 5}
// (\end occurred when \iftrue on line 18 was incomplete)
// ! Incomplete \iffalse; all text was ignored after line 4.
const POSITION =
  /(on input line|on line|(?:detected|entered|\(level \d+\)) at line|ignored after line|at lines) (\d+)(?:--(\d+))?/g;

// (hyperref)                line 16.
const CONTINUATION = /^(?:\(\S+\)|[.*]) +/;

const ownLines = new WeakMap<Generated, Uint32Array>();

/**
 * The source's line for each generated line. Text from an included template has no such line, and counts as
 * the source's next one, which is the rest of the line that included it.
 */
function linesOf(file: Generated): Uint32Array {
  const known = ownLines.get(file);
  if (known) return known;
  const { files, origins } = file.map;
  const own = files.indexOf(file.source);
  const lines = new Uint32Array(origins.length / 2).map((_, i) =>
    origins[2 * i] === own ? (origins[2 * i + 1] ?? 0) : 0,
  );
  let next = lines.findLast((line) => line > 0) ?? 1;
  for (let i = lines.length - 1; i >= 0; i--) lines[i] = next = lines[i] || next;
  ownLines.set(file, lines);
  return lines;
}

/** The number to show for a generated line, when the reader will look it up in `named`, or else in the source. */
export function lineIn(file: Generated, line: number, named?: string): number {
  if (line === 0) return 0;
  const origin = named === undefined ? undefined : originOf(file.map, line);
  if (origin && origin.file === named) return origin.line;
  const lines = linesOf(file);
  return lines[Math.min(line, lines.length) - 1] ?? line;
}

/** Whether the file is long enough to have this line, counting its closing mark and the end of the file. */
function mayHold({ generated }: OpenFile, line: number): boolean {
  return !generated || line <= generated.map.origins.length / 2 + 2;
}

/** Edits for the positions in a message. `above` is the line before, from which a phrase may run on. */
export function mapPositions(text: string, above: string, stack: FileStack, named?: string): LogEdit[] {
  const continuation = CONTINUATION.exec(text)?.[0];
  const margin = continuation && /(?: on| input| line)$/.test(above.slice(-6)) ? continuation : undefined;
  if (margin === undefined && !text.includes(" line")) return [];
  const lead = margin === undefined ? "" : `${/(?:on )?(?:input )?\S+$/.exec(above.slice(-16))?.[0]} `;
  const shift = (margin?.length ?? 0) - lead.length;
  const current = stack.top ?? stack.ended;
  const edits: LogEdit[] = [];
  const add = (digits: string, start: number, elsewhere: boolean) => {
    const line = Number(digits);
    const likely = elsewhere ? stack.previous : current;
    const file = likely && mayHold(likely, line) ? likely : elsewhere ? current : stack.previous;
    if (!file?.generated || !mayHold(file, line)) return;
    edits.push({ start, end: start + digits.length, text: String(lineIn(file.generated, line, named)) });
  };
  const message = lead + text.slice(margin?.length);
  // matchAll would copy the pattern for each line.
  for (let match = POSITION.exec(message); match; match = POSITION.exec(message)) {
    const [, phrase = "", first = "", last] = match;
    const start = match.index + shift + phrase.length + 1;
    // A paragraph can start in one file and end in another; skipped text is reported once its file has ended.
    add(first, start, Number(first) > Number(last) || phrase === "ignored after line");
    if (last) add(last, start + first.length + 2, false);
  }
  return edits;
}
