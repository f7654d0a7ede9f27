// What restricted code may read and write, and how Node is told.
import fs from "node:fs";
import path from "node:path";
import { ancestorsOf, isInside, realPathOf, statOf } from "../../base/files.ts";
import { distFolder } from "../../base/self.ts";
import type { Rights } from "../protocol.ts";

/** People keep their dotfiles in git, so a work tree at home or at the root is no project. */
export function workTreeOf(folder: string, env: NodeJS.ProcessEnv): string[] {
  const top = ancestorsOf(folder).find((one) => statOf(path.join(one, ".git")));
  if (top === undefined) return [];
  const home = env.HOME ?? env.USERPROFILE ?? (require("node:os") as typeof import("node:os")).homedir();
  return top === path.dirname(top) || isInside(top, realPathOf(home)) ? [] : [top];
}

/** What Node looks for to resolve an import. */
const moduleFilesAbove = (folder: string): string[] =>
  ancestorsOf(folder).flatMap((one) => [path.join(one, "node_modules"), path.join(one, "package.json")]);

/** A link of such a name could lead anywhere, so it must keep the name. */
const isModuleFile = (file: string): boolean =>
  statOf(file) !== undefined && path.basename(fs.realpathSync.native(file)) === path.basename(file);

/**
 * Node 20.19.2 and 22.12, among others, want the right to read these before they look whether there are any, and fail
 * an import without it. Only Node gets this right: should such a file appear later, process/files.ts still refuses it.
 */
function absentAmong(moduleFiles: string[], allowed: string[]): string[] {
  if (Number.parseInt(process.versions.node, 10) >= 24) return [];
  // Node refuses to list a folder whose path starts another allowed one, as `pack` does `package.json`.
  const hidesFolder = (file: string): boolean => allowed.some((one) => file.startsWith(one));
  return moduleFiles.filter((file) => !hidesFolder(file) && !fs.lstatSync(file, { throwIfNoEntry: false }));
}

/** Node 20 aborts on a path that is allowed twice. To Node, `c:\` and `C:\` are different paths. */
function outermost(paths: string[]): string[] {
  const unique = [...new Set(paths)];
  return unique.filter(
    (one) => !unique.some((other) => other !== one && one.startsWith(other) && isInside(other, one)),
  );
}

export function permissionFlag(nodeVersion: string): string {
  const [major = 0, minor = 0] = nodeVersion.split(".").map(Number);
  const isStable = major > 23 || (major === 23 && minor >= 5) || (major === 22 && minor >= 13);
  return isStable ? "--permission" : "--experimental-permission";
}

export interface Grant {
  rights: Rights;
  /** For Node, which goes by paths as they are spelt. */
  flags: string[];
}

export function grantFor(cwd: string, source: string, workDirectory: string, env: NodeJS.ProcessEnv): Grant {
  const folders = [cwd, path.dirname(source)];
  const real = folders.map(realPathOf);
  const moduleFiles = outermost(real).flatMap(moduleFilesAbove);
  const project = [...folders, ...workTreeOf(real[1] as string, env), ...moduleFiles.filter(isModuleFile)];
  const readable = [...project, distFolder];
  // The folder itself is not followed: if it is a link, nothing in it is writable.
  const writable = path.join(realPathOf(path.dirname(workDirectory)), path.basename(workDirectory));
  const below = (folder: string): string => path.join(folder, "*");
  const allowed = [...readable, ...readable.map(realPathOf), workDirectory, writable];
  const spellings = outermost([...allowed, ...absentAmong(moduleFiles, allowed)]);
  const isFile = (one: string): boolean => statOf(one)?.isFile() ?? path.basename(one) === "package.json";
  return {
    rights: { readable: outermost([...readable.map(realPathOf), writable]), writable },
    flags: [
      permissionFlag(process.versions.node),
      "--no-warnings",
      ...spellings.map((one) => `--allow-fs-read=${isFile(one) ? one : below(one)}`),
      ...[...new Set([workDirectory, writable])].map((one) => `--allow-fs-write=${below(one)}`),
    ],
  };
}

/** All that restricted code sees of the environment. */
export const VISIBLE_VARIABLE = /^(LANG|LANGUAGE|LC_[A-Z]+|TZ|SOURCE_DATE_EPOCH)$/;
/** Some builds of Node cannot start without these. The evaluator hides them before any code runs. */
const STARTUP_VARIABLE = /^(LD_LIBRARY_PATH|DYLD_LIBRARY_PATH|NODE_ICU_DATA|SystemRoot)$/i;

export function scrubbed(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const isKept = (name: string): boolean => VISIBLE_VARIABLE.test(name) || STARTUP_VARIABLE.test(name);
  return Object.fromEntries(Object.entries(env).filter(([name]) => isKept(name)));
}
