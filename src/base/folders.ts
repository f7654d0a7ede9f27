// What a folder holds, as far as a build could care.
import fs from "node:fs";
import { tryCall } from "./error.ts";

const EDITOR_FILE = /^[.#]|~$|\.(bak|sw.|tmp|ejstex-tmp)$|^\d+$|___jb_\w+___$/;

/** From macOS, Windows and KDE. `._NAME` holds a file's attributes, and `Icon\r` a folder's icon. */
const DESKTOP_FILE =
  /^(\.DS_Store|\._.+|\.AppleDouble|\.localized|__MACOSX|Icon\r|(eh)?thumbs(_vista)?\.db|desktop\.ini|\.directory)$/i;

/** Whether a file manager makes an entry of this name by itself, and hides it from the user. */
export const isDesktopFile = (name: string): boolean => DESKTOP_FILE.test(name);

/** The names in a folder, sorted, without desktop files. It throws if the folder cannot be read. */
export const listingOf = (folder: string): string[] =>
  fs
    .readdirSync(folder)
    .filter((name) => !isDesktopFile(name))
    .sort();

/** Nothing for a folder that cannot be read. */
export function allEntriesOf(folder: string): fs.Dirent[] {
  return tryCall(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [];
}

/** Without hidden and desktop files, and those that editors keep beside a source. */
export const entriesOf = (folder: string): fs.Dirent[] =>
  allEntriesOf(folder).filter(({ name }) => !EDITOR_FILE.test(name) && !isDesktopFile(name));

export const namesIn = (folder: string): Set<string> => new Set(entriesOf(folder).map(({ name }) => name));
