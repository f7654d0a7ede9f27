import { EjstexError } from "../../base/error.ts";
import { type DataSource, faultAtOffset } from "./source.ts";

/** How deep lists and objects may lie in each other. The parsers, and most code that uses the data, are recursive. */
export const MAX_DEPTH = 500;

export function tooDeep(source: DataSource, offset?: number): EjstexError {
  const message = `the data is nested deeper than the limit of ${MAX_DEPTH} levels`;
  const hint = "Store it as a flat list, in which each item names its parent.";
  if (offset === undefined) return new EjstexError(message, { file: source.file, hint });
  return faultAtOffset(source, offset, message, hint);
}
