// Makes as many of some changes to a tree as leave its pages the same. TeX decides, and bisection finds those that fail.
import type { Tree } from "./tree.ts";
import type { Proven, Trials } from "./trial.ts";

/** Gives the index of the form in which to make a change, or nothing to leave it out. */
export type Choice = (change: string) => number | undefined;

export interface Rewrite {
  /** Asked to make every change, it names them all. */
  treeWith(choose: Choice): Tree;
  /** How many forms each change has. */
  forms: number;
  /** The changes that are not settled after this many builds are left out. */
  maxTrials: number;
  /** The author has asked for it. So where every build gives other pages, it is enough that the tree builds. */
  isAskedFor?: boolean;
}

/** Also gives the changes that were left out. */
export async function rewritten(start: Proven, trials: Trials, rewrite: Rewrite): Promise<[Proven, string[]]> {
  const changes = new Set<string>();
  rewrite.treeWith((change) => {
    changes.add(change);
    return 0;
  });
  let [best, made, count] = [start, new Map<string, number>(), 0];
  const adopts = async (some: string[], form: number): Promise<boolean> => {
    if (count++ >= rewrite.maxTrials || (trials.isErratic && !rewrite.isAskedFor)) return false;
    const forms = new Map([...made, ...some.map((change) => [change, form] as const)]);
    const proven = await trials.prove(rewrite.treeWith((change) => forms.get(change)));
    if (!proven) return false;
    if (proven.pages !== start.pages && !((await trials.varies(start)) && rewrite.isAskedFor)) return false;
    [best, made] = [proven, forms];
    return true;
  };
  const settle = async (some: string[]): Promise<void> => {
    for (let form = 0; form < (some.length > 1 ? 1 : rewrite.forms); form++) if (await adopts(some, form)) return;
    if (some.length <= 1) return;
    await settle(some.slice(0, some.length >> 1));
    await settle(some.slice(some.length >> 1));
  };
  if (changes.size > 0) await settle([...changes]);
  return [best, [...changes].filter((change) => !made.has(change))];
}
