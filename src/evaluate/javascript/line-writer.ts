// Writes output where what to write depends on what the line holds so far.

import type { LineMap } from "../../base/line-map.ts";
import type { Trace } from "../../base/span-map.ts";
import { type Ending, endingAfter } from "../../runtime/control-word.ts";
import { type Block, BlockWriter } from "../output.ts";

/** What is known of the output's last line. */
export class LineState {
  isEmpty = true;
  /** Indentation that is written only if something follows it. */
  held: { text: string; file: number; line: number; traces?: Trace[] } | undefined;
  /** The source line of the last value, until literal text follows. Even an empty value keeps its line. */
  valueLine = 0;
  ending: Ending = "other";
  /** Those of `layout`. They wait for the next text, so that they keep no line alive. */
  marks = "";
}

export class LineWriter {
  state = new LineState();
  private readonly blocks: BlockWriter;

  constructor(take: (block: Block) => void) {
    this.blocks = new BlockWriter(take);
  }

  /** As `BlockWriter.write`. */
  write(text: string, file: number, line: number, lineEnds: number, step: number, traces?: Trace[]): void {
    if (text === "") return;
    const last = this.advance(text);
    if (traces) this.blocks.trace(traces);
    this.blocks.write(this.marked(text), file, line, lineEnds, step, last);
  }

  writeMapped(text: string, map: LineMap, traces?: Trace[]): void {
    if (text === "") return;
    this.advance(text);
    if (traces) this.blocks.trace(traces);
    this.blocks.writeMapped(this.marked(text), map);
  }

  /** Blanks that vanish with their line. */
  blanks(text: string, file: number, line: number, traces?: Trace[]): void {
    const { state } = this;
    if (!state.isEmpty) this.write(text, file, line, 0, 0, traces);
    else if (state.held) {
      state.held.text += text;
      if (traces) state.held.traces?.push(...traces);
    } else state.held = { text, file, line, traces };
  }

  /** Ends the line whose source runs from `first` to `line`, unless nothing was printed on it. */
  lineEnd(text: string, file: number, line: number, first: number, traces?: Trace[]): void {
    const { state } = this;
    if (!state.isEmpty || (state.valueLine >= first && state.valueLine <= line)) {
      this.release();
      this.write(text, file, line, Number(/[\r\n]/.test(text)), 0, traces);
    }
    state.held = undefined;
    state.valueLine = 0;
  }

  /** Writes the blanks that are held. */
  release(): void {
    const { held } = this.state;
    if (!held) return;
    this.state.held = undefined;
    this.write(held.text, held.file, held.line, 0, 0, held.traces);
  }

  /** Writes the marks that no text follows. */
  releaseMarks(file: number, line: number): void {
    this.blocks.write(this.marked(""), file, line, 0, 0);
  }

  flush(): void {
    this.blocks.flush();
  }

  private marked(text: string): string {
    const { marks } = this.state;
    if (marks === "") return text;
    this.state.marks = "";
    return marks + text;
  }

  /** Gives the code of the last character. */
  private advance(text: string): number {
    const { state } = this;
    if (state.held) this.release();
    const last = text.charCodeAt(text.length - 1);
    state.isEmpty = last === 10 || last === 13;
    state.ending = last < 64 ? "other" : endingAfter(state.ending, text);
    return last;
  }
}
