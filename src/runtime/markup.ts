import type { LineMap } from "../base/line-map.ts";
import { withoutDeferred } from "./forms/deferred.ts";

const brand = Symbol.for("ejstex.markup");

/** Finished source, as made by `tex`, `raw` and their like: it is never escaped again. String methods work on it. */
export class Markup extends String {
  readonly #map: LineMap | undefined;
  readonly #source: string;

  /** `source` may hold deferred values. `map` says where each line came from, for text that a template printed. */
  constructor(source: string, map?: LineMap) {
    super(withoutDeferred(source));
    this.#source = source;
    this.#map = map;
  }

  /** With its deferred values, so only for the output or for other markup. */
  static sourceOf(markup: Markup): string {
    return #source in markup ? markup.#source : String(markup);
  }

  get [brand](): LineMap | undefined {
    return this.#map;
  }

  toTeX(): string {
    return this.toString();
  }
}

/** Also true for markup made by another copy of the package. */
export function isMarkup(value: unknown): value is Markup {
  return typeof value === "object" && value !== null && brand in value;
}

export function lineMapOf(markup: Markup): LineMap | undefined {
  return markup[brand];
}
