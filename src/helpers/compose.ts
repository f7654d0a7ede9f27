// Helpers that print, or put templates together.
import { requireContext } from "../runtime/context.ts";
import type { Markup } from "../runtime/markup.ts";
import { isPromise } from "../runtime/value.ts";

/** Writes values to the document, as `<:= :>` would. */
export function print(...values: unknown[]): void {
  const { printer } = requireContext("print()");
  for (const value of values) printer.print(value, "the argument of print()");
}

/** Writes values to the document, then a line end. */
export function println(...values: unknown[]): void {
  const { printer } = requireContext("println()");
  for (const value of values) printer.print(value, "the argument of println()");
  printer.endLine();
}

/** What `body` printed, as a value. It is a promise if `body` is async or printed a promise. */
export function capture(body: () => unknown): Markup | Promise<Markup> {
  return requireContext("capture()").printer.capture(body);
}

/** A function that prints what `body` returns. It returns `null`, so it prints once inside `<:= :>` too. */
export function macro<Args extends unknown[]>(body: (...args: Args) => unknown): (...args: Args) => null {
  const show = (value: unknown): null => {
    requireContext("a macro").printer.print(value, "the result of the macro");
    return null;
  };
  // A body made of template text has printed already, and returns nothing.
  const run = (args: Args): unknown => {
    const result = body(...args);
    return isPromise(result) ? result.then((late) => late ?? null) : (result ?? null);
  };
  // What an async body prints after a wait needs its place kept, too.
  const isAsync = Reflect.get(Object(body), Symbol.toStringTag) === "AsyncFunction";
  return (...args) => show(isAsync ? capture(async () => show(await run(args))) : run(args));
}

export interface IncludeOptions {
  /** Includes that name the same scope share their top-level names. */
  scope?: string;
}

/** Another template's output. It is a promise if that template awaits or imports anything. */
export function include(file: string, vars: object = {}, options: IncludeOptions = {}): Markup | Promise<Markup> {
  return requireContext("include()").include(file, vars, options.scope);
}
