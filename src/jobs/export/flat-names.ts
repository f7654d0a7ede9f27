// The names that a tree's files get beside the document, and the edits that lead its sources to them.
import { posix as path } from "node:path";
import type { Macros } from "../../tex/inputs/macros.ts";
import type { TexLexer, Token } from "../../tex/syntax/lexer.ts";
import type { TreeEdit } from "./edits.ts";
import { freeName } from "./layout.ts";

/** `\includegraphics` tries these in turn, so two figures with one stem would clash. */
const GRAPHIC = /\.(pdf|png|jpe?g|eps|mps)$/i;
const slotOf = (name: string): string => name.toLowerCase().replace(GRAPHIC, ".pdf");
const stemOf = (name: string): string => name.slice(0, name.length - path.extname(name).length);

export class FlatNames {
  /** By each file's path from the document's folder. */
  readonly of = new Map<string, string>();

  /** A name that is taken gets its folders in front, as in `figures-a.pdf`. */
  constructor(files: string[], jobName: string) {
    const own = files.filter((file) => !file.includes("/"));
    const taken = new Set([...own, `${jobName}.pdf`].map(slotOf));
    for (const file of files) {
      const isFree = own.includes(file) || !taken.has(slotOf(path.basename(file)));
      const long = stemOf(file)
        .replace(/^(\.\.\/)+/, "")
        .replaceAll("/", "-");
      const slot = isFree ? path.basename(file) : freeName(long, path.extname(slotOf(file)), taken);
      taken.add(slotOf(slot));
      this.of.set(file, stemOf(slot) + path.extname(file));
    }
  }

  /** For the paths in `file`, in any command's argument, since an author's macro may take one too. */
  editsIn(file: string, lexer: TexLexer, macros: Macros): TreeEdit[] {
    const edits: TreeEdit[] = [];
    let before: Token | undefined;
    for (const token of lexer) {
      const words = token.kind === "text" && !lexer.skip ? token.text.matchAll(/[^,="#]+/g) : [];
      for (const { 0: word, index } of words) {
        const typed = word.replace(/^ +| +$/g, "");
        const start = token.start + index + word.indexOf(typed);
        const end = start + typed.length;
        const goesOn = /[\\#]/.test(lexer.text.charAt(end));
        // As in `\figures/a`.
        const macro = start === token.start && before?.kind === "command" ? before : undefined;
        const expanded = macro && macros.expand(`${macro.text} ${typed}`);
        const whole = expanded && expanded !== typed ? this.flat(expanded, file, goesOn) : undefined;
        const name = whole ?? this.flat(typed, file, goesOn);
        const from = macro && whole !== undefined ? macro.start : start;
        if (name !== undefined && (from < start || name !== typed)) edits.push({ start: from, end, text: () => name });
      }
      before = token;
    }
    return edits;
  }

  /** What a path becomes, if it names a file or a folder of the tree. With `goesOn`, a macro gives its end. */
  private flat(typed: string, file: string, goesOn: boolean): string | undefined {
    const hasFolder = typed.includes("/");
    if (!hasFolder && !file.includes("/")) return undefined;
    const name = path.normalize(typed);
    if (!/[^./]/.test(name) || path.isAbsolute(name)) return undefined;
    // `\import` and `\graphicspath` put a folder before a name.
    const starts = [name, path.join(path.dirname(file), typed)];
    if (goesOn || typed.endsWith("/")) {
      const leadsOn = (one: string): boolean => starts.some((start) => `/${one}`.includes(`/${start}`));
      if (!hasFolder || ![...this.of.keys()].some(leadsOn)) return undefined;
      return typed.replace(/.*\//, goesOn ? "" : "./");
    }
    const tests = starts.map((start) => (one: string) => one === start);
    if (hasFolder) tests.push((one) => one.endsWith(`/${name}`));
    for (const matches of tests) {
      for (const [one, flat] of this.of) {
        if (matches(one)) return flat;
        if (matches(stemOf(one))) return stemOf(flat);
      }
    }
    return undefined;
  }
}
