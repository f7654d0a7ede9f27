// Cuts a template into text and fragments. It knows lines and tags; a reader knows the language.
import { directiveAt } from "./directives.ts";
import { afterLineEnd, countLineEnds, endOfLine, errorAt, type Source, skipBlanks } from "./source.ts";
import { literalFormOf, type Syntax, type TagPair, tagsOf } from "./syntax.ts";

/** A stretch of the source: `line` is the one that `start` is on. */
interface Span {
  start: number;
  end: number;
  line: number;
}

export interface Text extends Span {
  kind: "text";
  /** Set for blanks that vanish if nothing is printed on their line. */
  isOptional?: boolean;
  /** Set if they include the end of that line: the source line on which it starts. */
  ends?: number;
}

export type FragmentKind = "code" | "value" | "escaped";

/** The span is that of the code between the tags. */
export interface Fragment<Facts> extends Span {
  kind: FragmentKind;
  /** The span's text, with the markers of code lines blanked. */
  code: string;
  facts: Facts;
}

export type Node<Facts> = Text | Fragment<Facts>;

/** Finds where code ends, and notes what the language's compiler wants to know. It sees fragments in order. */
export interface Reader<Facts> {
  /** Reads from `start` up to the closing tag, or the `-` before it. Gives nothing if the tag is never closed. */
  fragment(text: string, start: number, kind: FragmentKind, tags: TagPair): { end: number; facts: Facts } | undefined;
  /** Reads a run of code lines that starts at `offset` in the source. */
  lines(code: string, offset: number): Facts;
}

/** Where a fragment ends if its code cannot hide a closing tag. */
export function firstCloser(text: string, start: number, close: string): number | undefined {
  const end = text.indexOf(close, start);
  if (end < 0) return undefined;
  return end > start && text[end - 1] === "-" ? end - 1 : end;
}

/** What to tell an author whose opening tag may have been meant as text. */
export function literalHint(open: string): string {
  const literal = literalFormOf(open);
  const how = literal ? `write \`${literal}\`, or put` : "put";
  return `If this \`${open}\` is meant as text, ${how} its lines between \`% !ejstex off\` and \`% !ejstex on\`.`;
}

const SHEBANG = /^#![^\r\n]*\bejstex\b/;
const SIGNS: [sign: string, kind: FragmentKind | "comment"][] = [
  ["==", "escaped"],
  ["=", "value"],
  ["#", "comment"],
  ["", "code"],
];

/** What the sign after an opening tag makes of its fragment, and where the code starts. */
export function signAt(text: string, afterTag: number, isOutput: boolean) {
  const [sign, signed] = SIGNS.find(([mark]) => text.startsWith(mark, afterTag)) as (typeof SIGNS)[number];
  // In a pair for output, `{{ x }}` stands for `<:= x :>` and `{{= x }}` for `<:== x :>`.
  const kind = !isOutput || signed === "comment" ? signed : signed === "code" ? "value" : "escaped";
  return { kind, start: afterTag + sign.length };
}

export class Scanner<Facts> {
  readonly nodes: Node<Facts>[] = [];
  protected position = 0;
  protected line = 1;
  private isOff = false;
  /** Each pair's next opening tag. Kept between lines, so that the text is searched once. */
  private readonly openers: { pair: TagPair; isOutput: boolean; next: number }[];

  constructor(
    protected readonly source: Source,
    protected readonly syntax: Syntax,
    private readonly reader: Reader<Facts>,
  ) {
    const { code, output } = tagsOf(syntax);
    const pairs = output ? [code, output].sort((a, b) => b.open.length - a.open.length) : [code];
    this.openers = pairs.map((pair) => ({ pair, isOutput: pair === output, next: -1 }));
  }

  scan(): Node<Facts>[] {
    const { text } = this.source;
    const { codeLines, format } = this.syntax;
    if (SHEBANG.test(text)) this.skipLine();
    while (this.position < text.length) {
      const first = skipBlanks(text, this.position);
      const directive = directiveAt(text, first);
      if (directive && (!this.isOff || directive.words === "on")) {
        this.isOff = directive.words === "off";
        this.skipLine();
      } else if (this.isOff) this.copyLine();
      else if (codeLines && text.startsWith(codeLines, first)) this.codeLines(codeLines);
      else if (format === "tex" && text[first] === "%" && this.nextOpener().next !== first) this.copyLine();
      else this.taggedLine();
    }
    return this.nodes;
  }

  protected skipLine(lineEnd = endOfLine(this.source.text, this.position)): void {
    this.position = afterLineEnd(this.source.text, lineEnd);
    this.line++;
  }

  protected copyLine(lineEnd?: number): void {
    const { position: start, line } = this;
    this.skipLine(lineEnd);
    this.add({ kind: "text", start, end: this.position, line });
  }

  protected add(node: Node<Facts>): void {
    const last = this.nodes.at(-1);
    if (node.kind !== "text") this.nodes.push(node);
    else if (node.end === node.start && node.ends === undefined) return;
    else if (last?.kind === "text" && last.end === node.start && !last.isOptional && !node.isOptional)
      last.end = node.end;
    else this.nodes.push(node);
  }

