// What a merge must know of TeX text: its words, and where white space is more than a gap between them.
import { decode } from "../../../base/encoding.ts";
import { firstIndex } from "../../../base/span-map.ts";
import { TexLexer } from "../../../tex/syntax/lexer.ts";

/** A command, a number, a word or a sign. Scripts that put no blanks between words go by the character. */
export const WORD =
  /\\[a-zA-Z]+|\d+(?:[.,]\d+)*|(?:(?![\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])[\p{L}\p{M}])+|[^ \t\n]/gu;

export const wordsOf = (text: string): string[] => text.match(WORD) ?? [];
export const isBlank = (text: string): boolean => !/[^ \t\n]/.test(text);
export const haveSameWords = (one: string, other: string): boolean =>
  wordsOf(one).join(" ") === wordsOf(other).join(" ");

/** The merge works on texts whose lines end in a line feed. */
export const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, "\n");

export const textIn = (bytes: Buffer): string => withLineFeeds(decode(bytes).text);

/** Turns an offset of `withLineFeeds(text)` into one of `text`. */
export function offsetsIn(text: string): (offset: number) => number {
  const dropped = [...text.matchAll(/\r\n/g)].map(({ index }, count) => index - count);
  return (offset) => offset + firstIndex(dropped, (at) => at >= offset);
}

interface Stretch {
  kind: "comment" | "verbatim";
  start: number;
  end: number;
}

export class Prose {
  private stretches: Stretch[] | undefined;

  constructor(readonly text: string) {}

  /** What the place before the character at `offset` lies in, other than running text. */
  settingAt(offset: number): Stretch["kind"] | undefined {
    this.stretches ??= this.findStretches();
    const stretch = this.stretches[firstIndex(this.stretches, ({ end }) => end >= offset)];
    return stretch && stretch.start < offset ? stretch.kind : undefined;
  }

  /** The stretch from `start` to `end`, with all the white space on its two sides. */
  widened(start: number, end: number): [start: number, end: number] {
    let [from, to] = [start, end];
    while (from > 0 && isBlank(this.text.charAt(from - 1))) from--;
    while (to < this.text.length && isBlank(this.text.charAt(to))) to++;
    return [from, to];
  }

  endOfLine(offset: number): number {
    const end = this.text.indexOf("\n", offset);
    return end < 0 ? this.text.length : end;
  }

  /** What the white space around a blank stretch means to TeX. Two gaps of one meaning can stand for each other. */
  meaningOfGap(start: number, end: number): string {
    const [from, to] = this.widened(start, end);
    const gap = this.text.slice(from, to);
    const setting = this.settingAt(from);
    if (setting === "verbatim") return `verbatim ${gap}`;
    if (/\n.*\n/.test(gap)) return "paragraph";
    if (setting === "comment" && gap.includes("\n")) return "end of comment";
    return gap === "" && from > 0 ? "nothing" : "space";
  }

  private findStretches(): Stretch[] {
    const stretches: Stretch[] = [];
    const lexer = new TexLexer(undefined, []).push(this.text);
    let listing: number | undefined;
    for (const { kind, start, text } of lexer) {
      if (kind === "comment") stretches.push({ kind, start, end: start + text.length });
      else if (kind === "begin" && lexer.mode) listing ??= start;
      else if (kind === "end" && !lexer.mode && listing !== undefined) {
        stretches.push({ kind: "verbatim", start: listing, end: start });
        listing = undefined;
      }
    }
    return stretches;
  }
}
