// Where a probe stands is a guess. When TeX shows it to be wrong, the probe moves outward by one step.
import type { Pass } from "../../engine/pass.ts";
import type { LayoutState } from "../../expand/answers.ts";
import { CONDITIONAL, type Probe } from "./probes.ts";
import type { Replies } from "./replies.ts";

type Avoided = LayoutState["avoided"];

function avoid({ question: { key }, doubts: [doubt] }: Probe, avoided: Avoided): boolean {
  if (doubt !== undefined) avoided[key] = [...(avoided[key] ?? []), doubt];
  return doubt !== undefined;
}

/** Moves a probe that TeX has not reached out of the next command or conditional around it. Says whether it could. */
export function moveUnreached(probe: Probe, avoided: Avoided): boolean {
  const { key } = probe.question;
  if (avoid(probe, avoided)) return true;
  if (avoided[key]?.includes(CONDITIONAL) || !probe.isInConditional()) return false;
  // TeX skips the whole conditional, so the commands that were avoided so far were not at fault.
  avoided[key] = [CONDITIONAL];
  return true;
}

// l.12 \mybox{\ejstexAsk{3}{0}{}345pt}
const CONTEXT = /^l\.(\d+) (.*)/gm;

/** A probe's inner macros show in the log when it has become part of a file's or a command's name. */
const MANGLED = /\\ejstex@/;

/** Moves the probes that may have caused the errors of a pass, and gives the first. */
export function moveSuspects({ log }: Pass, probes: Probe[], replies: Replies, avoided: Avoided): Probe | undefined {
  const text = log.toString("latin1");
  const doubtful = probes.filter(({ doubts }) => doubts.length > 0);
  const suspects = new Set<Probe>();
  for (const [, line, read = ""] of text.matchAll(CONTEXT)) {
    // A command may keep its argument, so that the probe runs where that is used.
    const ranThere = ({ id }: Probe): boolean => replies.get(id)?.some((reply) => reply.line === Number(line)) ?? false;
    const near = doubtful.filter((probe) => probe.reaches(Number(line)) || ranThere(probe));
    const last = [...read.matchAll(/\{(\d+)\}\{\d+\}\{/g)].at(-1)?.[1];
    const shown = near.find(({ id }) => String(id) === last);
    for (const probe of shown ? [shown] : near) suspects.add(probe);
  }
  if (MANGLED.test(text)) for (const probe of doubtful) if (!replies.has(probe.id)) suspects.add(probe);
  return [...suspects].filter((probe) => avoid(probe, avoided))[0];
}