  private codeLines(marker: string): void {
    const { text } = this.source;
    const { position: start, line } = this;
    let code = "";
    for (let at = skipBlanks(text, start); text.startsWith(marker, at); at = skipBlanks(text, this.position)) {
      if (directiveAt(text, at)) break;
      code += " ".repeat(at + marker.length - this.position);
      this.skipLine();
      code += text.slice(at + marker.length, this.position);
    }
    this.add({ kind: "code", start, end: this.position, line, code, facts: this.reader.lines(code, start) });
  }

  protected nextOpener(): (typeof this.openers)[number] {
    const { text } = this.source;
    for (const opener of this.openers) {
      if (opener.next >= this.position) continue;
      const { open } = opener.pair;
      let at = text.indexOf(open, this.position);
      // In `\textbf{{{ x }}}` the tag is the last two braces.
      if (at >= 0 && open.length > 1 && !literalFormOf(open)) while (text.startsWith(open, at + 1)) at++;
      opener.next = at < 0 ? Infinity : at;
    }
    return this.openers.reduce((a, b) => (b.next < a.next ? b : a));
  }

  /** Reads one line, which fragments may stretch over several of the source. */
  protected taggedLine(): void {
    const { text } = this.source;
    let lineEnd = endOfLine(text, this.position);
    if (this.nextOpener().next >= lineEnd) {
      this.copyLine(lineEnd);
      return;
    }
    const found: Node<Facts>[] = [];
    const firstLine = this.line;
    let [hasCode, hasOutput, dropsLineEnd] = [false, false, false];
    const takeText = (end: number): void => {
      hasOutput ||= skipBlanks(text, this.position) < end;
      found.push({ kind: "text", start: this.position, end, line: this.line });
      this.position = end;
    };

    for (let opener = this.nextOpener(); opener.next < lineEnd; opener = this.nextOpener()) {
      const { pair, next, isOutput } = opener;
      const literal = literalFormOf(pair.open);
      if (literal && text.startsWith(literal, next)) {
        takeText(next + pair.open.length);
        this.position++;
        dropsLineEnd = false;
        continue;
      }
      takeText(next);
      const { fragment, hasDash } = this.fragment(pair, isOutput);
      if (fragment) found.push(fragment);
      if (fragment && fragment.kind !== "code") hasOutput = true;
      hasCode = true;
      if (this.position > lineEnd) lineEnd = endOfLine(text, this.position);
      dropsLineEnd = hasDash && skipBlanks(text, this.position) === lineEnd;
    }

    hasOutput ||= skipBlanks(text, this.position) < lineEnd;
    const vanishes = this.syntax.trim && hasCode && !hasOutput;
    const { position: start, line } = this;
    this.skipLine(lineEnd);
    const rest: Text = { kind: "text", start, end: this.position, line };
    if (!dropsLineEnd) found.push(rest);
    if (hasCode && !vanishes && this.syntax.trim && this.syntax.format === "tex") {
      const mayVanish = this.markOptional(found);
      if (mayVanish) Object.assign(rest, { isOptional: true, ends: firstLine });
    }
    for (const node of found) if (!vanishes || node.kind !== "text") this.add(node);
  }

  /** Marks the blanks that start a line which may come out empty, and says whether its end may find it so. */
  private markOptional(nodes: Node<Facts>[]): boolean {
    const isText = (node: Node<Facts>): boolean =>
      node.kind === "text" && /[^ \t\r\n]/.test(this.source.text.slice(node.start, node.end));
    const leavesBlock = (node: Node<Facts>): boolean => node.kind === "code" && /\}|\b(case|default)\b/.test(node.code);
    // The end of a line that opens a capture goes to other output than its start.
    const keepsEnd = (node: Node<Facts>): boolean =>
      isText(node) || (node.kind === "code" && /\bcapture\(/.test(node.code));
    const last = nodes.findLastIndex(keepsEnd);
    const mayVanish = last < 0 || nodes.slice(last + 1).some(leavesBlock);
    const indentation = mayVanish ? nodes.slice(0, -1) : nodes.slice(0, nodes.findIndex(keepsEnd));
    if (!mayVanish && !indentation.some(({ kind }) => kind === "code")) return false;
    for (const node of indentation) if (node.kind === "text" && !isText(node)) node.isOptional = true;
    return mayVanish;
  }

  /** Reads the fragment whose opening tag is next. A comment gives none. */
  private fragment(pair: TagPair, isOutput: boolean): { fragment?: Fragment<Facts>; hasDash: boolean } {
    const { text } = this.source;
    const { position: tag, line } = this;
    const { kind, start } = signAt(text, tag + pair.open.length, isOutput);
    const read = kind === "comment" ? undefined : this.reader.fragment(text, start, kind, pair);
    const end = kind === "comment" ? firstCloser(text, start, pair.close) : read?.end;
    if (end === undefined) {
      const hint = `Close it with \`${pair.close}\`. ${literalHint(pair.open)}`;
      throw errorAt(this.source, tag, `unclosed tag: this \`${pair.open}\` has no \`${pair.close}\``, hint);
    }
    const hasDash = !text.startsWith(pair.close, end);
    this.position = end + Number(hasDash) + pair.close.length;
    this.line += countLineEnds(text, start, end);
    if (!read || kind === "comment") return { hasDash };
    return { fragment: { kind, start, end, line, code: text.slice(start, end), facts: read.facts }, hasDash };
  }
}

/** `syntax` already holds the file's own options: see `applyDirectives`. */
export function scan<Facts>(source: Source, syntax: Syntax, reader: Reader<Facts>): Node<Facts>[] {
  return new Scanner(source, syntax, reader).scan();
}
