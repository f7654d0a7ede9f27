// A co-author's edit on its way into the sources.
import type { MappedText } from "../../../base/span-map.ts";
import type { ConflictReason } from "../reasons.ts";
import type { Edit, Replacement } from "./edits.ts";
import type { Prose } from "./prose.ts";

/** A text file of the shared folder that has changed since the last sync. */
export interface EditedFile {
  /** Its path from the top of that folder. */
  name: string;
  source: string;
  base: Prose;
  theirs: Prose;
  /** What the source gives now. */
  ours: MappedText;
}

/** A replacement in a source. */
export interface Patch extends Replacement {
  file: string;
}

/** Something that a co-author has done. It is carried over unless it has a `conflict`. */
export interface Deed {
  removed: string;
  added: string;
  conflict?: ConflictReason;
  /** Set for a file that the project does not have. */
  newName?: string;
}

export class Change implements Deed {
  readonly removed: string;
  readonly added: string;
  conflict: ConflictReason | undefined;
  /** Whether nothing is left to do: the author has made it too, or it is spacing that has no place in the source. */
  isSettled = false;
  /** The edit by the offsets of `file.ours`. */
  inOurs: Replacement = { start: 0, end: 0, text: "" };
  patch: Patch | undefined;

  constructor(
    readonly file: EditedFile,
    readonly edit: Edit,
  ) {
    this.removed = file.base.text.slice(edit.start, edit.end);
    this.added = edit.text;
  }

  get isOpen(): boolean {
    return !this.isSettled && !this.conflict;
  }

  /** Whether it puts the rest of its line into a comment, or takes it out of one. */
  get togglesComment(): boolean {
    const { file, edit } = this;
    const [was, is] = [file.base.settingAt(edit.end), file.theirs.settingAt(edit.at + edit.text.length)];
    return (was === "comment") !== (is === "comment");
  }

  reject(reason: ConflictReason): void {
    if (this.edit.isSpacing) this.isSettled = true;
    else this.conflict = reason;
  }
}
