// Writes a co-author's words into a source so that they stay text, and so that the source's code stays as it is.
import { EjstexError } from "../../../base/error.ts";
import { firstIndex } from "../../../base/span-map.ts";
import { isPackage } from "../../../document/sources.ts";
import { detect } from "../../../template/detect.ts";
import { asksToBeExpanded, directiveAt, directivesOf } from "../../../template/directives.ts";
import { type Facts, JavaScriptReader } from "../../../template/javascript/reader.ts";
import { scanRuby } from "../../../template/ruby/scan.ts";
import { type Fragment, type Node, scan } from "../../../template/scan.ts";
import { lineEndOf, type Source, skipBlanks } from "../../../template/source.ts";
import { literalFormOf, type Syntax, tagsOf } from "../../../template/syntax.ts";
import { isTeXSource } from "../kinds.ts";
import type { Patch } from "./change.ts";
import { applied, type Replacement } from "./edits.ts";
import type { Range } from "./prose.ts";

type Directive = ReturnType<typeof directivesOf>[number];
type Fragments = [kind: string, code: string][];

const scanned = (source: Source, syntax: Syntax): Node<Facts | undefined>[] =>
  syntax.lang === "ruby"
    ? (scanRuby(source, syntax).nodes as Node<undefined>[])
    : scan(source, syntax, new JavaScriptReader());

const optionsOf = (text: string): string[] =>
  directivesOf(text).flatMap(({ words }) => (/^(on|off|)$/.test(words) ? [] : words));

/** Whether a template can be read, and has just these fragments and options. */
function hasCode(source: Source, syntax: Syntax, fragments: Fragments, options: string[]): boolean {
  try {
    const found = scanned(source, syntax).flatMap((node) => (node.kind === "text" ? [] : [[node.kind, node.code]]));
    return JSON.stringify([found, optionsOf(source.text)]) === JSON.stringify([fragments, options]);
  } catch (error) {
    if (error instanceof EjstexError) return false;
    throw error;
  }
}

function openersOf(syntax: Syntax): string[] {
  const { code, output } = tagsOf(syntax);
  return output ? [code.open, output.open] : [code.open];
}

/** One line of text as a template must spell it. In a line that is not `whole`, fragments stand between the text. */
function spelt(line: string, isWhole: boolean, syntax: Syntax, lineEnd: string): string {
  const first = skipBlanks(line, 0);
  const directive = directiveAt(line, first);
  const openers = openersOf(syntax).filter((open) => line.includes(open));
  const isCodeLine = syntax.codeLines !== undefined && line.startsWith(syntax.codeLines, first);
  if (line[first] === "%" && !directive && !isCodeLine && !openers.some((open) => line.startsWith(open, first)))
    return line;
  const canEscape = syntax.lang === "javascript" && openers.every(literalFormOf);
  const escaped = canEscape ? openers.reduce((text, open) => text.split(open).join(literalFormOf(open)), line) : line;
  if (!directive && !isCodeLine && (canEscape || openers.length === 0)) return escaped;
  if (isWhole && directive?.words !== "on")
    return `% !ejstex off${lineEnd}${line}${/[\r\n]$/.test(line) ? `% !ejstex on${lineEnd}` : ""}`;
  // After a note, nothing stands at the start of the line any more.
  const { open, close } = tagsOf(syntax).code;
  return `${open}# ${close}${escaped}`;
}

const linesOf = (text: string): string[] => text.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? [];

/** The stretches between a template's texts. The doubled character of `<::` is one of its own, with no text. */
function gapsOf(text: string, nodes: Node<unknown>[], syntax: Syntax): Replacement[] {
  const gaps: Replacement[] = [];
  const texts = nodes.filter(({ kind }) => kind === "text");
  let done = 0;
  for (const { start, end } of [...texts, { start: text.length, end: text.length }]) {
    const isDoubled = (open: string): boolean =>
      done >= open.length && text.startsWith(literalFormOf(open) ?? "\0", done - open.length);
    if (start > done && syntax.lang === "javascript" && openersOf(syntax).some(isDoubled))
      gaps.push({ start: done, end: ++done, text: "" });
    if (start > done) gaps.push({ start: done, end: start, text: text.slice(done, start) });
    done = end;
  }
  return gaps;
}

