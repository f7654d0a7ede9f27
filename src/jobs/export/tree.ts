// Writes a tree, whole or not at all, and over nothing.
import fs from "node:fs";
import path from "node:path";
import { EjstexError } from "../../base/error.ts";
import { fileError, showPath, statOf, withDescriptor, writing } from "../../base/files.ts";
import { listingOf } from "../../base/folders.ts";
import type { TreeEntry } from "./entries.ts";

export interface Tree {
  /** The document's folder, from the top. */
  home: string;
  /** By their paths from the top. */
  files: Map<string, TreeEntry>;
  /** Those that TeX writes in. */
  folders: string[];
}

export function requireEmpty(folder: string): void {
  const stats = statOf(folder);
  if (!stats || (stats.isDirectory() && writing(folder, () => listingOf(folder)).length === 0)) return;
  const fault = stats.isDirectory() ? "is not empty" : "is a file";
  throw new EjstexError(`${showPath(folder)} ${fault}, and an export replaces nothing`, {
    hint: "Give --out a new or empty folder. If this one holds an earlier export, delete it first.",
  });
}

export function writeTree({ home, files, folders }: Tree, top: string): void {
  requireEmpty(top);
  const made: string[] = [];
  const makeFolder = (folder: string): void => {
    const first = fs.mkdirSync(folder, { recursive: true });
    if (first !== undefined) made.push(first);
  };
  try {
    for (const folder of [".", ...folders]) makeFolder(path.join(top, home, folder));
    for (const [name, { origin, content }] of files) {
      const file = path.join(top, name);
      makeFolder(path.dirname(file));
      withDescriptor(file, "wx", (descriptor) => {
        made.push(file);
        fs.writeFileSync(descriptor, content ?? fs.readFileSync(origin));
      });
    }
  } catch (error) {
    for (const file of made) fs.rmSync(file, { recursive: true, force: true });
    throw fileError("write", top, error);
  }
}
