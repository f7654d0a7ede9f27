// Replaces the self-checking forms in a tree by plain ones, wherever TeX then makes the very same PDF.
import fs from "node:fs";
import path from "node:path";
import { decode, encodeLike } from "../../base/encoding.ts";
import { readBytes } from "../../base/files.ts";
import { buildWhole } from "../../build/unattended.ts";
import type { Plan } from "../../document/plan.ts";
import { STYLES, withoutChecks } from "../../runtime/forms/plain.ts";
import type { TreeEntry } from "./entries.ts";
import { type Tree, writeTree } from "./tree.ts";
import { planForRecipient } from "./trial.ts";

/** The forms that are not settled after this many builds keep their checks. */
const MAX_TRIALS = 12;

/** Builds trees in one folder and with one date, since a PDF holds both. It gives nothing for one that fails. */
function resultMaker(top: string, plan: Plan, engine: string): (tree: Tree) => Promise<Buffer | undefined> {
  const env = { SOURCE_DATE_EPOCH: String(Math.floor(Date.now() / 1000)), ...plan.env, FORCE_SOURCE_DATE: "1" };
  let limit: number | undefined;
  return async (tree) => {
    fs.rmSync(top, { recursive: true, force: true });
    writeTree(tree, top);
    const trial = planForRecipient({ ...plan, env }, path.join(top, tree.home), [], `${top}-texmf`);
    const start = Date.now();
    // siunitx loops for ever on some forms.
    const abort = limit === undefined ? undefined : AbortSignal.timeout(limit);
    const { result } = await buildWhole(trial, { engine, isPlain: true, abort });
    limit ??= 10_000 + 5 * (Date.now() - start);
    return result === undefined ? undefined : readBytes(result);
  };
}

/** `isComputed` tells the files that code has written. `top` is a folder that may be overwritten. */
export async function withPlainForms(
  tree: Tree,
  isComputed: (entry: TreeEntry) => boolean,
  top: string,
  plan: Plan,
  engine: string,
): Promise<Tree> {
  const groups = new Set<string>();
  const treeWith = (styles: Map<string, number>): Tree => {
    const files = new Map(tree.files);
    for (const [name, entry] of files) {
      if (!entry.content || !isComputed(entry)) continue;
      const decoded = decode(entry.content);
      const plain = withoutChecks(decoded.text, (group) => {
        groups.add(group);
        return styles.get(group);
      });
      if (plain !== decoded.text) files.set(name, { ...entry, content: encodeLike(plain, decoded) });
    }
    return { ...tree, files };
  };
  let [proven, trials] = [new Map<string, number>(), 0];
  const resultOf = resultMaker(top, plan, engine);
  const checked = treeWith(proven);
  const wanted = groups.size > 0 && (await resultOf(checked));
  if (!wanted) return tree;

  const adopts = async (some: string[], style: number): Promise<boolean> => {
    const styles = new Map([...proven, ...some.map((group) => [group, style] as const)]);
    const isSame = trials++ < MAX_TRIALS && (await resultOf(treeWith(styles)))?.equals(wanted) === true;
    if (isSame) proven = styles;
    return isSame;
  };
  const settle = async (some: string[]): Promise<void> => {
    for (let style = 0; style < (some.length > 1 ? 1 : STYLES); style++) if (await adopts(some, style)) return;
    if (some.length === 1) return;
    await settle(some.slice(0, some.length >> 1));
    await settle(some.slice(some.length >> 1));
  };
  await settle([...groups]);
  return treeWith(proven);
}
