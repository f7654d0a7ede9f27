// Makes a plain tree of a document: builds it aside, gathers what that build read, and tries the result with bare TeX.

import fs from "node:fs";
import path from "node:path";
import { EjstexError } from "../../base/error.ts";
import { isInside, realPathOf, statOf } from "../../base/files.ts";
import type { Reporter } from "../../base/report.ts";
import type { Scratch } from "../../base/scratch.ts";
import { buildWhole, planUnattended, type WholeBuild } from "../../build/unattended.ts";
import type { Plan } from "../../document/plan.ts";
import { asksShellEscape } from "../../document/trust.ts";
import { PrivateFolder } from "../../engine/private-folder.ts";
import { requireEngine } from "../../engine/run.ts";
import type { WarmEvaluator } from "../../evaluate/spawn.ts";
import { withPlainForms } from "./checks.ts";
import { entriesFor, type Material, originsOf, type TreeEntry } from "./entries.ts";
import { TreePlaces } from "./layout.ts";
import { type Survey, survey } from "./survey.ts";
import { requireEmpty, type Tree, writeTree } from "./tree.ts";
import { treeOf, tryTree } from "./trial.ts";

export interface ExportOptions {
  vars: Record<string, unknown>;
  env: NodeJS.ProcessEnv;
  reporter: Reporter;
  engine: string;
  texOptions: string[];
  /** Where the builds take place. The caller removes it. */
  scratch: Scratch;
}

type Gathered = Material & Survey & Pick<WholeBuild, "failure">;

/** Fails with the errors of the author's build. */
function gather(built: WholeBuild, plan: Plan): Gathered {
  const { failure, expansion, sources } = built;
  // Packages that run programs, such as minted, may only mind the output directory. The trial has none.
  if (!expansion || (failure && !(failure.log && asksShellEscape(plan)))) throw failure;
  const found = survey(built, plan);
  const listed = new Set(
    [...(sources?.listed ?? []), ...(sources?.written ?? [])].filter((file) => found.needed.has(file)),
  );
  return { ...found, expansion, listed, failure };
}

async function provenTree(plan: Plan, gathered: Gathered, engine: string, scratch: Scratch): Promise<Tree> {
  const attempt = (climb: number): Promise<Tree> => {
    const layout = new TreePlaces(plan, originsOf(gathered), climb);
    const entries = entriesFor(plan, gathered, layout);
    const tree = treeOf(entries, path.relative(layout.top, plan.cwd), gathered.written);
    return tryTree(tree, entries, PrivateFolder.within(scratch, `trial-${climb}`, plan.cwd).path, plan, engine);
  };
  // Publishers want the document at the top. Where a name with `../` is beyond rewriting, it lies deeper.
  return attempt(0)
    .catch((error) =>
      error instanceof EjstexError && gathered.climb > 0 ? attempt(gathered.climb) : Promise.reject(error),
    )
    .catch((error) => Promise.reject(gathered.failure ?? error));
}

/** The author's build, in a private output folder. */
export interface ExportJob {
  plan: Plan;
  /** The real engine's path. */
  engine: string;
  options: ExportOptions;
  /** When it began, by the clock of the file system. */
  start: number;
  /** For a caller that expands the document more than once. */
  evaluator?: WarmEvaluator;
}

export function planExport(document: string, options: ExportOptions): ExportJob {
  const { scratch, env, reporter } = options;
  const cwd = realPathOf(path.dirname(path.resolve(document)));
  const folder = PrivateFolder.within(scratch, "build", cwd);
  const flags = [...options.texOptions, "-recorder", `-output-directory=${folder.path}`];
  const plan = planUnattended(path.basename(document), options.engine, flags, { cwd, env, reporter });
  const engine = requireEngine(options.engine, undefined, plan.env);
  return { plan, engine, options, start: fs.statSync(folder.path).mtimeMs };
}

/** Builds the document, and then removes what that has left among the author's files. */
export async function withBuild<T>(job: ExportJob, use: (built: WholeBuild) => Promise<T>): Promise<T> {
  const { plan, engine, start, options } = job;
  // pdfLaTeX converts an EPS figure beside its source, whatever the output directory.
  const isConverted = (file: string): boolean =>
    file.endsWith("-eps-converted-to.pdf") && (statOf(file)?.birthtimeMs ?? 0) >= start;
  const built = await buildWhole(plan, { engine, vars: options.vars, spawner: job.evaluator?.take, isPrivate: true });
  const converted = built.passes.flatMap(({ recording }) => recording.inputs.filter(isConverted));
  try {
    return await use(built);
  } finally {
    for (const file of converted) fs.rmSync(file, { force: true });
  }
}

/** Makes the tree, and gives it to `use`. Some of the files that it names last only that long. */
export function withTree(job: ExportJob, use: (tree: Tree) => void): Promise<Tree> {
  const { plan, engine } = job;
  const { scratch, reporter } = job.options;
  return withBuild(job, async (built) => {
    const gathered = gather(built, plan);
    const proven = await provenTree(plan, gathered, engine, scratch);
    const isComputed = ({ origin }: TreeEntry): boolean =>
      gathered.expansion.templates.has(origin) || isInside(plan.workDirectory, origin);
    const top = PrivateFolder.within(scratch, "plain", plan.cwd).path;
    const tree = await withPlainForms(proven, isComputed, top, plan, engine);
    use(tree);

    for (const name of gathered.missing.filter((one) => !built.warnings.some(({ message }) => message.startsWith(one))))
      reporter.warn({
        message: `${name} cannot be found, so the tree lacks it`,
        hint: "Check its name, and BIBINPUTS or BSTINPUTS.",
      });
    const file = plan.document.path;
    if (gathered.listed.has(file) && gathered.expansion.templates.has(file))
      reporter.warn({ file, message: "this lists itself, so the tree's PDF shows its expansion instead" });
    const main = path.join(tree.home, path.basename(file));
    if (tree.home !== "") {
      const message = `a name with ../ cannot be rewritten, so the document is ${main}, to be built in that folder`;
      reporter.warn({
        file,
        message,
        hint: "To have it at the top, avoid ../ in macros, in \\import and in imported files.",
      });
    }
    return tree;
  });
}

/** Gives the paths of the files from `out`, the document's first. */
export async function exportDocument(document: string, out: string, options: ExportOptions): Promise<string[]> {
  requireEmpty(out);
  const job = planExport(document, options);
  const { home, files } = await withTree(job, (tree) => writeTree(tree, out));
  const main = path.join(home, path.basename(job.plan.document.path));
  return [main, ...[...files.keys()].filter((name) => name !== main).sort()];
}
