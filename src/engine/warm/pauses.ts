// Where engines wait. Any start of a text would be right: these are only the places most likely to serve.
import { contentOf, statOf } from "../../base/files.ts";
import { MiB } from "../../base/limits.ts";
import { beginDocumentIn } from "../../tex/syntax/lexer.ts";

export interface Pause {
  file: string;
  /** The start of the file, in whole lines. */
  head: Buffer;
}

const MAX_TEXT_BYTES = 8 * MiB;
/** The next edit may be a little further up than the last one. */
const MARGIN_BYTES = 400;

/** UTF-16 cannot be cut at a byte 10, and `%&` on the first line would have TeX load another format. */
const canBePiped = (text: Buffer): boolean =>
  !text.subarray(0, 4096).includes(0) && text.toString("latin1", 0, 2) !== "%&";

function firstDifference(a: Buffer, b: Buffer): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at;
}

/** Follows a document's texts from build to build. */
export class Pauses {
  private texts = new Map<string, Buffer>();
  private lastEdit: Pause | undefined;

  /** The one that has read most comes first. `files` are the others that TeX reads, in order. */
  next(mainFile: string, files: string[]): Pause[] {
    const small = [...new Set([mainFile, ...files])].filter((file) => (statOf(file)?.size ?? 0) < MAX_TEXT_BYTES);
    const texts = new Map(small.map((file) => [file, contentOf(file) ?? Buffer.alloc(0)]));
    for (const [file, text] of texts) {
      const old = this.texts.get(file);
      if (!old || old.equals(text)) continue;
      const before = Math.max(0, firstDifference(old, text) - MARGIN_BYTES);
      this.lastEdit = { file, head: text.subarray(0, before > 0 ? text.lastIndexOf(10, before) + 1 : 0) };
      break;
    }
    this.texts = texts;

    const main = texts.get(mainFile);
    if (!main || !canBePiped(main)) return [];
    const start = main.toString("latin1");
    const begin = beginDocumentIn(start)?.start;
    // The first has done `\begin{document}`. The second has not read the .aux file, so it serves when references change.
    const ends = [start.indexOf("\n", begin) + 1, ...(begin ? [start.lastIndexOf("\n", begin) + 1] : [])];
    const usual = ends.filter((end) => end > 0).map((end) => ({ file: mainFile, head: main.subarray(0, end) }));
    const edit = this.lastEdit;
    const text = edit && texts.get(edit.file);
    const isUsable = edit && text && canBePiped(text) && text.subarray(0, edit.head.length).equals(edit.head);
    return isUsable && (edit.file !== mainFile || edit.head.length > (ends[0] ?? 0)) ? [edit, ...usual] : usual;
  }
}
