// Finds input commands in TeX source that arrives piece by piece, as a template prints it.

import { Cursor } from "../syntax/cursor.ts";
import {
  type FileCommand,
  INPUT_COMMANDS,
  type InputKind,
  LISTING_COMMANDS,
  LOADING_COMMANDS,
  type Part,
  VERBATIM,
} from "./commands.ts";
import { DEFINERS, type Macros } from "./macros.ts";

const OTHERS = "includeonly g@addto@macro endinput iffalse openout verb Verb lstinline url href".split(" ");
const WORDS = [
  ...Object.keys(INPUT_COMMANDS),
  ...Object.keys(LOADING_COMMANDS),
  ...LISTING_COMMANDS,
  ...DEFINERS,
  ...OTHERS,
];
const LISTING: InputKind = { takes: "name", hasOptions: true, isListing: true };

/** Text that TeX does not act on: it lasts until `until` matches. */
interface Skip {
  until: RegExp;
  /** How many conditionals are open inside `\iffalse`. */
  depth?: number;
}

// `\ifthenelse{…}` and its like are macros, and take no `\fi`.
const CONDITIONAL = /\\(?:fi|else|if(?!f\b)[a-zA-Z@]*(?![a-zA-Z@]*\s*\{))(?=[^a-zA-Z@])/g;
const LONGEST_END = 64;

export class InputScanner {
  /** Text that cannot be judged until more follows. */
  private held = "";
  /** Whether only blanks precede the held text on its line. */
  private startsLine = true;
  private skip: Skip | undefined;
  private hasEnded = false;
  private isLast = false;
  private finder = { wrappers: -1, pattern: /%/g };
  /** Whether the text so far ends inside a command. */
  isWaiting = false;

  constructor(private readonly macros: Macros) {}

  /** The parts that are now certain. Each must be dealt with before the next is asked for. */
  *read(more: string, isLast: boolean): Generator<Part> {
    const text = this.held + more;
    let given = 0;
    let position = 0;
    let holdFrom = text.length;
    [this.isWaiting, this.isLast] = [false, isLast];

    while (!this.hasEnded) {
      if (this.skip) position = this.passSkipped(text, position, this.skip);
      const match = this.skip ? null : this.find(text, position);
      if (!match) {
        if (!isLast) holdFrom = this.skip ? Math.max(position, text.length - LONGEST_END) : startOfTail(text, position);
        break;
      }
      position = match.index + match[0].length;
      if (isEscaped(text, match.index)) continue;
      if (match[0] === "%") {
        this.skip = { until: /[\r\n]/g };
        continue;
      }
      const cursor = new Cursor(text, position);
      const command = this.command(match[0].slice(1), cursor, text, match.index);
      if (!isLast && (cursor.ranOut || position === text.length)) {
        [holdFrom, this.isWaiting, this.skip] = [match.index, true, undefined];
        break;
      }
      // A read that came to nothing has used up no text.
      position = command === undefined ? position : Math.min(cursor.position, text.length);
      if (!command) continue;
      this.hasEnded = command.type === "end";
      if (match.index > given) yield text.slice(given, match.index);
      given = position;
      yield Object.assign(command, { text: text.slice(match.index, position) });
    }
    if (holdFrom > given) yield text.slice(given, holdFrom);
    this.startsLine = this.isLineStart(text, holdFrom);
    this.held = text.slice(holdFrom);
  }

  private find(text: string, position: number): RegExpExecArray | null {
    if (this.finder.wrappers !== this.macros.wrapperCount) {
      const words = [...WORDS, ...this.macros.wrapperNames, "begin", "end"].join("|");
      this.finder = { wrappers: this.macros.wrapperCount, pattern: new RegExp(`%|\\\\(?:${words})(?![a-zA-Z@])`, "g") };
    }
    this.finder.pattern.lastIndex = position;
    return this.finder.pattern.exec(text);
  }

  /** Gives the position after the last thing it matched, and clears `this.skip` if that was the end. */
  private passSkipped(text: string, start: number, skip: Skip): number {
    let position = start;
    skip.until.lastIndex = start;
    for (let match = skip.until.exec(text); match; match = skip.until.exec(text)) {
      position = skip.until.lastIndex;
      if (match[0].startsWith("\\if")) skip.depth = (skip.depth ?? 0) + 1;
      else if (skip.depth) skip.depth -= Number(match[0] === "\\fi");
      else {
        this.skip = undefined;
        break;
      }
    }
    return position;
  }

  private isLineStart(text: string, index: number): boolean {
    let before = index - 1;
    while (text[before] === " " || text[before] === "\t") before--;
    return before < 0 ? this.startsLine : text[before] === "\n" || text[before] === "\r";
  }

  /** Gives `null` where it passed text that means nothing to us, and `undefined` where it could read nothing. */
  private command(word: string, cursor: Cursor, text: string, start: number): FileCommand | null | undefined {
    if (Object.hasOwn(INPUT_COMMANDS, word)) return this.input(INPUT_COMMANDS[word] as InputKind, cursor, start);
    if (Object.hasOwn(LOADING_COMMANDS, word)) return this.load(LOADING_COMMANDS[word] as string, cursor);
    if (DEFINERS.includes(word)) {
      this.macros.define(word, cursor);
      return null;
    }
    if (LISTING_COMMANDS.includes(word)) return this.input(LISTING, cursor, start);
    switch (word) {
      case "verb":
      case "Verb":
      case "lstinline":
      case "url":
      case "href":
        cursor.skipVerb();
        return null;
      case "includeonly": {
        const list = this.macros.expand(cursor.group()?.value ?? "\\");
        return list === undefined
          ? undefined
          : { type: "only", text: "", names: list.split(",").map((name) => name.trim()) };
      }
      case "g@addto@macro":
        if ((cursor.group()?.value ?? `\\${cursor.controlWord()}`) !== "\\input@path") return undefined;
        this.macros.setInputPath(`\\input@path${cursor.group()?.value ?? ""}`);
        return null;
      case "openout": {
        if (cursor.controlWord() === undefined) while (/\d/.test(cursor.next() ?? "")) cursor.position++;
        cursor.take("=");
        const name = this.macros.expand((cursor.group() ?? cursor.bareName())?.value ?? "");
        return name ? { type: "write", text: "", name } : undefined;
      }
      case "begin":
        return this.begin(cursor);
      // Elsewhere than at the start of a line, these are likely part of a definition or a conditional.
      case "end":
        return cursor.group()?.value === "document" && this.isLineStart(text, start) ? ending(cursor) : undefined;
      case "endinput":
        return this.isLineStart(text, start) ? ending(cursor) : undefined;
      case "iffalse":
        if (this.isLineStart(text, start)) this.skip = { until: CONDITIONAL, depth: 0 };
        return undefined;
      default: {
        const requests = this.macros.call(word, cursor);
        const known = cursor.ranOut ? [] : this.macros.resolve(requests);
        return known.length > 0 ? { type: "input", text: "", requests: known } : undefined;
      }
    }
  }

  private begin(cursor: Cursor): FileCommand | null | undefined {
    const name = cursor.group()?.value ?? "";
    if (name === "document") return { type: "begin-document", text: "" };
    if (!VERBATIM.test(name)) return undefined;
    this.skip = { until: new RegExp(`\\\\end\\s?\\{${name.replace("*", "\\*")}\\}`, "g") };
    return /^filecontents|Out|write/.test(name) ? this.writtenFile(cursor) : null;
  }

  private writtenFile(cursor: Cursor): FileCommand | undefined {
    cursor.group("[]");
    const name = this.macros.expand(cursor.group()?.value ?? "");
    return name ? { type: "write", text: "", name } : undefined;
  }

  private load(extension: string, cursor: Cursor): FileCommand | undefined {
    const options = cursor.group("[]")?.value ?? "";
    const list = this.macros.expand(cursor.group()?.value ?? "");
    const parent = list === "subfiles" && extension === ".cls" && this.macros.expand(options);
    if (parent) return { type: "parent", text: "", name: parent };
    const names = list?.split(",").flatMap((name) => name.trim() || []) ?? [];
    const whole = (name: string): string => (name.endsWith(extension) ? name : name + extension);
    return names.length > 0 ? { type: "load", text: "", names: names.map(whole) } : undefined;
  }

  private input(kind: InputKind, cursor: Cursor, start: number): FileCommand | undefined {
    const hasFolder = kind.takes === "folder" || kind.takes === "subfolder";
    if (hasFolder || kind.hasOptions) cursor.take("*");
    if (kind.hasOptions) cursor.group("[]");
    const folder = hasFolder ? cursor.group()?.value : "";
    const isBare = kind.mayBeBare === true && cursor.next() !== "{";
    const name = isBare ? cursor.bareName() : cursor.group();
    if (folder === undefined || !name) return undefined;
    if (isBare) cursor.position = name.end;
    const requests =
      cursor.ranOut && isBare && !this.isLast ? [] : this.macros.resolve([{ kind, folder, name: name.value, isBare }]);
    if (requests.length === 0) return undefined;
    const isRenamable = kind.takes === "name" && !kind.isInclude;
    return {
      type: "input",
      text: "",
      requests,
      nameSpan: isRenamable ? [name.start - start, name.end - start] : undefined,
    };
  }
}

/** An end that `\fi` or `\else` follows is only taken on a condition, as in a guard against reading a file twice. */
function ending(cursor: Cursor): FileCommand | undefined {
  const { position } = cursor;
  const isConditional = cursor.take("\\fi") || cursor.take("\\else") || cursor.take("}");
  cursor.position = position;
  return isConditional ? undefined : { type: "end", text: "" };
}

function isEscaped(text: string, index: number): boolean {
  let start = index;
  while (text[start - 1] === "\\") start--;
  return (index - start) % 2 === 1;
}

/** Where an unfinished control word at the end of the text starts. */
function startOfTail(text: string, from: number): number {
  const floor = Math.max(from, text.length - LONGEST_END);
  const tail = /\\[a-zA-Z@]*$/.exec(text.slice(floor));
  return tail && !isEscaped(text, floor + tail.index) ? floor + tail.index : text.length;
}
