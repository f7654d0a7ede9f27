// Finds input commands in TeX source that arrives piece by piece, as a template prints it.
import { Cursor } from "../syntax/cursor.ts";
import { TexLexer, type Token } from "../syntax/lexer.ts";
import { DEFINERS } from "../syntax/vocabulary.ts";
import {
  type FileCommand,
  INPUT_COMMANDS,
  type InputKind,
  LISTING_COMMANDS,
  LOADING_COMMANDS,
  type Part,
} from "./commands.ts";
import type { Macros } from "./macros.ts";

const WORDS = [
  ...Object.keys(INPUT_COMMANDS),
  ...Object.keys(LOADING_COMMANDS),
  ...LISTING_COMMANDS,
  ...DEFINERS.keys(),
  ...["includeonly", "g@addto@macro", "openout"],
];
const LISTING: InputKind = { takes: "name", hasOptions: true, isListing: true };

export class InputScanner {
  private readonly lexer: TexLexer;
  private wrapperCount = 0;
  private isLast = false;

  constructor(private readonly macros: Macros) {
    this.lexer = new TexLexer(macros.dialect, WORDS);
  }

  /** Whether the text so far ends inside a command. */
  get isWaiting(): boolean {
    return this.lexer.isWaiting;
  }

  /** The parts that are now certain. Each must be dealt with before the next is asked for. */
  *read(more: string, isLast: boolean): Generator<Part> {
    const lexer = this.lexer.push(more, !isLast);
    const { text } = lexer;
    let given = lexer.position;
    this.isLast = isLast;
    for (let token = this.nextToken(); token; token = this.nextToken()) {
      if (lexer.skip || token.name === "") continue;
      const start = token.start - lexer.offset;
      const cursor = new Cursor(text, lexer.position);
      const command = this.command(token, cursor, start);
      if (cursor.ranOut && !isLast) lexer.holdBack(token);
      // A read that came to nothing has used up no text.
      else if (command !== undefined) lexer.position = Math.min(cursor.position, text.length);
      if (!command || lexer.isWaiting) continue;
      if (start > given) yield text.slice(given, start);
      given = lexer.position;
      yield Object.assign(command, { text: text.slice(start, given) });
    }
    // A slice of the lexer's text would keep a second copy of a long output alive.
    const shift = text.length - more.length;
    if (lexer.position > given)
      yield given < shift ? text.slice(given, lexer.position) : more.slice(given - shift, lexer.position - shift);
  }

  private nextToken(): Token | undefined {
    const { macros, lexer } = this;
    if (this.wrapperCount !== macros.wrapperCount) lexer.lookFor([...WORDS, ...macros.wrapperNames]);
    this.wrapperCount = macros.wrapperCount;
    return lexer.next();
  }

  /** Gives `null` where it passed text that means nothing to us, and `undefined` where it could read nothing. */
  private command({ kind, name }: Token, cursor: Cursor, start: number): FileCommand | null | undefined {
    if (kind === "begin" && name === "document") return { type: "begin-document", text: "" };
    if (kind === "begin" && this.lexer.mode && /^filecontents|Out|write/.test(name)) return this.writtenFile(cursor);
    if (kind !== "command") return undefined;
    if (Object.hasOwn(INPUT_COMMANDS, name)) return this.input(INPUT_COMMANDS[name] as InputKind, cursor, start);
    if (Object.hasOwn(LOADING_COMMANDS, name)) return this.load(LOADING_COMMANDS[name] as string, cursor);
    if (DEFINERS.has(name)) {
      this.macros.define(name, cursor);
      return null;
    }
    if (LISTING_COMMANDS.includes(name)) return this.input(LISTING, cursor, start);
    switch (name) {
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
        const file = this.macros.expand((cursor.group() ?? cursor.bareName())?.value ?? "");
        return file ? { type: "write", text: "", name: file } : undefined;
      }
      default: {
        const requests = this.macros.call(name, cursor);
        const known = cursor.ranOut ? [] : this.macros.resolve(requests);
        return known.length > 0 ? { type: "input", text: "", requests: known } : undefined;
      }
    }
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
