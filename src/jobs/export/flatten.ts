// Makes one source of a tree, with all other files beside it. Each file is offered in its old place too, so any edit
// can be left out, and the trial shows which places are read.
import path from "node:path";
import type { Problem } from "../../base/error.ts";
import { lineEndOf } from "../../template/source.ts";
import type { Syntax } from "../../template/syntax.ts";
import type { FileCommand } from "../../tex/inputs/commands.ts";
import { Macros } from "../../tex/inputs/macros.ts";
import { resolveRequest } from "../../tex/inputs/resolve.ts";
import { InputScanner } from "../../tex/inputs/scanner.ts";
import { bytesOf } from "../../tex/log/wrapping.ts";
import type { Found } from "../../tex/lookup.ts";
import { Dialect } from "../../tex/syntax/dialect.ts";
import { beginDocumentIn, TexLexer } from "../../tex/syntax/lexer.ts";
import type { Choice, Rewrite } from "./checks.ts";
import {
  blankLineEnd,
  blankLineStart,
  edited,
  lexersFor,
  MAX_TRIALS,
  type TreeEdit,
  textOf,
  withText,
} from "./edits.ts";
import { PACKAGE, type TreeEntry } from "./entries.ts";
import { FlatNames } from "./flat-names.ts";
import type { Tree } from "./tree.ts";

/** The commands that do no more than read a file, or start a page too. */
const INLINED = /^\\(input|include|(sub)?(import|inputfrom|includefrom)|subfile(include)?)(?![a-zA-Z@])/;

/** What TeX reads of a file: up to the line with `\endinput`, or the body of a subfile. */
function readPartOf(whole: string, isSubfile: boolean): string {
  const begin = isSubfile ? beginDocumentIn(whole) : undefined;
  const from = begin ? begin.start + begin.text.length : 0;
  const text = whole.slice(begin ? (blankLineEnd(whole, from) ?? from) : 0).replace(/^\xef\xbb\xbf/, "");
  const lexer = new TexLexer(new Dialect(), []).push(text);
  for (const { start } of lexer) {
    const kind = lexer.skip?.kind;
    if (kind === "end" && begin) return text.slice(0, start);
    if (kind === "endinput")
      return text.slice(0, start) + (/\S.*/.exec(text.slice(lexer.position).replace(/[\r\n][\s\S]*/, "")) ?? "");
  }
  return text;
}

/**
 * Puts `inner` in place of the command from `start` to `end`, on lines of its own. A blank after the command is a space
 * to TeX, which the start of a line would lose. The second form keeps it at the end of a line too, where it seldom counts.
 */
function inlining(text: string, start: number, end: number, inner: (choose: Choice) => string): TreeEdit {
  const [from, to, lineEnd] = [blankLineStart(text, start), blankLineEnd(text, end), lineEndOf(text)];
  const isSpaced = /^[ \t]+[^\s%]/.test(text.slice(end, end + 80));
  return {
    start: from ?? start,
    end: to ?? end,
    text(form, choose) {
      const lines = inner(choose).replace(/(?<![\r\n])$/, lineEnd);
      const space = isSpaced || form === 1 ? `\\space${to === undefined ? "" : lineEnd}` : "";
      return (from === undefined ? `%${lineEnd}` : "") + lines + space;
    },
  };
}

class Flattener {
  /** By their paths from the document's folder, in bytes. */
  private readonly files = new Map<string, TreeEntry>();
  private readonly edits = new Map<string, TreeEdit[]>();
  private readonly names: FlatNames;
  private readonly macros: Macros;

  constructor(
    private readonly tree: Tree,
    main: string,
    private readonly jobName: string,
    private readonly syntaxes: Syntax[],
  ) {
    for (const [name, entry] of tree.files)
      this.files.set(bytesOf(path.relative(tree.home, name).replaceAll(path.sep, "/")), entry);
    this.names = new FlatNames([...this.files.keys()], jobName);
    this.macros = new Macros(jobName);
    this.walk(main, [], []);
    const lexerFor = lexersFor(tree);
    for (const [name, entry] of this.files) {
      const paths = entry.content ? this.names.editsIn(name, lexerFor(textOf(entry)), this.macros) : [];
      this.edits.set(name, [...(this.edits.get(name) ?? []), ...paths]);
    }
  }

