// The map from spans of an expanded file to spans of source, which `explain`, `sync` and editors go by.
import { decode } from "../base/encoding.ts";
import { contentOf } from "../base/files.ts";
import { originOf } from "../base/line-map.ts";
import type { MappedText, Span, Trace } from "../base/span-map.ts";
import { LineIndex } from "../template/line-index.ts";
import { scanRuby } from "../template/ruby/scan.ts";
import type { Text } from "../template/scan.ts";
import type { Syntax } from "../template/syntax.ts";
import type { ExpandedFile } from "./expanded-file.ts";
import type { Expansion } from "./expander.ts";

export function traceOf(file: string, from: number, to: number, printed?: number): Trace {
  return { file, from, to, depth: 0, rounds: [], length: printed ?? to - from, isCopied: printed === undefined };
}

/** Ruby tells only each line's origin. What matches the text at the two ends of that source line was copied. */
function tracesByLine(expanded: ExpandedFile, syntax: Syntax, output: string): Trace[] {
  const { source, map } = expanded;
  const [lines, sourceLines] = [new LineIndex(output), new LineIndex(source.text)];
  const texts = new Map<number, Text[]>();
  for (const node of scanRuby(source, syntax).nodes) {
    if (node.kind !== "text") continue;
    const last = sourceLines.lineOf(node.end - 1);
    for (let line = node.line; line <= last; line++) texts.set(line, [...(texts.get(line) ?? []), node]);
  }
  return Array.from({ length: lines.count }, (_, index): Trace[] => {
    let rest = output.slice(...lines.rangeOf(index + 1));
    const { file = source.file, line = 1 } = originOf(map, index + 1) ?? {};
    if (file !== source.file) return [traceOf(file, 0, 0, rest.length)];
    const [start, end] = sourceLines.rangeOf(line);
    const traces: Trace[] = [];
    let done = start;
    for (const node of texts.get(line) ?? []) {
      const [from, to] = [Math.max(start, node.start), Math.min(end, node.end)];
      const text = source.text.slice(from, to);
      const at = to === end ? rest.lastIndexOf(text) : rest.indexOf(text);
      if (at < 0 || (from === start && at > 0)) continue;
      traces.push(traceOf(file, done, from, at), traceOf(file, from, to));
      [rest, done] = [rest.slice(at + text.length), to];
    }
    return [...traces, traceOf(file, done < end ? done : start, end, rest.length)];
  }).flat();
}

/** The traces of the blocks, with the lengths that the values have in their forms. */
function resizedTraces({ blocks, resized }: ExpandedFile): Trace[] {
  let [end, next] = [0, 0];
  return blocks
    .flatMap((block) => block.traces ?? [])
    .map((trace) => {
      const start = end;
      end += trace.length;
      for (let one = resized[next]; one && one[0] < end; one = resized[++next]) end += one[1];
      return end - start === trace.length ? trace : { ...trace, length: end - start };
    });
}

/** With a trace for text of ours at this offset, which stands for no source. */
function withInserted(traces: Trace[], offset: number, length: number): Trace[] {
  if (length === 0) return traces;
  let start = 0;
  return traces.flatMap((trace) => {
    const head = offset - start;
    start += trace.length;
    if (head < 0 || head >= trace.length) return trace;
    if (!trace.isCopied) return { ...trace, length: trace.length + length };
    const at = trace.from + head;
    const ours = { ...trace, from: at, to: at, length, isCopied: false };
    return [{ ...trace, to: at, length: head }, ours, { ...trace, from: at, length: trace.length - head }];
  });
}

/** For an expansion that was made with `traces`. */
export class SpanMaps {
  /** Each reading of a file, with the one whose command reads it. A file may be read several times. */
  readonly readings = new Map<ExpandedFile, { holder: ExpandedFile; part: number } | undefined>();
  private readonly texts = new Map<string, string>();
  private readonly maps = new Map<ExpandedFile, MappedText>();

  /** `unsaved` is as the expansion had it. */
  constructor(
    { files }: Expansion,
    private readonly unsaved: Record<string, string> = {},
  ) {
    const add = (expanded: ExpandedFile, from?: { holder: ExpandedFile; part: number }): void => {
      if (this.readings.has(expanded)) return;
      this.readings.set(expanded, from);
      this.texts.set(expanded.source.file, expanded.source.text);
      for (const [part, { reads }] of expanded.inputs)
        for (const read of reads) if (read.expanded) add(read.expanded, { holder: expanded, part });
    };
    for (const { expanded } of files) add(expanded);
  }

  /** The text that the offsets of spans count. */
  sourceText(file: string): string {
    if (!this.texts.has(file)) this.texts.set(file, this.unsaved[file] ?? decode(contentOf(file) ?? Buffer.of()).text);
    return this.texts.get(file) as string;
  }

  /** What the file printed. It has the lines that TeX reads, but its input commands are as the author wrote them. */
  of(expanded: ExpandedFile): MappedText {
    if (!this.maps.has(expanded)) this.maps.set(expanded, this.make(expanded));
    return this.maps.get(expanded) as MappedText;
  }

  private make(expanded: ExpandedFile): MappedText {
    const { source, blocks } = expanded;
    const { syntax } = source;
    const printed = syntax ? blocks.map((block) => block.text).join("") : source.text;
    const own = syntax ? resizedTraces(expanded) : [traceOf(source.file, 0, printed.length)];
    const { offset = 0, text: lines = "" } = expanded.inserted ?? {};
    const text = printed.slice(0, offset) + lines + printed.slice(offset);
    const traces =
      syntax?.lang === "ruby" ? tracesByLine(expanded, syntax, text) : withInserted(own, offset, lines.length);
    const spans: Span[] = [];
    let start = 0;
    for (const trace of traces) {
      // V8 takes many times longer to add fields to a spread object.
      const { file, from, to, depth, rounds, length, caller } = trace;
      const end = Math.min(text.length, start + length);
      if (end === start) continue;
      // The evaluator runs the document's code, so its word alone does not make a text a copy.
      const isCopied = trace.isCopied && this.sourceText(file).slice(from, to) === text.slice(start, end);
      spans.push({ file, from, to, depth, rounds, length, caller, isCopied, start, end });
      start = end;
    }
    return { text, spans };
  }
}
