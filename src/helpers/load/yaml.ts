// The library parses, and we build the values: its own way searches the document for each alias, and a mapping for each key.
import type { Alias, CST, Document, Node, Pair, Scalar } from "yaml";
import type { LoadOptions } from "./options.ts";
import { type DataSource, faultAtOffset, MAX_DEPTH, tooDeep } from "./source.ts";

const HINT = "Indent with spaces, use each key once, and put quotes around text that holds any of : # [ ] { } * & ! @.";

/** How many values a document's aliases may stand for. A few lines of them can stand for billions. */
const MAX_ALIASED = 10_000_000;

/** An anchor's value, with the number of values and of levels in it. */
interface Anchored {
  value: unknown;
  size: number;
  height: number;
}

const isMapping = (value: unknown): value is object =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** Unlike an assignment, this makes `__proto__` a key like any other. */
function define(object: object, key: string, value: unknown): void {
  Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
}

function scalarValue({ value, source: written = "", tag }: Scalar, isText: boolean): unknown {
  if (!["number", "bigint", "boolean"].includes(typeof value)) return value;
  // A postcode would lose its zero, a telephone number its plus, and a hash such as 12e4567 everything.
  const isLossy = /^-?0\d|^\+\d+$/.test(written) || (/\d/.test(written) && Math.abs(Number(value)) === Infinity);
  if (isText || (isLossy && !tag)) return written;
  return typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

class ValueBuilder {
  private readonly yaml: typeof import("yaml") = require("yaml");
  private readonly anchors = new Map<string, Anchored>();
  private size = 0;
  private aliased = 0;
  private deepest = 0;

  constructor(
    private readonly source: DataSource,
    private readonly textKeys: readonly string[],
  ) {}

  /** `depth` counts the collections around the node. */
  build(node: unknown, depth: number, isText: boolean): unknown {
    const { yaml } = this;
    if (yaml.isAlias(node)) return this.resolve(node, depth);
    if (yaml.isPair(node)) return this.fill({}, [node], depth + 1, isText);
    if (!yaml.isNode(node)) return null;
    const [start, deepestBefore] = [this.size++, this.deepest];
    const empty = yaml.isMap(node) ? {} : [];
    const anchored = { value: yaml.isScalar(node) ? scalarValue(node, isText) : empty, size: 1, height: 0 };
    if (node.anchor) this.anchors.set(node.anchor, anchored);
    if (!yaml.isCollection(node)) return anchored.value;
    this.deepest = 0;
    this.reach(depth + 1, node);
    if (Array.isArray(empty))
      for (const item of node.items) (empty as unknown[]).push(this.build(item, depth + 1, isText));
    else this.fill(empty, node.items as Pair[], depth + 1, isText);
    if (node.tag === "tag:yaml.org,2002:set") anchored.value = new Set(Object.keys(empty));
    if (node.tag === "tag:yaml.org,2002:omap") anchored.value = new Map((empty as object[]).flatMap(Object.entries));
    [anchored.size, anchored.height] = [this.size - start, this.deepest - depth];
    this.deepest = Math.max(this.deepest, deepestBefore);
    return anchored.value;
  }

  private fail(node: unknown, message: string, hint = HINT): never {
    throw faultAtOffset(this.source, (node as Node | null)?.range?.[0] ?? 0, message, hint);
  }

  private reach(depth: number, node: Node): void {
    if (depth > MAX_DEPTH) throw tooDeep(this.source, node.range?.[0]);
    this.deepest = Math.max(this.deepest, depth);
  }

  private resolve(alias: Alias, depth: number): unknown {
    const { value, size, height } =
      this.anchors.get(alias.source) ?? this.fail(alias, `invalid YAML: no anchor is named "${alias.source}"`);
    this.reach(depth + height, alias);
    this.size += size;
    this.aliased += size;
    if (this.aliased <= MAX_ALIASED) return value;
    const message = `the aliases stand for more than the limit of ${MAX_ALIASED / 1e6} million values`;
    return this.fail(alias, message, "Refer to large values by a name, and look them up in the template.");
  }

  private fill(mapping: object, pairs: Pair[], depth: number, isText: boolean): object {
    const written = new Set<string>();
    for (const pair of pairs) {
      const key = this.build(pair.key, depth, true);
      if (typeof key === "symbol") {
        this.merge(mapping, this.build(pair.value, depth - 1, isText), pair.key);
        continue;
      }
      if (Array.isArray(key) || isMapping(key)) this.fail(pair.key, "a key must be text, not a list or a mapping");
      const name = String(key ?? "");
      if (written.has(name)) this.fail(pair.key, `invalid YAML: keys must be unique, and "${name}" is repeated`);
      written.add(name);
      define(mapping, name, this.build(pair.value, depth, isText || this.textKeys.includes(name)));
    }
    return mapping;
  }

  /** The key `<<`. The mapping's own keys win, and then the earlier of those merged. */
  private merge(mapping: object, merged: unknown, key: unknown): void {
    for (const other of Array.isArray(merged) ? merged : [merged]) {
      if (!isMapping(other))
        this.fail(key, "invalid YAML: << needs a mapping", "Name a mapping's anchor, as in <<: *base.");
      for (const [name, value] of Object.entries(other)) {
        if (!Object.hasOwn(mapping, name))
          define(mapping, name, typeof value === "object" ? structuredClone(value) : value);
      }
    }
  }
}

function toValue(source: DataSource, document: Document.Parsed, text: LoadOptions["text"]): unknown {
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) throw faultAtOffset(source, problem.pos[0], `invalid YAML: ${problem.message}`, HINT);
  return new ValueBuilder(source, Array.isArray(text) ? text : []).build(document.contents, 0, text === true);
}

/** Stops at deep nesting before the library's recursion meets it: V8 aborts if its stack ends while it compiles a pattern. */
function* tokensOf(source: DataSource): Generator<CST.Token> {
  const yaml: typeof import("yaml") = require("yaml");
  const parser = new yaml.Parser();
  for (const lexeme of new yaml.Lexer().lex(source.text)) {
    yield* parser.next(lexeme);
    // The stack also holds the document and a scalar.
    if (parser.stack.length > MAX_DEPTH + 2) throw tooDeep(source, parser.offset);
  }
  yield* parser.end();
}

/** The file's document, or an array if it has several. */
export function readYaml(source: DataSource, { text }: LoadOptions): unknown {
  const yaml: typeof import("yaml") = require("yaml");
  // The core schema even below `%YAML 1.1`, where Norway's NO would be false.
  const settings = { schema: "core", merge: true, intAsBigInt: true, prettyErrors: false, uniqueKeys: false };
  const documents = [...new yaml.Composer(settings).compose(tokensOf(source))];
  const values = documents.map((document) => toValue(source, document, text)).filter((value) => value !== null);
  return values.length > 1 ? values : (values[0] ?? null);
}
