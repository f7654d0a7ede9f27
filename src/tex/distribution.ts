// Tells the files that came with TeX from the author's own.
import path from "node:path";
import { isInside } from "../base/files.ts";
import { askKpsewhich, type Searcher } from "./kpsewhich.ts";

const TREES = [
  "texmf-(dist|var|config|local|main)",
  "[^/]*-texmfdist",
  "(share|lib|etc)/texmf",
  "\\.?miktex( [\\d.]+)?(/[\\d.]+)?/(texmfs|tex|fonts|miktex|bibtex|makeindex|pdftex)",
  "miktex-texmf",
];
const IN_TREE = new RegExp(`/(${TREES.join("|")})/`, "i");

const TREE_VARIABLES = "TEXMFDIST TEXMFMAIN TEXMFDEBIAN TEXMFSYSVAR TEXMFSYSCONFIG TEXMFVAR TEXMFCONFIG".split(" ");

/** Any LuaTeX run may write its font cache anew, to the same effect. luaotfload tests a folder for it with a file. */
export const isFontCache = (file: string): boolean => /[\\/](luatex-cache([\\/]|$)|m_t_x_t_e_s_t\.tmp$)/.test(file);

/** Where this installation really keeps its files. */
export function distributionTrees(searcher: Searcher): string[] {
  const list = TREE_VARIABLES.map((name) => `$${name}`).join(path.delimiter);
  const answer = askKpsewhich([`-expand-braces=${list}`], searcher) ?? "";
  return answer
    .trimEnd()
    .split(path.delimiter)
    .map((tree) => tree.replace(/^!!/, ""))
    .filter((tree) => path.isAbsolute(tree) && !isInside(tree, searcher.cwd));
}

/**
 * The test for a build in `cwd`. Nothing in the project belongs to the distribution, whatever its folders are called.
 * A home folder is no project, since TeX may be installed in it. `trees` are those known beside the usual ones.
 */
export function distributionTest(cwd: string, env: NodeJS.ProcessEnv, trees: string[] = []): (file: string) => boolean {
  const home = env.HOME ?? env.USERPROFILE;
  const isProject = cwd !== path.dirname(cwd) && !(home && isInside(cwd, home));
  return (file) =>
    (IN_TREE.test(file.replaceAll("\\", "/")) || trees.some((tree) => isInside(tree, file))) &&
    !(isProject && file.startsWith(cwd + path.sep));
}
