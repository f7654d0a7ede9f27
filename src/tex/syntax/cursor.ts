/** Longer arguments than this name no file and declare nothing, so they are not waited for. */
export const MAX_COMMAND = 8192;

export interface Argument {
  /** Without comments and outer blanks. */
  value: string;
  start: number;
  end: number;
}

/** Reads a command's arguments from text that may still be growing. */
export class Cursor {
  /** Whether a read failed or stopped only because the text ended. */
  ranOut = false;
  private readonly limit: number;

  constructor(
    private readonly text: string,
    public position: number,
  ) {
    this.limit = position + MAX_COMMAND;
  }

  private peek(): string | undefined {
    if (this.position >= this.limit) return undefined;
    this.ranOut ||= this.position >= this.text.length;
    return this.text[this.position];
  }

  private skipWhile(pattern: RegExp): void {
    while (pattern.test(this.peek() ?? "")) this.position++;
  }

  /** The next character after blanks and comments, which are passed. */
  next(): string | undefined {
    for (this.skipWhile(/\s/); this.peek() === "%"; this.skipWhile(/\s/)) this.skipWhile(/[^\r\n]/);
    return this.peek();
  }

  /** Passes `word` if it comes next. */
  take(word: string): boolean {
    this.next();
    const ahead = this.text.slice(this.position, this.position + word.length);
    this.ranOut ||= ahead.length < word.length && word.startsWith(ahead);
    if (ahead === word) this.position += word.length;
    return ahead === word;
  }

  /** A group in braces, or with `"[]"` an optional argument. */
  group([open, close]: string = "{}"): Argument | undefined {
    if (this.next() !== open) return undefined;
    const start = ++this.position;
    for (let depth = 0, character = this.peek(); character !== undefined; character = this.peek()) {
      if (character === close && depth === 0) {
        const value = this.text.slice(start, this.position).replace(/(?<!\\)%.*(\r\n|\r|\n)[ \t]*/g, "");
        return { value: value.trim(), start, end: this.position++ };
      }
      if (character === "%") this.skipWhile(/[^\r\n]/);
      else this.position += character === "\\" ? 2 : 1;
      depth += Number(character === "{") - Number(character === "}");
    }
    return undefined;
  }

  controlWord(): string | undefined {
    if (!this.take("\\")) return undefined;
    const start = this.position;
    this.skipWhile(/[a-zA-Z@]/);
    return this.text.slice(start, this.position) || undefined;
  }

  /** A control word with its backslash, or else a `sign`. */
  word(): string | undefined {
    const start = this.position;
    const name = this.controlWord();
    if (name !== undefined) return `\\${name}`;
    this.position = start;
    return this.sign();
  }

  /** The name after `\input` without braces: quoted, or up to a blank or `\relax`. */
  bareName(): Argument | undefined {
    this.next();
    const start = this.position;
    const isQuoted = this.take('"');
    if (this.take("\\detokenize")) {
      const name = this.group();
      return name && { ...name, start, end: isQuoted && this.take('"') ? this.position : name.end + 1 };
    }
    this.skipWhile(isQuoted ? /[^"\r\n]/ : /[^\s%{}]/);
    if (isQuoted && this.peek() === '"') this.position++;
    const value = this.text
      .slice(start, this.position)
      .replace(/(?<=.)\\(relax|fi|else|par|end|bye)(?![a-zA-Z]).*/, "");
    return value === "" ? undefined : { value, start, end: start + value.length };
  }

  /** One character, with the backslash before it if there is one. */
  sign(): string | undefined {
    const start = this.take("\\") ? this.position - 1 : this.position;
    return this.peek() === undefined ? undefined : this.text.slice(start, ++this.position);
  }

  /** What a command defines or loads, in braces or as one token: `a` for `{a}`, `{\a}` and `\a`. */
  name(): string | undefined {
    if (this.next() === "{") return this.group()?.value.replace(/^\\/, "");
    return this.next() === "\\" ? this.controlWord() : this.sign();
  }
}