/** A source that may get edits. */
export class Target implements Source {
  private parts: { fragments: Fragment<Facts | undefined>[]; gaps: Replacement[]; directives: Directive[] } | undefined;

  /** `syntax` is set for a template. */
  constructor(
    readonly file: string,
    readonly text: string,
    readonly syntax: Syntax | undefined,
  ) {}

  private get read(): NonNullable<Target["parts"]> {
    const { text, syntax } = this;
    if (!syntax) return { fragments: [], gaps: [], directives: [] };
    if (!this.parts) {
      const nodes = scanned(this, syntax);
      const fragments = nodes.filter((node) => node.kind !== "text");
      this.parts = { fragments, gaps: gapsOf(text, nodes, syntax), directives: directivesOf(text) };
    }
    return this.parts;
  }

  /** Those whose code starts in the stretch. */
  fragmentsIn(start: number, end: number): Fragment<Facts | undefined>[] {
    const { fragments } = this.read;
    const indexAt = (offset: number): number => firstIndex(fragments, (one) => one.start >= offset);
    return fragments.slice(indexAt(start), indexAt(end));
  }

  /** All in the stretch that is not text. */
  gapsIn(from: number, to: number): Replacement[] {
    const { gaps } = this.read;
    const [first, last] = [firstIndex(gaps, ({ end }) => end > from), firstIndex(gaps, ({ start }) => start >= to)];
    return from < to
      ? gaps.slice(first, last).map((gap) => ({ ...gap, start: Math.max(from, gap.start), end: Math.min(to, gap.end) }))
      : [];
  }

  /** Whether `% !ejstex off` holds there. */
  isOffAt(at: number): boolean {
    const { directives } = this.read;
    return directives[firstIndex(directives, ({ offset }) => offset > at) - 1]?.words === "off";
  }
}

/** A stretch of a source with its patches, which are in order. */
export interface Excerpt {
  target: Target;
  range: Range;
  patches: SourcePatch[];
}

export interface SourcePatch extends Patch {
  /** The stretches of its text that are to be excerpts. */
  pastes: { start: number; end: number; excerpt: Excerpt }[];
}

/** While a text is edited and escaped, a numbered mark stands in for each stretch of code. */
class Masking {
  readonly code: { text: string; fragments: Fragments; isOffAfter: boolean }[] = [];
  /** False once patches have overlapped. */
  isSound = true;

  constructor(
    private readonly mark: string,
    private readonly lineEnd: string,
  ) {}

  masked({ target, range: [start, end], patches }: Excerpt): string {
    this.isSound &&= patches.every(
      (patch, index) => patch.start >= (patches[index - 1]?.end ?? start) && patch.end <= end,
    );
    const strings = patches.filter(({ isInCode }) => isInCode);
    const copy = (from: number, to: number): string => {
      const masks = target.gapsIn(from, to).map((gap) => ({ ...gap, text: this.mask(target, gap, strings) }));
      return applied(target.text, masks, from, to);
    };
    let [result, done] = ["", start];
    for (const patch of patches.filter(({ isInCode }) => !isInCode)) {
      result += copy(done, patch.start) + this.replacement(target, patch);
      done = patch.end;
    }
    return result + copy(done, end);
  }

  private replacement(target: Target, { start, end, text, pastes, removes = [] }: SourcePatch): string {
    const excerpts = pastes.map((paste) => ({ ...paste, text: this.masked(paste.excerpt) }));
    const added = applied(text, excerpts).replace(/\r\n?|\n/g, this.lineEnd);
    const bounds = [start, ...removes.flat(), end];
    const kept = bounds.flatMap((from, index) =>
      index % 2 === 0 ? target.gapsIn(from, bounds[index + 1] as number) : [],
    );
    // A line of code must stay a line of its own.
    const at = /^[\r\n]?$/.test(target.text.charAt(start - 1)) ? 0 : added.indexOf("\n") + 1;
    return added.slice(0, at) + kept.map((gap) => this.mask(target, gap, [])).join("") + added.slice(at);
  }

