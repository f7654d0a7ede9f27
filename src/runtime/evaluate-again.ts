// How a helper has the evaluation thrown away and started anew, when what it gave earlier has proved out of date.
import { EjstexError } from "../base/error.ts";

// The hint is the mark, since only an error's plain data leaves the evaluator.
const HINT = "Build the document again.";

/** Before it throws this, the helper must see to it that the next evaluation does not. */
export const evaluateAgain = (reason: string): EjstexError => new EjstexError(reason, { hint: HINT });

export const asksToEvaluateAgain = (error: unknown): boolean => error instanceof EjstexError && error.hint === HINT;
