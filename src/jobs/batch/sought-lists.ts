// The names that TeX has looked for. There are hundreds, and most rows have the same, so each list is stored once.
import fs from "node:fs";
import path from "node:path";
import { contentOf, relativeName, statOf, writing } from "../../base/files.ts";
import { sha256 } from "../../base/fingerprint.ts";
import { type Lookups, SoughtNames } from "../../tex/lookups.ts";
import type { Workspace } from "./workspace.ts";

/** Paths are relative to the current directory, so that a project can move. */
interface SoughtList {
  names: [folder: string, names: string[]][];
  /** What was there under those names. */
  present: string[];
  /** The folders that Lua has seen to exist. */
  folders: string[];
}

/** Changes the path in a folder of `SoughtNames`, and keeps a `//` and what follows it. */
const withTop = (folder: string, change: (top: string) => string): string => folder.replace(/^.+?(?=\/\/|$)/, change);

export class SoughtLists {
  private readonly changes = new Map<string, string | undefined>();

  constructor(
    private readonly folder: string,
    private readonly cwd: string,
    private readonly workspace: Workspace,
  ) {}

  /** Gives the list's id. */
  store({ sought, folders }: Lookups): string {
    const relative = (file: string): string => relativeName(this.cwd, file) || ".";
    const list: SoughtList = {
      names: sought.toJSON().map(([folder, names]) => [withTop(folder, relative), names]),
      present: sought.present().map(relative),
      folders: [...folders].map(relative),
    };
    const text = `${JSON.stringify(list)}\n`;
    const id = sha256(text).slice(0, 20);
    if (contentOf(this.fileOf(id))?.toString() === text) return id;
    writing(this.folder, () => fs.mkdirSync(this.folder, { recursive: true }));
    this.workspace.put(this.fileOf(id), text);
    return id;
  }

  /** What has come or gone since the list was stored, in words. */
  changeIn(id: string): string | undefined {
    try {
      if (!this.changes.has(id)) this.changes.set(id, this.findChanges(id)[0]);
    } catch {
      return "its record is damaged";
    }
    return this.changes.get(id);
  }

  private findChanges(id: string): string[] {
    const { names, present, folders }: SoughtList = JSON.parse(fs.readFileSync(this.fileOf(id), "utf8"));
    const absolute = (file: string): string => path.resolve(this.cwd, file);
    const before = new Set(present.map(absolute));
    const now = new SoughtNames(names.map(([folder, all]) => [withTop(folder, absolute), all])).present();
    return [
      ...now.filter((file) => !before.has(file)).map((file) => `${relativeName(this.cwd, file)} is new`),
      ...[...present, ...folders].filter((file) => !statOf(absolute(file))).map((file) => `${file} is gone`),
    ];
  }

  private fileOf(id: string): string {
    return path.join(this.folder, `${path.basename(id)}.json`);
  }
}
