// Reads a pass's answers to `layout` from its log and .aux files.
import path from "node:path";
import { decode } from "../../base/encoding.ts";
import { contentOf } from "../../base/files.ts";
import type { Plan } from "../../document/plan.ts";
import type { Pass } from "../../engine/pass.ts";
import type { Answers, Question } from "../../runtime/questions.ts";
import { withChapters } from "../../tex/aux.ts";
import { labelsIn } from "../../tex/labels.ts";
import { type ProbeReply, takeReplies } from "../../tex/probes/macros.ts";

/** TeX's own `\ref` is a run behind, so labels come from the .aux files that the pass has just written. */
function labelsOf({ outputs }: Pass, { job }: Plan): ReturnType<typeof labelsIn> {
  const textOf = (bytes: Buffer | undefined): string => (bytes ? decode(bytes).text : "");
  const chapter = (name: string): string =>
    textOf(contentOf(path.resolve(outputs.folder, name)) ?? contentOf(path.resolve(job.outputDirectory, name)));
  return labelsIn(withChapters(textOf(outputs.read(".aux")), chapter));
}

/** By the question's index. */
export type Replies = Map<number, ProbeReply[]>;

/** The pages on which the place of a `page` question was shipped out, as a running head is on many. */
export const pagesIn = (replies: ProbeReply[] = []): string[] => [
  ...new Set(replies.flatMap(({ text, line }) => (line === undefined ? (text ?? []) : []))),
];

/** It takes the replies out of the pass's log. A question that the pass has not come to has no answer. */
export function takeAnswers(pass: Pass, questions: Question[], plan: Plan): { answers: Answers; replies: Replies } {
  const { replies, rest } = takeReplies(pass.log);
  pass.log = rest;
  const labels = questions.some(({ kind }) => kind === "ref") ? labelsOf(pass, plan) : undefined;
  const answers: Answers = {};
  const missing = pass.status === 0 ? null : undefined;
  questions.forEach(({ kind, subject, key }, id) => {
    // The last reply counts, since TeX sets some text on trial first.
    const answer = kind === "ref" ? (labels?.get(subject)?.join("\n") ?? missing) : replies.get(id)?.at(-1)?.text;
    if (answer !== undefined) answers[key] = answer;
  });
  return { answers, replies };
}
