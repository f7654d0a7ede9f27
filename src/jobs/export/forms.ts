// Replaces the self-checking forms in a tree by plain ones.
import { decode, encodeLike } from "../../base/encoding.ts";
import { STYLES, withoutChecks } from "../../runtime/forms/plain.ts";
import type { Choice, Rewrite } from "./checks.ts";
import type { TreeEntry } from "./entries.ts";
import type { Tree } from "./tree.ts";

/** `isComputed` tells the files that code has written. */
export function plainForms(tree: Tree, isComputed: (entry: TreeEntry) => boolean): Rewrite {
  const treeWith = (choose: Choice): Tree => {
    const files = new Map(tree.files);
    for (const [name, entry] of files) {
      if (!entry.content || !isComputed(entry)) continue;
      const decoded = decode(entry.content);
      const plain = withoutChecks(decoded.text, choose);
      if (plain !== decoded.text) files.set(name, { ...entry, content: encodeLike(plain, decoded) });
    }
    return { ...tree, files };
  };
  return { treeWith, forms: STYLES, maxTrials: 12 };
}
