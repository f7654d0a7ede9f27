// Writes a co-author's words into a source so that they stay text, and so that the source's code stays as it is.
import { EjstexError } from "../../../base/error.ts";
import { firstIndex } from "../../../base/span-map.ts";
import { isPackage } from "../../../document/sources.ts";
import { detect } from "../../../template/detect.ts";
import { asksToBeExpanded, directiveAt, directivesOf } from "../../../template/directives.ts";
import { JavaScriptReader } from "../../../template/javascript/reader.ts";
import { scanRuby } from "../../../template/ruby/scan.ts";
import { type Node, scan } from "../../../template/scan.ts";
import { lineEndOf, type Source, skipBlanks } from "../../../template/source.ts";
import { literalFormOf, type Syntax, tagsOf } from "../../../template/syntax.ts";
import { isTeXSource } from "../kinds.ts";
import { applied, type Replacement } from "./edits.ts";

const nodesOf = (source: Source, syntax: Syntax): Node<unknown>[] =>
  syntax.lang === "ruby" ? scanRuby(source, syntax).nodes : scan(source, syntax, new JavaScriptReader());

/** All of a template that is not text. Nothing if it cannot be read. */
function codeOf(source: Source, syntax: Syntax, nodes?: Node<unknown>[]): string | undefined {
  try {
    const fragments = (nodes ?? nodesOf(source, syntax)).flatMap((node) =>
      node.kind === "text" ? [] : [node.kind, node.code],
    );
    const options = directivesOf(source.text).flatMap(({ words }) => (/^(on|off|)$/.test(words) ? [] : words));
    return JSON.stringify([fragments, options]);
  } catch (error) {
    if (error instanceof EjstexError) return undefined;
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

/** New text may come between two tags. */
function cutAtInsertions(gap: Replacement, patches: Replacement[]): Replacement[] {
  const { start, end, text } = gap;
  const patch = patches[firstIndex(patches, (one) => one.start > start)];
  if (!patch || patch.start >= end || patch.end > patch.start) return [gap];
  const rest = { start: patch.start, end, text: text.slice(patch.start - start) };
  return [{ start, end: patch.start, text: text.slice(0, patch.start - start) }, ...cutAtInsertions(rest, patches)];
}

function rewriteTemplate(source: Source, syntax: Syntax, patches: Replacement[]): string | undefined {
  const { text } = source;
  // While the text is edited and escaped, a character that it does not hold stands in for each stretch of code.
  let point = 0xe000;
  const all = text + patches.map((patch) => patch.text).join("");
  while (all.includes(String.fromCodePoint(point))) point++;
  const mark = String.fromCodePoint(point);
  const nodes = nodesOf(source, syntax);
  const gaps = gapsOf(text, nodes, syntax).flatMap((gap) => cutAtInsertions(gap, patches));
  const code = gaps.filter((gap) => gap.text !== "");
  const isPatched = ({ start, end }: Replacement): boolean =>
    (patches[firstIndex(patches, (patch) => patch.end > start)]?.start ?? end) < end;
  if (code.some(isPatched)) return undefined;
  const masks = gaps.map((gap) => ({ ...gap, text: gap.text && mark + (/[\r\n]$/.test(gap.text) ? "\r\n" : "") }));
  const untouched = new Set(syntax.lang === "ruby" ? linesOf(applied(text, masks)) : []);
  const steps = [...patches, ...masks.filter((mask) => !isPatched(mask))].sort(
    (a, b) => a.start - b.start || a.end - b.end,
  );

  const directives = directivesOf(text);
  const lineEnd = lineEndOf(text);
  let next = 0;
  const lines = linesOf(applied(text, steps)).map((line) => {
    const passed = code[next - 1]?.end ?? 0;
    const isOff = directives[firstIndex(directives, ({ offset }) => offset > passed) - 1]?.words === "off";
    const written = isOff || untouched.has(line) ? line : spelt(line, !line.includes(mark), syntax, lineEnd);
    const [head, ...rest] = written.split(mark);
    return rest.reduce((done, after) => {
      const gap = (code[next++] as Replacement).text;
      return done + gap + (/[\r\n]$/.test(gap) ? "" : after);
    }, head);
  });
  const result = lines.join("");
  return codeOf({ ...source, text: result }, syntax) === codeOf(source, syntax, nodes) ? result : undefined;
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
    return codeOf({ file, text: template }, syntax) === codeOf({ file, text: "" }, syntax) ? template : undefined;
  }
  const off = `% !ejstex off${lineEnd}${text}`;
  return /\.(bib|bst)$/i.test(file) && !wouldRun({ file, text: off }, syntax) ? off : undefined;
}

export interface RewrittenSource extends Source {
  /** Set for a template. */
  syntax: Syntax | undefined;
}

/** The source with `patches`, which are in order. Nothing if they cannot be made. `given` is the caller's syntax. */
export function rewritten(target: RewrittenSource, patches: Replacement[], given: Syntax): string | undefined {
  if (patches.some(({ start }, index) => start < (patches[index - 1]?.end ?? 0))) return undefined;
  const lineEnd = lineEndOf(target.text);
  const own = patches.map((patch) => ({ ...patch, text: patch.text.replaceAll("\n", lineEnd) }));
  if (target.syntax) return rewriteTemplate(target, target.syntax, own);
  // A file that is plain only because no template comes before it stays so.
  return asText({ file: target.file, text: applied(target.text, own) }, given, !wouldRun(target, given));
}
