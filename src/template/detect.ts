// Which files are templates. `<:` is ordinary TeX too, and a paper that uses it must build untouched.
import { Dialect } from "../tex/syntax/dialect.ts";
import { TexReader } from "../tex/syntax/reader.ts";
import { asksToBeExpanded, directiveAt } from "./directives.ts";
import { compiles, type Tag, weigh } from "./javascript/evidence.ts";
import { JavaScriptReader } from "./javascript/reader.ts";
import { firstCloser, signAt } from "./scan.ts";
import { settingOf } from "./setting.ts";
import { afterLineEnd, countLineEnds, endOfLine, type Source, skipBlanks } from "./source.ts";
import { literalFormOf, type Syntax, type TagPair, type Tags, tagsOf } from "./syntax.ts";

export interface Detection {
  isTemplate: boolean;
  reason: string;
}

const yes = (reason: string): Detection => ({ isTemplate: true, reason });
const no = (reason: string): Detection => ({ isTemplate: false, reason });

interface Opener {
  at: number;
  pair: TagPair;
  startsLine: boolean;
}

/** A fragment is read past at most this many opening tags in its strings, which keeps detection linear. */
const LOOKAHEAD = 8;
const GLANCE = 200;

/** The opening tags outside comment lines, up to `% !ejstex off`. */
function openersOf(text: string, pair: TagPair): Opener[] {
  const openers: Opener[] = [];
  const literal = literalFormOf(pair.open);
  let at = text.indexOf(pair.open);
  for (let start = 0; at >= 0; ) {
    const first = skipBlanks(text, start);
    if (directiveAt(text, first)?.words === "off") break;
    start = afterLineEnd(text, endOfLine(text, first));
    for (; at >= 0 && at < start; at = text.indexOf(pair.open, at + pair.open.length)) {
      if (text[first] === "%" || (literal && text.startsWith(literal, at))) continue;
      openers.push({ at, pair, startsLine: at === first });
    }
  }
  return openers;
}

/** `text` starts at the opening tag. */
function readTag(text: string, { pair, startsLine }: Opener, isOutput: boolean) {
  const { kind, start } = signAt(text, pair.open.length, isOutput);
  const first = firstCloser(text, start, pair.close);
  const end =
    first === undefined || kind === "comment" ? first : new JavaScriptReader().fragment(text, start, kind, pair)?.end;
  const next =
    end === undefined ? "" : text.charAt(skipBlanks(text, text.indexOf(pair.close, end) + pair.close.length));
  return {
    kind: kind === "code" || kind === "comment" ? kind : "output",
    after: text.slice(start, start + GLANCE),
    code: end === undefined ? undefined : text.slice(start, end),
    fillsLines: startsLine && end !== undefined && /^[\r\n]?$/.test(next),
  } satisfies Partial<Tag>;
}

function byEvidence(
  text: string,
  openers: Opener[],
  syntax: Syntax,
  followsTemplate: boolean,
  dialect: Dialect,
): Detection {
  const tags = tagsOf(syntax);
  let isWhole: boolean | undefined;
  const reader = new TexReader(dialect.forLexing());
  for (const [index, opener] of openers.entries()) {
    const { at, pair } = opener;
    reader.read(text.slice(openers[index - 1]?.at ?? 0, at));
    const tag = readTag(text.slice(at, openers[index + LOOKAHEAD]?.at), opener, pair === tags.output);
    const before = text.slice(Math.max(0, at - GLANCE), at);
    const setting = settingOf(reader);
    const isListed = setting === "quoted" && !reader.lexer.skip;
    const evidence = weigh({ ...tag, before, setting, isListed, followsTemplate });
    if (evidence === "doubtful") isWhole ??= compiles(text, syntax);
    if (evidence === "sure" || isWhole) {
      return yes(`line ${countLineEnds(text, 0, at) + 1} has a fragment`);
    }
  }
  return no(`no \`${tags.code.open}\` in it opens a fragment that does something`);
}

/** Ruby is never detected, only asked for, and it is not ours to parse. */
function asRuby(text: string, openers: Opener[], { code, output }: Tags): Detection {
  if (openers.some(({ at, pair }) => pair === output || text[at + pair.open.length] === "=")) {
    return yes("it has an output tag");
  }
  // As in `\mathrel{:}` and `\texttt{:wq}`.
  const isTeX = !text.replaceAll("{:}", "").includes(code.close) && !/\{:\s/.test(text);
  return isTeX ? no("its tags are TeX's own braces") : yes("it has a tag, and Ruby was asked for");
}

/**
 * `followsTemplate` says that an earlier file of the document was a template, so that this one may use its names.
 * `dialect` has the listings that such files have declared.
 */
export function detect({ text }: Source, syntax: Syntax, followsTemplate = false, dialect = new Dialect()): Detection {
  if (asksToBeExpanded(text)) return yes("it has a `% !ejstex` line");
  const tags = tagsOf(syntax);
  const { open } = tags.code;
  const pairs = [tags.code, tags.output ?? []].flat().filter((pair) => text.includes(pair.open));
  if (pairs.length === 0) return no(`it has no \`${open}\``);
  const openers = pairs.flatMap((pair) => openersOf(text, pair)).sort((a, b) => a.at - b.at);
  if (openers.length === 0) return no(`it has \`${open}\` only as text, in comments or after \`% !ejstex off\``);
  if (syntax.lang === "ruby") return asRuby(text, openers, tags);
  // Code lines may declare names, as an earlier template may.
  return byEvidence(text, openers, syntax, followsTemplate || syntax.codeLines !== undefined, dialect);
}
