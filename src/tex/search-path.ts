// The folders in which TeX looks for an input, as Kpathsea's settings give them.
import type fs from "node:fs";
import path from "node:path";
import { statOf } from "../base/files.ts";
import type { Invocation } from "./arguments.ts";
import { askKpsewhich, type Searcher } from "./kpsewhich.ts";

/** The variables that `-cnf-line` options set. They beat the environment. */
export function cnfSettings({ options }: Invocation): Record<string, string> {
  const lines = options.flatMap(({ name, value = "" }) => (name === "cnf-line" ? value : []));
  const settings = lines.map((line) => /^\s*([\w.]+)\s*=?\s*(.*?)\s*$/.exec(line)?.slice(1) ?? []);
  return Object.fromEntries(settings.filter(({ length }) => length > 0));
}

/** The variable that holds the search path: one for this very program beats the general one. */
export function searchVariable({ program, env }: Searcher): string {
  return [`TEXINPUTS.${program}`, `TEXINPUTS_${program}`].find((name) => env[name]) ?? "TEXINPUTS";
}

export interface PathElement {
  /** A `//` in it stands for all the folders below. */
  folder: string;
  /** It lies in TEXMFHOME. */
  isPersonal?: boolean;
}

const split = (list: string): string[] => list.split(path.sep === "\\" ? ";" : /[:;]/);

function personalElements({ env }: Searcher): PathElement[] {
  const usual = process.platform === "darwin" ? "~/Library/texmf" : "~/texmf";
  const trees = split(env.TEXMFHOME ?? usual).map((tree) => withHome(tree, env));
  return trees
    .filter((tree) => tree !== "" && statOf(`${tree}/tex`))
    .flatMap((tree) =>
      ["/latex", "/generic", ""].map((part) => ({ folder: `${tree}/tex${part}//`, isPersonal: true })),
    );
}

const withHome = (folder: string, env: NodeJS.ProcessEnv): string =>
  folder.replace(/^!!/, "").replace(/^~(?=\/|$)/, env.HOME ?? env.USERPROFILE ?? "~");

/** A folder and all below it, as `folder//` means. They are spelt as `folder` is, which may be relative to `cwd`. */
export function treeOf(
  folder: string,
  cwd: string,
  list: (folder: string) => fs.Dirent[],
  seen = new Set<string>(),
): string[] {
  const stats = statOf(path.resolve(cwd, folder));
  if (!stats?.isDirectory() || seen.has(`${stats.dev}:${stats.ino}`)) return [];
  seen.add(`${stats.dev}:${stats.ino}`);
  const below = list(path.resolve(cwd, folder)).filter(
    (entry) => !entry.isFile() && !entry.name.startsWith(".") && !entry.name.endsWith(".etx.d"),
  );
  return [folder, ...below.flatMap(({ name }) => treeOf(`${folder}/${name}`, cwd, list, seen))];
}

/** Asking kpsewhich takes longer than all else that a plain document costs, so it waits for a sign that it is needed. */
export function searchPath(searcher: Searcher, asksKpsewhich: boolean): PathElement[] {
  const { env } = searcher;
  const given = env[searchVariable(searcher)] ?? "";
  const isBeyondUs = asksKpsewhich || env.TEXMFCNF || /[{$,]/.test(given + (env.TEXMFHOME ?? ""));
  const answer = isBeyondUs ? askKpsewhich(["-show-path=tex"], searcher)?.trimEnd() : undefined;
  // An empty element stands for the default path: the current directory, TEXMFHOME, and then the distribution.
  return split(answer || given).flatMap((folder) =>
    folder === "" ? [{ folder: "." }, ...personalElements(searcher)] : { folder: withHome(folder, env) },
  );
}
