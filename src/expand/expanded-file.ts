// The text that TeX will read in place of one file, as it grows.
import { encode } from "../base/encoding.ts";
import type { Place } from "../base/error.ts";
import { type LineMap, originOf, withRepeatedOrigins } from "../base/line-map.ts";
import type { SourceFile } from "../document/sources.ts";
import { requireFit } from "../evaluate/encode.ts";
import { type Block, joinOrigins } from "../evaluate/output.ts";
import { shapeBlock } from "../evaluate/shape-block.ts";
import type { Shaper } from "../runtime/forms/shaper.ts";
import { type Mark, takeMarks } from "../runtime/marks.ts";
import { countLineEnds, lineEndOf } from "../template/source.ts";
import type { FileCommand } from "../tex/inputs/commands.ts";
import type { Found } from "../tex/lookup.ts";

/** An input command as it was written, and the author's files that it reads. */
export interface Input {
  command: FileCommand;
  reads: { found: Found; isInclude: boolean; expanded: ExpandedFile | undefined }[];
}

export class ExpandedFile {
  /** Whether it differs from the file, so that TeX must be led to it. */
  isChanged: boolean;
  readonly parts: string[] = [];
  /** The commands that read files, by their index in `parts`. */
  readonly inputs = new Map<number, Input>();
  /** What a template printed, of which `parts` are cut. */
  readonly blocks: Block[] = [];
  /** Where in `blocks` the code has asked `layout`. */
  readonly marks: Mark[] = [];
  /** What TeX reads in place of `parts`, where we have added the means to answer. */
  probed: string[] | undefined;
  /** Where `blocks` have a form that differs in length from what their traces count: offsets, each with its growth and value. */
  readonly resized: [offset: number, growth: number, deferred: string][] = [];
  /** Lines of ours that `parts` have, and `blocks` and the source do not. */
  inserted: { offset: number; line: number; text: string } | undefined;
  private printed = 0;

  /** `files` is what the origins of `blocks` count. */
  constructor(
    readonly source: SourceFile,
    readonly encoding: string,
    private readonly files: string[],
  ) {
    this.isChanged = source.syntax !== undefined;
  }

  get map(): LineMap {
    const { inserted, ownMap } = this;
    if (!inserted) return ownMap;
    return { ...ownMap, origins: withRepeatedOrigins(ownMap.origins, [[inserted.line, countLineEnds(inserted.text)]]) };
  }

  private get ownMap(): LineMap {
    const { file, text, syntax } = this.source;
    if (syntax && this.blocks.length > 0) return { files: this.files, origins: joinOrigins(this.blocks) };
    const origins = new Uint32Array(2 * (syntax ? 1 : countLineEnds(text) + 1));
    for (let line = 1; 2 * line <= origins.length; line++) origins[2 * line - 1] = line;
    return { files: [file], origins };
  }

  /** The source of what comes next. */
  get place(): Place {
    const line = this.parts.reduce((sum, part) => sum + countLineEnds(part), 1);
    return originOf(this.map, line) ?? { file: this.source.file };
  }

  /** Adds what a template has printed next, without its marks and with its values in their forms. Gives that text. */
  addBlock(printed: Block, shaper: Shaper): string {
    const block = shapeBlock(printed, this.files, shaper, (form, deferred) => {
      if (form !== deferred) this.resized.push([this.printed, form.length - deferred.length, deferred]);
      const clean = takeMarks(form, this.printed, this.marks);
      this.printed += clean.length;
      return clean;
    });
    requireFit(block, this.files, this.encoding);
    if (block.text !== "") this.blocks.push(block);
    return block.text;
  }

  /** Puts lines before one of `parts`. They count as coming from its line. */
  insertLines(index: number, lines: string[]): void {
    const before = this.parts.slice(0, index).join("");
    const lineEnd = lineEndOf(this.source.text);
    const text = [...(/[^\r\n]$/.test(before.slice(-1)) ? [""] : []), ...lines, ""].join(lineEnd);
    this.inserted = { offset: before.length, line: countLineEnds(before) + 1, text };
    this.parts[index] = text + this.parts[index];
    for (const mark of this.marks) if (mark.offset > before.length) mark.offset += text.length;
    this.isChanged = true;
  }

  isSameAs(other: ExpandedFile): boolean {
    if (this !== other && this.marks.length + other.marks.length > 0) return false;
    return this.source === other.source && this.parts.join("") === other.parts.join("");
  }

  /** Adds a line that has no source, with the file's own kind of line end. */
  addLine(line: string): void {
    const lineEnd = lineEndOf(this.source.text);
    const isMidLine = /[^\r\n]$/.test(this.parts.at(-1)?.slice(-1) ?? "");
    this.parts.push(`${isMidLine ? lineEnd : ""}${line}${lineEnd}`);
  }

  *bytes(): Generator<Buffer> {
    let text = this.source.hasByteOrderMark ? "\ufeff" : "";
    for (const part of this.probed ?? this.parts) {
      text += part;
      // A part may end inside a surrogate pair.
      if (text.length < 65_536 || /[\ud800-\udbff]/.test(part.slice(-1))) continue;
      yield encode(text, this.encoding);
      text = "";
    }
    yield encode(text, this.encoding);
  }
}
