// A matplotlib figure in a fragment. It is drawn where it is printed, since its size depends on that place.

import { requireContext } from "../../runtime/context.ts";
import { defer } from "../../runtime/forms/deferred.ts";
import { Markup } from "../../runtime/markup.ts";
import { ask } from "../../runtime/questions.ts";
import { asset } from "../asset.ts";
import type { FigureSize } from "./protocol.ts";
import type { Session } from "./session.ts";

/** Those of LaTeX's `article`. */
const USUAL_SIZE: FigureSize = { width: 345, fontSize: 10 };

/** dvips cannot include a PDF. */
const DVI_ENGINE = /^(latex|pslatex|tex|etex)$/;

const MAX_DIMEN = 16383;

const printedCounts = new WeakMap<Session, number>();

/** Holds the place of a figure of matplotlib's usual shape. */
const BLANK = new Markup("\\noindent\\rule{\\linewidth}{0pt}\\llap{\\rule{0pt}{0.75\\linewidth}}");

/** The line and the font at the place that is being printed. */
function sizeHere(): { size: FigureSize; isStandIn: boolean } {
  const answers = [ask("length", "linewidth", true), ask("macro", "f@size", true)];
  const [width = 0, fontSize = 0] = answers.map((answer) => Number.parseFloat(answer?.text ?? ""));
  // The preamble has no line yet, and `render` no TeX.
  const size = width > 0 && width < MAX_DIMEN && fontSize > 0 ? { width, fontSize } : USUAL_SIZE;
  return { size, isStandIn: answers.some((answer) => answer?.isStandIn) };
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
    const { size, isStandIn } = hasSize ? { size: undefined, isStandIn: false } : sizeHere();
    session.notePrinted(...this.#position);
    // The next pass draws it from its pickle. One without is drawn now: if the stand-ins hold, no code need run again.
    if (isStandIn && pickle) return BLANK;
    const format = DVI_ENGINE.test(context.run.job.engine ?? "") ? "eps" : "pdf";
    const number = (printedCounts.get(session) ?? 0) + 1;
    printedCounts.set(session, number);
    const file = asset(`python-figure-${number}.${format}`, session.draw(context, ...this.#position, { size, format }));
    const command = size ? "\\noindent\\includegraphics[width=\\linewidth]" : "\\includegraphics";
    return new Markup(`${defer("needs", ["graphicx"])}${command}{${file}}`);
  }

  toString(): string {
    return String(this.toTeX());
  }
}
