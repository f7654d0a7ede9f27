// Why a build goes on. The list of its reasons so far is its only counter: each limit is a count of some kinds in it.

export interface RerunReason {
  /** docs/architecture.md has a table of the kinds. */
  kind: "code" | "salvage" | "inputs" | "glyph" | "layout" | "probe" | "data" | "retry" | "file" | "tool" | "log";
  text: string;
}

/** These follow a good pass: one without errors, whose inputs and answers were right. */
export const AFTER_GOOD_PASS: RerunReason["kind"][] = ["file", "tool", "log"];

export const countOf = (reasons: RerunReason[], ...kinds: RerunReason["kind"][]): number =>
  reasons.filter(({ kind }) => kinds.includes(kind)).length;
