// Turns what Ruby printed, and its marks of where each stretch came from, into blocks with origins.
import { isUtf8 } from "node:buffer";
import { decode } from "../../base/encoding.ts";
import { type Ending, endingAfter, separator } from "../../runtime/control-word.ts";
import { type Escaper, escapedBy } from "../../runtime/value.ts";
import type { Site } from "../../template/ruby/compile.ts";
import { countLineEnds } from "../../template/source.ts";
import type { Frame, Reply } from "../protocol.ts";

const [LF, CR] = [10, 13];
// As a string, a block of this size dies young.
const BLOCK_BYTES = 64 * 1024;
// Buffer's own takes longer to start than a line takes to search.
const indexOfByte = Uint8Array.prototype.indexOf;
// See `Ejstex.escape`.
const TO_ESCAPE = /\0<([^\0]*)\0>/g;
const MULTIBYTE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** A Ruby string may hold any bytes. Those that are no UTF-8 are read as they are in a source file. */
function textOf(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes.toString("latin1").replace(MULTIBYTE, (some) => decode(Buffer.from(some, "latin1")).text);
}

/** Escaping joins lines and folds long ones, so the origins change with the text. */
function escaped(text: string, origins: Uint32Array, escaper: Escaper, first: Ending): [string, Uint32Array] {
  const moved: number[] = [];
  let [position, line, copied] = [0, 0, 0];
  let [ending, passed] = [first, 0];
  const result = text.replace(TO_ESCAPE, (whole, value: string, offset: number) => {
    const plain = escapedBy(escaper, value);
    ending = endingAfter(ending, text.slice(passed, offset));
    const source = separator(ending, plain, escaper) + plain;
    [ending, passed] = [endingAfter(ending, source), offset + whole.length];
    const [before, after] = [countLineEnds(value), countLineEnds(source)];
    if (before === after) return source;
    line += countLineEnds(text, position, offset);
    while (copied < 2 * (line + 1)) moved.push(origins[copied++] as number);
    for (let count = 0; count < after; count++) moved.push(...moved.slice(-2));
    [position, line, copied] = [offset + whole.length, line + before, copied + 2 * before];
    return source;
  });
  return [result, new Uint32Array([...moved, ...origins.subarray(copied)])];
}

export class OutputReader {
  /** Set once a template has text to escape. */
  escaper: Escaper | undefined;
  private readonly files: string[] = [];
  private announced = 0;
  /** A pause may cut the output just before a value. */
  private ending: Ending = "other";

  constructor(private readonly sites: Site[]) {}

  /** `packed` has pairs of an offset in `bytes` and a site. Code that edits `_buf` may leave them out of order. */
  read(bytes: Buffer, packed: Buffer): Frame<Reply>[] {
    const marks = new Uint32Array(new Uint8Array(packed).buffer);
    const hasCR = bytes.includes(CR);
    const blocks: Frame<Reply>[] = [];
    let origins = new Uint32Array(1024);
    let site = this.sites[marks[1] ?? this.sites.length - 1];
    let [file, steps, mark, count, blockStart] = [this.indexOf(site), 0, 0, 0, 0];
    for (let start = 0; start < bytes.length; steps++) {
      for (; mark < marks.length && (marks[mark] as number) <= start; mark += 2) {
        const next = this.sites[marks[mark + 1] as number];
        if (next?.file !== site?.file) file = this.indexOf(next);
        site = next;
        steps = marks[mark] === start ? 0 : 1;
      }
      if (count === origins.length) origins = doubled(origins);
      origins[count++] = file;
      origins[count++] = site ? site.line + Math.min(steps, site.steps) : 1;
      start = hasCR ? afterAnyLineEnd(bytes, start) : indexOfByte.call(bytes, LF, start) + 1 || bytes.length;
      if (start < bytes.length && (start - blockStart < BLOCK_BYTES || this.isInValue(bytes, start))) continue;
      blocks.push(this.block(bytes.subarray(blockStart, start), origins.slice(0, count)));
      blockStart = start;
      count = 0;
    }
    return blocks.filter(({ text }) => text.length > 0);
  }

  private indexOf(site: Site | undefined): number {
    if (!site) return 0;
    return this.files.includes(site.file) ? this.files.indexOf(site.file) : this.files.push(site.file) - 1;
  }

  private isInValue(bytes: Buffer, offset: number): boolean {
    return this.escaper !== undefined && bytes[bytes.lastIndexOf(0, offset - 1) + 1] === "<".charCodeAt(0);
  }

  private block(bytes: Buffer, lines: Uint32Array): Frame<Reply> {
    const isFinal = !this.escaper && isUtf8(bytes);
    let [text, origins] = [isFinal ? "" : textOf(bytes), lines];
    if (this.escaper) [text, origins] = escaped(text, lines, this.escaper, this.ending);
    if (this.escaper) this.ending = endingAfter(this.ending, text);
    const output = isFinal ? bytes : Buffer.from(text);
    const files = output.length > 0 ? this.files.slice(this.announced) : [];
    this.announced += files.length;
    return { message: { type: "block", files }, text: output, origins: Buffer.from(origins.buffer) };
  }
}

function afterAnyLineEnd(bytes: Buffer, start: number): number {
  let end = start;
  while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
  return Math.min(bytes.length, end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1));
}

function doubled(numbers: Uint32Array): Uint32Array<ArrayBuffer> {
  const larger = new Uint32Array(2 * numbers.length);
  larger.set(numbers);
  return larger;
}