  readonly treeWith = (choose: Choice): Tree => {
    const files = new Map<string, TreeEntry>();
    // With no path to edit, as under `\graphicspath`, the move is still a change to try.
    const moves = [...this.names.of].some(([name, flat]) => name !== flat) && choose("move") !== undefined;
    for (const [name, old] of this.files) {
      const entry = this.edits.get(name)?.length ? withText(old, this.textWith(name, choose), this.syntaxes) : old;
      for (const place of [name, moves ? (this.names.of.get(name) as string) : name])
        files.set(path.join(this.tree.home, Buffer.from(place, "latin1").toString()), entry);
    }
    return { ...this.tree, files };
  };

  private textWith(name: string, choose: Choice): string {
    return edited(name, textOf(this.files.get(name) as TreeEntry), this.edits.get(name) ?? [], choose);
  }

  readonly find = (typed: string): Found | undefined => {
    const name = [`${typed}.tex`, typed].map((one) => path.posix.normalize(one)).find((one) => this.files.has(one));
    return name === undefined ? undefined : { path: name, name, shownAs: name, canBeShadowed: false };
  };

  /** Notes the input commands of a file and of all that it reads. `open` are the files that are being read. */
  private walk(name: string, folders: string[], open: string[]): void {
    if (this.edits.has(name)) return;
    const [text, edits] = [textOf(this.files.get(name) as TreeEntry), [] as TreeEdit[]];
    this.edits.set(name, edits);
    let end = 0;
    for (const part of new InputScanner(this.macros).read(text, true)) {
      const start = end;
      end += (typeof part === "string" ? part : part.text).length;
      const inner =
        typeof part === "string"
          ? undefined
          : this.follow(part, folders, [...open, name], lineEndOf(text.slice(0, 4096)));
      if (inner) edits.push(inlining(text, start, end, inner));
    }
  }

  /** Gives what may take the command's place. */
  private follow(
    command: FileCommand,
    folders: string[],
    open: string[],
    lineEnd: string,
  ): ((choose: Choice) => string) | undefined {
    const bbl = `${this.jobName}.bbl`;
    if (/^\\bibliography\b/.test(command.text) && this.files.has(bbl)) {
      const text = textOf(this.files.get(bbl) as TreeEntry);
      // biblatex's is a database, which it must read for itself.
      return text.includes("$ biblatex") ? undefined : () => text;
    }
    for (const request of command.type === "input" ? command.requests : []) {
      const resolved = request.kind.isListing
        ? undefined
        : resolveRequest(request, folders, this, this.macros.inputPath);
      const name = resolved?.found.path;
      if (!resolved || name === undefined || open.includes(name)) continue;
      this.walk(name, resolved.folders, open);
      if (!INLINED.test(command.text) || PACKAGE.test(name)) continue;
      const page = request.kind.isInclude ? `\\clearpage${lineEnd}` : "";
      return (choose) => {
        const part = readPartOf(this.textWith(name, choose), request.kind.takes === "path");
        return page + part.replace(/(?<![\r\n])$/, lineEnd) + page;
      };
    }
    return undefined;
  }
}

/** `main` is the document's name. */
export function flattening(tree: Tree, main: string, jobName: string, syntaxes: Syntax[]): Rewrite {
  const { treeWith } = new Flattener(tree, bytesOf(main), bytesOf(jobName), syntaxes);
  return { treeWith, forms: 2, maxTrials: MAX_TRIALS, isAskedFor: true };
}

/** Makes the document's folder the top, if nothing is left outside it. */
export function lifted(tree: Tree): Tree {
  const files = new Map([...tree.files].map(([name, entry]) => [path.relative(tree.home, name), entry]));
  return [...files.keys()].some((name) => name.startsWith(`..${path.sep}`)) ? tree : { ...tree, home: "", files };
}

/** Warns of what could not be flattened. */
export function leftovers({ files, home }: Tree, main: string): Problem[] {
  return [...files.keys()].flatMap((name) => {
    if (name !== path.join(home, main) && name.endsWith(".tex")) {
      const hint = "Read it with a plain \\input in the document, outside any macro, class or package.";
      return { message: `${name} stays a file of its own, since it cannot be inlined with the same pages`, hint };
    }
    const hint = "Spell its path out in the command that reads it, or move it beside the document.";
    const message = `${name} stays in its folder, since it cannot be moved with the same pages`;
    return path.relative(home, name) === path.basename(name) ? [] : { message, hint };
  });
}
