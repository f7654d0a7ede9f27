// The reader's tokens, cut into words, each with the earlier token that a probe must not part it from.
import type { Dialect } from "../syntax/dialect.ts";
import type { Token } from "../syntax/lexer.ts";
import { TexReader, type TexScope } from "../syntax/reader.ts";
import { READS_ON } from "./commands.ts";

export interface PlacedToken {
  /** Comments count as space. */
  kind: "word" | "space" | "command" | "begin" | "end" | "sign";
  text: string;
  name: string;
  index: number;
  start: number;
  scope: TexScope;
  /** The offset of the command that takes it as an argument, or of the start of its formula. */
  head?: number;
  /** The offset of the first token of its row. */
  row: number;
  /** The type of its column, if it stands in a table. */
  column?: string;
  /** The offset of the outermost `\if` that is open here. */
  conditional?: number;
}

const OPERAND = /^(?:[-+*/=<>()\d.,`]|true|pt|bp|cm|mm|in|em|ex|sp|pc|mu|fil+)+$/;
const KEYWORD = /^(?:plus|minus|width|height|depth|to|by|spread)(?:[-\d.]|$)/;

const isAssignment = ({ name }: PlacedToken, { text }: PlacedToken): boolean =>
  text[0] === "=" || (/(skip|indent|width|height|size|sep)$/.test(name) && /^[-.\d]+[a-z]{2}$/.test(text));

class Placer {
  readonly tokens: PlacedToken[] = [];
  readonly reader: TexReader;
  /** In each scope, the primitive that is reading on, as `\hskip` does. */
  private readonly primitives = new Map<TexScope, { start: number; wantsOperand: boolean }>();
  /** In each formula, where its current cell starts. */
  private readonly cells = new Map<TexScope, number>();

  /** `places` holds the offsets that are still ahead, the nearest last. */
  constructor(
    private readonly places: number[],
    dialect: Dialect,
  ) {
    this.reader = new TexReader(dialect, (token, head) => this.take(token, head?.start));
  }

  take(token: Token, head?: number): void {
    const { kind, text, start } = token;
    const last = this.tokens.at(-1);
    if (kind === "space" || kind === "comment") this.space(text, start);
    else if (kind === "verbatim" || kind === "address")
      this.add({ ...token, kind: "word" }, last?.kind === "command" ? last.start : start);
    else if (kind === "text" && head === undefined) this.words(text, start);
    else if (kind === "text" || (head === undefined && /^[[\];]$/.test(text) && text !== this.reader.scope.closer))
      this.add({ ...token, kind: "word" }, head);
    else this.add({ ...token, kind }, head);
  }

  private space(text: string, start: number): void {
    const { tokens, primitives } = this;
    const { scope } = this.reader;
    const last = tokens.at(-1);
    if (last?.kind === "space") last.text += text;
    else tokens.push({ kind: "space", text, name: "", index: tokens.length, start, scope, row: start });
    if (text.includes("\n") && !primitives.get(scope)?.wantsOperand) primitives.delete(scope);
  }

  /** To save time, the middle of a stretch of prose counts as one word, as far as no place lies in it. */
  private words(text: string, start: number): void {
    const { places } = this;
    for (let at = 0; at < text.length; ) {
      while ((places.at(-1) ?? Infinity) < start + at - 1) places.pop();
      const mayJoin = at > 0 && !this.primitives.has(this.reader.scope);
      const limit = mayJoin ? Math.min((places.at(-1) ?? Infinity) - start - 1, text.length) : at;
      const joined = text.slice(at, Math.max(at, text.lastIndexOf(" ", limit))).trimEnd();
      const word = joined || (/^[^ \t]+/.exec(text.slice(at))?.[0] as string);
      this.add({ kind: "word", text: word, name: "", start: start + at });
      const blanks = /^[ \t]*/.exec(text.slice(at + word.length))?.[0] as string;
      if (blanks) this.space(blanks, start + at + word.length);
      at += word.length + blanks.length;
    }
  }

  private add({ kind, text, name, start }: Pick<PlacedToken, "kind" | "text" | "name" | "start">, head?: number): void {
    const { tokens, cells } = this;
    const { scope, column, lexer } = this.reader;
    const [row, conditional] = [scope.row?.start ?? start, lexer.conditionals[0]?.opener.start];
    const token: PlacedToken = { kind, text, name, index: tokens.length, start, scope, row, column, conditional };
    if (head !== undefined && head !== start) token.head = head;
    else if (scope.reading !== "maths") this.readOn(token);
    else if (cells.has(scope)) token.head = cells.get(scope);
    else cells.set(scope, start);
    if (text === "&") cells.delete(scope);
    tokens.push(token);
  }

  /** Ties the operands of a primitive, or of an assignment, to its start. */
  private readOn(token: PlacedToken): void {
    const { tokens, primitives } = this;
    const { kind, text, name, scope } = token;
    const before = tokens.at(-1)?.kind === "space" ? tokens.at(-2) : tokens.at(-1);
    if (!primitives.has(scope) && before?.kind === "command" && before.scope === scope && isAssignment(before, token))
      primitives.set(scope, { start: before.head ?? before.start, wantsOperand: true });
    const primitive = primitives.get(scope);
    if (primitive) {
      const isOperand = kind === "word" && (KEYWORD.test(text) || OPERAND.test(text));
      const isAdjacent = before?.index === token.index - 1 && /[\d.]$/.test(before.text);
      const isTaken = kind === "command" ? name !== "relax" && (primitive.wantsOperand || isAdjacent) : isOperand;
      if (isTaken || text === "{") token.head = primitive.start;
      if (!isTaken) primitives.delete(scope);
      primitive.wantsOperand = /[-+*/=<>(]$/.test(text) || (isOperand && /^[a-z]+$/.test(text) && KEYWORD.test(text));
    }
    if (READS_ON.has(name)) primitives.set(scope, { start: token.head ?? token.start, wantsOperand: true });
  }
}

/** The last token is an empty one, at the text's end. Only near the offsets in `places` is each word a token. */
export function tokensOf(text: string, places: number[], dialect: Dialect): PlacedToken[] {
  const placer = new Placer(
    places.toSorted((a, b) => b - a),
    dialect,
  );
  placer.reader.read(text);
  placer.take({ kind: "end", text: "", name: "", start: text.length });
  return placer.tokens;
}
