// The files that a row's PDF rests on, and those whose coming would change it.
import path from "node:path";
import { isFile, isInside } from "../../base/files.ts";
import { hasChangedSince, Snapshot } from "../../base/snapshot.ts";
import { lookupsOf, readBy } from "../../build/job-files.ts";
import type { WholeBuild } from "../../build/unattended.ts";
import type { Plan } from "../../document/plan.ts";
import type { DumpedFormat } from "../../engine/formats/dump.ts";
import type { Pass } from "../../engine/pass.ts";
import { Lookups } from "../../tex/lookups.ts";

export interface RowReads {
  files: Snapshot;
  /** Of the paths that TeX has asked for, only whether they exist counts. */
  lookups: Lookups;
}

/** `since` is when the row's build began. */
export function readsOf(built: WholeBuild, format: DumpedFormat | undefined, plan: Plan, since: number): RowReads {
  const { cwd, job, lookup } = plan;
  const pass = built.passes.at(-1) as Pass;
  const { recording } = pass;
  const lookups = Lookups.of(
    lookupsOf(pass, plan, () => built.request?.texts() ?? []),
    format?.lookups,
  );
  // The author's own builds leave files of these names, which a row never reads.
  for (const file of recording.outputs)
    lookups.sought.removeFile(path.join(cwd, path.relative(job.outputDirectory, file)));
  if (format) lookups.sought.removeFile(format.file);
  const isOurs = (file: string): boolean =>
    isInside(job.outputDirectory, file) ||
    file === format?.file ||
    file === "/dev/null" ||
    recording.outputs.includes(file) ||
    lookups.written.has(file);
  const isAuthors = (file: string): boolean => !lookup.isInDistribution(file) && !/[\\/]texmf\.cnf$/.test(file);
  const reads = new Snapshot();
  const add = (files: string[], readAfter: number): void => {
    for (const file of files) if (!isOurs(file)) reads.add(file, readAfter);
  };
  if (format) add(format.inputs.filter(isAuthors), format.madeAt);
  // TeX may have looked for such a file just before it came.
  const late = lookups.sought
    .present()
    .filter((file) => isFile(file) && hasChangedSince(file, format?.madeAt ?? since));
  add(late.filter(isAuthors), format?.madeAt ?? since);
  add([...readBy(pass, plan), ...lookups.used, ...built.toolSources].filter(isAuthors), since);
  add(built.dependencies, since);
  return { files: reads, lookups };
}