  private mask(target: Target, gap: Replacement, strings: Patch[]): string {
    if (gap.text === "") return "";
    const textOf = ({ start, end }: { start: number; end: number }): string =>
      applied(
        target.text,
        strings.filter((one) => start <= one.start && one.end <= end),
        start,
        end,
      );
    const fragments: Fragments = target
      .fragmentsIn(gap.start, gap.end)
      .map((one) => [one.kind, one.code === target.text.slice(one.start, one.end) ? textOf(one) : one.code]);
    const index = this.code.push({ text: textOf(gap), fragments, isOffAfter: target.isOffAt(gap.end) }) - 1;
    return `${this.mark}${index}${this.mark}${/[\r\n]/.test(target.text.charAt(gap.end - 1)) ? "\n" : ""}`;
  }

  /** The text as a template spells it, with its code. The lines of `untouched` need no escaping. */
  unmasked(text: string, syntax: Syntax, untouched: string): { text: string; fragments: Fragments } {
    const { mark, lineEnd } = this;
    const masks = new RegExp(`${mark}(\\d+)${mark}(\\r\\n?|\\n|)`, "g");
    const known = new Set(linesOf(untouched).map((line) => line.replace(masks, mark)));
    const fragments: Fragments = [];
    let isOff = false;
    const lines = linesOf(text).map((line) => {
      const isKnown = known.size > 0 && known.has(line.replace(masks, mark));
      return (isOff || isKnown ? line : spelt(line, !line.includes(mark), syntax, lineEnd)).replace(
        masks,
        (_, index, after) => {
          const code = this.code[Number(index)] as Masking["code"][number];
          fragments.push(...code.fragments);
          isOff = code.isOffAfter;
          return code.text + (/[\r\n]$/.test(code.text) ? "" : after);
        },
      );
    });
    return { text: lines.join(""), fragments };
  }
}

/** Whether a build would run anything in the file, were TeX to input it. */
export function wouldRun(source: Source, syntax: Syntax, followsTemplate = true): boolean {
  return isPackage(source.file) ? asksToBeExpanded(source.text) : detect(source, syntax, followsTemplate).isTemplate;
}

/** A file that holds only text, in a form in which none of it runs. Nothing if there is no such form. */
export function asText(source: Source, syntax: Syntax, followsTemplate = true): string | undefined {
  if (!wouldRun(source, syntax, followsTemplate)) return source.text;
  const { file, text } = source;
  const lineEnd = lineEndOf(text);
  if (isTeXSource(file)) {
    const lines = linesOf(text).map((line) => spelt(line, true, syntax, lineEnd));
    const template = `% !ejstex${lineEnd}${lines.join("")}`;
    return hasCode({ file, text: template }, syntax, [], []) ? template : undefined;
  }
  const off = `% !ejstex off${lineEnd}${text}`;
  return /\.(bib|bst)$/i.test(file) && !wouldRun({ file, text: off }, syntax) ? off : undefined;
}

const textsOf = ({ target, range, patches }: Excerpt): string[] => [
  target.text.slice(...range),
  ...patches.flatMap(({ text, pastes }) => [text, ...pastes.flatMap(({ excerpt }) => textsOf(excerpt))]),
];

/** The source with `patches`, which are in order. Nothing if they cannot be made. `given` is the caller's syntax. */
export function rewritten(target: Target, patches: SourcePatch[], given: Syntax): string | undefined {
  const { file, syntax = given } = target;
  const whole: Excerpt = { target, range: [0, target.text.length], patches };
  const all = textsOf(whole).join("");
  let point = 0xe000;
  while (all.includes(String.fromCodePoint(point))) point++;
  const masking = new Masking(String.fromCodePoint(point), lineEndOf(target.text));
  const masked = masking.masked(whole);
  if (!masking.isSound) return undefined;
  // A file that is plain only because no template comes before it stays so.
  if (!target.syntax && masking.code.length === 0)
    return asText({ file, text: masked }, given, !wouldRun(target, given));
  const untouched = syntax.lang === "ruby" ? masking.masked({ ...whole, patches: [] }) : "";
  const { text, fragments } = masking.unmasked(masked, syntax, untouched);
  return hasCode({ file, text }, syntax, fragments, optionsOf(target.text)) ? text : undefined;
}
