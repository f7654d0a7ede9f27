// A matplotlib figure in a fragment. It is drawn where it is printed, since its size depends on that place.

import { requireContext } from "../../runtime/context.ts";
import { defer } from "../../runtime/forms/deferred.ts";
import { Markup } from "../../runtime/markup.ts";
import { ask } from "../../runtime/questions.ts";
import { asset } from "../asset.ts";
import type { FigureSize } from "./protocol.ts";
import type { Session } from "./session.ts";

/** Those of LaTeX's `article`. */
const USUAL_SIZE: FigureSize = { width: 345, height: 490, fontSize: 10 };
/** What a slide's title and a caption take of the text's height, in font sizes. */
const RESERVED_EMS = 6;

/** dvips cannot include a PDF. */
const DVI_ENGINE = /^(latex|pslatex|tex|etex)$/;

const MAX_DIMEN = 16383;

const printedCounts = new WeakMap<Session, number>();

/** Holds the place of a figure of matplotlib's usual shape. */
const BLANK = new Markup("\\noindent\\rule{\\linewidth}{0pt}\\llap{\\rule{0pt}{0.75\\linewidth}}");

/** The room and the font at the place that is being printed. */
function sizeHere(): { room: FigureSize | undefined; isStandIn: boolean } {
  const answers = [ask("length", "linewidth", true), ask("length", "textheight", true), ask("macro", "f@size", true)];
  const [width = 0, textHeight = 0, fontSize = 0] = answers.map((answer) => Number.parseFloat(answer?.text ?? ""));
  // The preamble has no line yet, and `render` no TeX.
  const isKnown = width > 0 && width < MAX_DIMEN && textHeight > 0 && fontSize > 0;
  const height = Math.max(textHeight - RESERVED_EMS * fontSize, textHeight / 2);
  return {
    room: isKnown ? { width, height, fontSize } : undefined,
    isStandIn: answers.some((answer) => answer?.isStandIn),
  };
}

const AS_WIDE_AS_LINE = "\\noindent\\includegraphics[width=\\linewidth]";

/** The command for a drawing with a size of its own, which is scaled down if it does not fit. */
function commandToFit(drawing: Buffer, room: FigureSize | undefined): string {
  const box = /(?:\/MediaBox \[|%%BoundingBox:) *(\S+) (\S+) (\S+) ([\d.]+)/.exec(drawing.toString("latin1")) ?? [];
  const [left = 0, bottom = 0, right = 0, top = 0] = box.slice(1).map((bp) => (Number(bp) * 72.27) / 72);
  const [across, down] = room ? [(right - left) / room.width, (top - bottom) / room.height] : [0, 0];
  if (across <= 1 && down <= 1) return "\\includegraphics";
  return across >= down ? AS_WIDE_AS_LINE : `\\noindent\\includegraphics[height=${Math.floor(room?.height ?? 0)}pt]`;
}

export class Figure {
  readonly #session: Session;
  readonly #position: [call: number, index: number];

  constructor(session: Session, call: number, index: number) {
    this.#session = session;
    this.#position = [call, index];
  }

  toTeX(): Markup {
    const context = requireContext("a figure from python");
    const session = this.#session;
    const { hasSize, pickle } = session.figure(...this.#position);
    const { room, isStandIn } = sizeHere();
    const size = hasSize ? undefined : (room ?? USUAL_SIZE);
    session.notePrinted(...this.#position);
    // The next pass draws it from its pickle. One without is drawn now: if the stand-ins hold, no code need run again.
    if (isStandIn && pickle && size) return BLANK;
    const format = DVI_ENGINE.test(context.run.job.engine ?? "") ? "eps" : "pdf";
    const number = (printedCounts.get(session) ?? 0) + 1;
    printedCounts.set(session, number);
    const drawing = session.draw(context, ...this.#position, { size, format });
    const file = asset(`python-figure-${number}.${format}`, drawing);
    const command = size ? AS_WIDE_AS_LINE : commandToFit(drawing, room);
    return new Markup(`${defer("needs", ["graphicx"])}${command}{${file}}`);
  }

  toString(): string {
    return String(this.toTeX());
  }
}
