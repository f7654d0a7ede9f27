// Builds a tree as its recipient will, to prove it complete and to learn which places are the right ones.
import path from "node:path";
import { EjstexError } from "../../base/error.ts";
import { showPath } from "../../base/files.ts";
import { muted } from "../../base/report.ts";
import { buildWhole, planUnattended } from "../../build/unattended.ts";
import type { Plan } from "../../document/plan.ts";
import type { TreeEntry } from "./entries.ts";
import { survey } from "./survey.ts";
import { type Tree, writeTree } from "./tree.ts";

const SEARCH_PATH = /^(\w*INPUTS|\w*FONTS|TEXFONTMAPS|TEXPICTS|TEXMF_OUTPUT_DIRECTORY|TEXMFOUTPUT)([._].*)?$/;

/** Where two entries want one place, the one whose first choice it is has it. */
export function treeOf(entries: TreeEntry[], home: string, written: Set<string>): Tree {
  const files = new Map<string, TreeEntry>();
  for (const [start, end] of [[0, 1], [1]]) {
    for (const entry of entries) {
      for (const name of entry.places.slice(start, end).map((place) => path.join(home, place)))
        if (!files.has(name)) files.set(name, entry);
    }
  }
  return { home, files, folders: [...written].map((name) => path.dirname(name)) };
}

/** The plan of a build in `cwd` that has none of the author's search paths. `home` stands for TEXMFHOME. */
export function planForRecipient(plan: Plan, cwd: string, flags: string[], home: string): Plan {
  const env = {
    ...Object.fromEntries(Object.entries(plan.env).filter(([name]) => !SEARCH_PATH.test(name))),
    TEXMFHOME: home,
    EJSTEX_DISABLE: "1",
  };
  const options = plan.invocation.args.slice(0, -1).filter((word) => !word.startsWith("-output-directory"));
  const caller = { cwd, env, reporter: muted(plan.reporter) };
  return planUnattended(
    `./${path.basename(plan.document.path)}`,
    plan.invocation.engine,
    [...options, ...flags],
    caller,
  );
}

/** Gives the tree with only the files that its build reads. `top` is a folder that may be spoilt. */
export async function tryTree(
  tree: Tree,
  entries: TreeEntry[],
  top: string,
  plan: Plan,
  engine: string,
): Promise<Tree> {
  writeTree(tree, top);
  const cwd = path.join(top, tree.home);
  const trial = planForRecipient(plan, cwd, [], `${top}-texmf`);
  const built = await buildWhole(trial, { engine, isPlain: true });

  const hint = "Move the file into the document's folder, or spell its name out in the command that reads it.";
  if (built.failure) {
    const { message, file = "", line } = built.failure;
    const place = line ? `, at line ${line} of its ${path.relative(top, file)}` : "";
    throw new EjstexError(`the tree would not build by itself${place}: ${message}`, {
      hint: `If a file is missing: ${hint.replace(/^M/, "m")}`,
    });
  }
  const { needed, written } = survey(built, trial);
  const files = new Map([...tree.files].filter(([name]) => needed.has(path.join(top, name))));
  const read = new Set(files.values());
  const isWritten = ({ places }: TreeEntry): boolean => places.some((place) => written.has(path.normalize(place)));
  const astray = entries.find((one) => needed.has(one.origin) || (one.isRequired && !read.has(one) && !isWritten(one)));
  if (!astray) return { ...tree, files };
  throw new EjstexError(`the tree would not read its own copy of ${showPath(astray.origin)}`, { hint });
}
