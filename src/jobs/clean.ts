// Finds what ejstex generated. A name alone proves nothing, and no link is followed.
import fs from "node:fs";
import path from "node:path";
import { codeOf, EjstexError, type Problem } from "../base/error.ts";
import { entryAt, isAbandoned, isFile, showPath, statOf, TEMPORARY, writing } from "../base/files.ts";
import { isDesktopFile } from "../base/folders.ts";
import { copiesFolder, isGeneratedFile } from "../document/generated-files.ts";
import { STATE_FOLDER } from "../document/state.ts";

type Warn = (warning: Problem) => void;

/** All that ejstex itself puts in `JOB.etx.d`. */
const WORK = [copiesFolder(""), "assets", "cache", STATE_FOLDER];

function entriesOf(folder: string, warn: Warn): fs.Dirent[] | undefined {
  try {
    return fs.readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !isDesktopFile(name));
  } catch (error) {
    warn({ message: `${showPath(folder)} is passed over: it cannot be read (${codeOf(error)})` });
    return undefined;
  }
}

const isExpansion = (file: string): boolean => entryAt(file)?.isFile() === true && isGeneratedFile(file);

function isOurs(file: string, entry: fs.Dirent, warn: Warn): boolean {
  if (isAbandoned(file)) return entry.isFile();
  if (file.endsWith(".etx")) return isExpansion(file);
  if (!file.endsWith(".etx.d") || !entry.isDirectory()) return false;
  // A failed build, and `render`, leave the folder without its `.etx`.
  if (isExpansion(file.slice(0, -".d".length))) return true;
  const inside = entriesOf(file, warn);
  const stranger = inside?.find((one) => !one.isDirectory() || !WORK.includes(one.name));
  if (stranger) warn({ message: `${showPath(file)} stays: ejstex did not put ${stranger.name} in it` });
  return inside !== undefined && !stranger;
}

function inTree(folder: string, warn: Warn): string[] {
  return (entriesOf(folder, warn) ?? []).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (isOurs(file, entry, warn)) return [file];
    return entry.isDirectory() && !/^\.|^node_modules$|\.etx\.d$/.test(entry.name) ? inTree(file, warn) : [];
  });
}

function ofJob(folder: string, job: string, warn: Warn): string[] {
  const isNamed = (name: string): boolean =>
    [`${job}.etx`, `${job}.etx.d`].includes(name) ||
    (TEMPORARY.test(name) && name.replace(TEMPORARY, "").replace(/\.(synctex\.gz|\w+)$/, "") === job);
  return (entriesOf(folder, warn) ?? [])
    .filter((entry) => isNamed(entry.name) && isOurs(path.join(folder, entry.name), entry, warn))
    .map(({ name }) => path.join(folder, name));
}

/** `target` is a document, with or without `.tex`, or a folder. */
export function findGenerated(target: string, warn: Warn): string[] {
  const named = path.resolve(target);
  const candidates = /(^|[\\/])\.{0,2}$/.test(target) ? [] : [`${named}.tex`, named];
  const document = candidates.find(isFile);
  if (document === undefined && target !== "" && statOf(named)?.isDirectory()) return inTree(named, warn);
  if (document === undefined) {
    const hint = "Check the path's spelling. `ejstex clean` alone also finds the files of a document that is gone.";
    throw new EjstexError(`there is no document or folder ${target}`, { hint });
  }
  const { dir, name, base } = path.parse(document);
  // `pdflatex sub/doc` writes in the current directory, but there the files may be those of another `doc`.
  const folders = statOf(base) ? [dir] : [dir, process.cwd()];
  return folders.flatMap((folder) => ofJob(folder, name, warn));
}

/** Links inside a folder go, and what they lead to stays. */
export function remove(file: string): void {
  writing(file, () => fs.rmSync(file, { recursive: true, force: true }));
}
