// The files that a row's PDF rests on, and those whose coming would change it.
import { isInside } from "../../base/files.ts";
import { Snapshot } from "../../base/snapshot.ts";
import { readBy, soughtBy } from "../../build/job-files.ts";
import type { WholeBuild } from "../../build/unattended.ts";
import type { Plan } from "../../document/plan.ts";
import type { DumpedFormat } from "../../engine/formats/dump.ts";
import type { Pass } from "../../engine/pass.ts";

/** `since` is when the row's build began. */
export function readsOf(built: WholeBuild, format: DumpedFormat | undefined, plan: Plan, since: number): Snapshot {
  const { job, lookup } = plan;
  const pass = built.passes.at(-1) as Pass;
  const { recording } = pass;
  const sought = soughtBy(pass, plan, built.request?.texts() ?? []);
  const isOurs = (file: string): boolean =>
    isInside(job.outputDirectory, file) || file === format?.file || recording.outputs.includes(file);
  const isAuthors = (file: string): boolean => !lookup.isInDistribution(file) && !/[\\/]texmf\.cnf$/.test(file);
  const reads = new Snapshot();
  const add = (files: string[], readAfter: number): void => {
    for (const file of files) if (!isOurs(file)) reads.add(file, readAfter);
  };
  if (format) add(format.inputs.filter(isAuthors), format.madeAt);
  add([...readBy(pass, plan), ...sought, ...built.toolSources].filter(isAuthors), since);
  add(built.dependencies, since);
  return reads;
}
