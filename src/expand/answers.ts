// What a build leaves for the next about `layout`. It is only a guess: each pass of TeX answers anew.
import type { Plan } from "../document/plan.ts";
import { readState, writeState } from "../document/state.ts";
import type { Answers } from "../runtime/questions.ts";

export interface LayoutState {
  answers: Answers;
  /** For some questions, the commands and environments around them in which TeX could not answer. */
  avoided: Record<string, string[]>;
  /** A checksum of the preamble for which `avoided` holds. */
  preamble?: number;
}

const NAME = "layout";

const recordOf = <T>(value: unknown, isValid: (entry: unknown) => boolean): Record<string, T> =>
  value && typeof value === "object" && Object.values(value).every(isValid) ? (value as Record<string, T>) : {};

export function readLayoutState(plan: Plan): LayoutState {
  const { answers, avoided, preamble } = readState(plan, NAME);
  return {
    answers: recordOf(answers, (answer) => answer === null || typeof answer === "string"),
    avoided: recordOf(avoided, Array.isArray),
    preamble: Number(preamble),
  };
}

export const writeLayoutState = (plan: Plan, state: LayoutState): void => writeState(plan, NAME, state);
