// Finds the place in the sources for each edit, by the map of spans.
import { type MappedText, type Span, spansBetween } from "../../../base/span-map.ts";
import { tagsOf } from "../../../template/syntax.ts";
import type { ConflictReason } from "../reasons.ts";
import type { Change, Patch } from "./change.ts";
import type { Replacement } from "./edits.ts";
import type { RewrittenSource } from "./rewrite.ts";

interface Option {
  patch: Patch;
  span: Span;
  /** The same for the same edit in another round. */
  key: string;
}

/** Our definitions have the same offset as the text that follows them. */
const keyOf = ({ file, from, isCopied }: Span): string => `${from}:${isCopied}:${file}`;

/** The edit, and those that give the same text by taking the white space on its other side. */
function variantsOf(edit: Replacement, ours: string): Replacement[] {
  const variants = [edit];
  if (edit.start < edit.end && edit.text !== "") return variants;
  for (const step of [-1, 1]) {
    for (let { start, end, text } = edit; ; ) {
      const own = text || ours.slice(start, end);
      const [outer, inner] = step < 0 ? [ours[start - 1], own.at(-1)] : [ours[end], own[0]];
      if (outer !== inner || !/^[ \t\n]$/.test(outer ?? "") || (step < 0 && ours[start - 2] === "\r")) break;
      [start, end] = [start + step, end + step];
      if (text !== "") text = step < 0 ? outer + text.slice(0, -1) : text.slice(1) + outer;
      variants.push({ start, end, text });
    }
  }
  return variants;
}

/** Only the doubled character of `<::` may lie between two spans of one edit. */
const follows = (span: Span, before: Span): boolean =>
  span.file === before.file && (span.from === before.to || span.from === before.to + 1);

function optionAt(span: Span, start: number, end: number, text: string): Option {
  return { patch: { file: span.file, start, end, text }, span, key: `${start}:${end}:${keyOf(span)}:${text}` };
}

/** Where the output tag starts whose code `span` is. Nothing for what a code fragment prints. */
function tagBefore(span: Span, { text, syntax }: RewrittenSource): number | undefined {
  if (syntax?.lang !== "javascript") return undefined;
  const { code, output } = tagsOf(syntax);
  const tags = [`${code.open}==`, `${code.open}=`, ...(output ? [`${output.open}=`, output.open] : [])];
  const tag = tags.find((one) => text.endsWith(one, span.from));
  return tag === undefined ? undefined : span.from - tag.length;
}

/** Whether the span goes on with the value that the one before it has begun. */
const continues = (span: Span, before: Span | undefined): boolean =>
  !span.isCopied && before !== undefined && keyOf(before) === keyOf(span);

export class Placement {
  /** How often each text of the sources is printed. */
  private readonly times = new Map<string, number>();

  /** `texts` has what stands behind each file of the shared folder. */
  constructor(
    texts: Iterable<MappedText>,
    private readonly targetOf: (file: string) => RewrittenSource,
  ) {
    for (const { spans } of texts)
      for (const [index, span] of spans.entries())
        if (!continues(span, spans[index - 1])) this.times.set(keyOf(span), this.timesOf(span) + 1);
  }

  private insertions({ start, text }: Replacement, ours: MappedText): Option[] {
    const around = spansBetween(ours.spans, start - 1, start + 1);
    const options = around.flatMap((span, index) => {
      if (span.isCopied) return optionAt(span, span.from + start - span.start, span.from + start - span.start, text);
      const isFirst = span.start === start && !continues(span, around[index - 1]);
      const tag = isFirst ? tagBefore(span, this.targetOf(span.file)) : undefined;
      return tag === undefined ? [] : optionAt(span, tag, tag, text);
    });
    // Words that start a line go with that line: in the source, lines of code may stand before it.
    const startsLine = /[\r\n]/.test(ours.text.charAt(start - 1)) && !text.endsWith("\n");
    return startsLine && options.length > 1 ? options.slice(1) : options;
  }

  private optionsFor(edit: Replacement, ours: MappedText): Option[] | ConflictReason {
    const { start, end, text } = edit;
    if (start === end) return this.insertions(edit, ours);
    const covered = spansBetween(ours.spans, start, end);
    const [first, last] = [covered[0], covered.at(-1)];
    if (!first || !last || covered.some(({ isCopied }) => !isCopied)) return "computed";
    if (covered.some((span, index) => index > 0 && !follows(span, covered[index - 1] as Span))) return "around code";
    return [optionAt(first, first.from + start - first.start, last.from + end - last.start, text)];
  }

  private timesOf(span: Span): number {
    return this.times.get(keyOf(span)) ?? 0;
  }

  /** Gives each change its patch, or rejects it. */
  place(changes: Change[]): void {
    const votes = new Map<string, Set<Change>>();
    const found = changes.map((change) => {
      const { ours } = change.file;
      const all = variantsOf(change.inOurs, ours.text).map((variant) => this.optionsFor(variant, ours));
      const options = all.flatMap((one) => (typeof one === "string" ? [] : one));
      for (const { key } of options) votes.set(key, (votes.get(key) ?? new Set()).add(change));
      const reason: ConflictReason = options.length > 0 ? "loop" : typeof all[0] === "string" ? all[0] : "computed";
      return { change, options, reason };
    });
    for (const { change, options, reason } of found) {
      // At the edge of a block, new text goes inside only if every round has got it.
      const [best] = options
        .filter(({ key, span }) => votes.get(key)?.size === Math.max(1, this.timesOf(span)))
        .sort((a, b) => this.timesOf(b.span) - this.timesOf(a.span) || a.span.depth - b.span.depth);
      change.patch = best?.patch;
      if (!best) change.reject(reason);
    }
  }
}
