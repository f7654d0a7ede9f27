// Which files a finished build has needed.
import path from "node:path";
import { isFile, isInside } from "../../base/files.ts";
import { SourceFinder } from "../../build/tools/sources.ts";
import { jobsAfter } from "../../build/tools/table.ts";
import type { WholeBuild } from "../../build/unattended.ts";
import type { Plan } from "../../document/plan.ts";
import type { Pass } from "../../engine/pass.ts";
import { fontsOf, withoutFontSearch } from "./fonts.ts";

export interface Survey {
  /** Absolute paths, less the distribution's files and those that TeX writes. */
  needed: Set<string>;
  /** What TeX wrote, relative to the output directory. */
  written: Set<string>;
  /** Bibliographies and their styles that are nowhere. */
  missing: string[];
  /** The greatest number of `../` that starts the name of a file that was read. */
  climb: number;
  /** See `Fonts`. */
  installedFonts: string[];
}

/** What belongs to a machine's TeX or its fonts, though it lies outside the distribution's trees. */
const SYSTEM = /\.(cnf|fmt)$|[\\/](pdftex\.map$|(luatex-cache|\.fonts|(share|Library|Windows)[\\/]fonts)[\\/])/i;

/** The build must have asked for a recording, and made at least one pass. */
export function survey({ passes, discarded, toolProducts, readByDvips = [] }: WholeBuild, plan: Plan): Survey {
  const { cwd, job, lookup } = plan;
  lookup.askKpsewhich();
  const last = passes.at(-1) as Pass;
  const relative = (files: string[]): string[] =>
    files.filter((file) => isInside(job.outputDirectory, file)).map((file) => path.relative(job.outputDirectory, file));
  // A first pass may read what later ones do not. One that was thrown away has read another document.
  const valid = passes.slice(discarded);
  const written = new Set(relative(valid.flatMap(({ recording }) => recording.outputs)));
  const sources = new SourceFinder().find(
    jobsAfter(last, plan).flatMap((one) => one.sources),
    plan,
  );
  const fonts = fontsOf(last, plan);
  const read = [
    ...valid.flatMap((pass) => withoutFontSearch(pass, plan)),
    ...sources.flatMap(({ file }) => file ?? []),
    ...fonts.files,
    ...readByDvips,
  ];
  const made = relative(toolProducts);
  const isNeeded = (file: string): boolean => {
    // What the author's own last build has left is read too, until this one has its own.
    const isWritten = [cwd, job.outputDirectory].some((folder) => written.has(path.relative(folder, file)));
    const isForeign = lookup.isInDistribution(file) || (!isInside(cwd, file) && SYSTEM.test(file));
    return !isWritten && !isForeign && !made.includes(path.relative(cwd, file)) && isFile(file);
  };
  const names = [last.outputs.read(".fls"), last.log].join("\n");
  const ups = names.match(/(?<=^(?:INPUT| ->) (?:\.\/)*)(?:\.\.\/)+/gm) ?? [];
  return {
    needed: new Set([...new Set(read)].filter(isNeeded)),
    written,
    missing: sources.flatMap(({ file, isOptional, name }) => (file || isOptional || name === "" ? [] : name)),
    climb: ups.reduce((most, up) => Math.max(most, up.length / 3), 0),
    installedFonts: fonts.installed,
  };
}
