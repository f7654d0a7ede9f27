// Maps one line of TeX's output, given what came before it.
import { originOf } from "../../base/line-map.ts";
import { confirm, type FileStack, follow } from "./file-stack.ts";
import { type FirstLine, firstLineContext } from "./first-line.ts";
import type { Mention, Names } from "./names.ts";
import { lineIn, mapPositions } from "./positions.ts";
import { applyEdits, bytesOf, columns, type Line, type LineWrapping, type LogEdit, render } from "./wrapping.ts";

export interface LogSetup {
  names: Names;
  firstLine?: FirstLine;
  compressesSynctex?: boolean;
}

/** No field is changed in place, so a shallow copy can look ahead. */
export interface LogState extends FileStack, LineWrapping {
  above: string;
  /** The column at which TeX ended the line above. */
  column?: number;
  /** The column at which TeX takes the next row to start. */
  carried?: number;
  /** The next line is the document's own text: a box's contents, or a runaway argument. */
  quoting?: boolean;
  /** The next row is the lower half of a context: its new text, or the columns by which it moves. */
  lower?: string | number;
  /** An error's context has yet to end. */
  inError?: boolean;
  /** The source that this error's `file:line:` named. */
  named?: string;
}

// l.3 Hello \undefined      <to be read again>       <*> doc.tex
export const CONTEXT =
  /^(?:l\.(\d+) |<(?:\*|argument|template|recently read|to be read again|insert(?:ed text)?|output|every\w+|mark|write|read [\d*]+)> )/;
// \@item [#1]->\if@noparitem       \GenericError  ...
const MACRO = /^(?:\\\S+|\S) ?.*?(?:->|\.\.\.)/;
const ERROR = /^(?:! |> )/;
const FILE_LINE = /^((?:[A-Za-z]:)?[^:]+):\d+: /;
const SYNCTEX_WRITTEN = /^SyncTeX written on /;
const QUOTES_NEXT = /^(?:(?:Overfull|Underfull|Loose|Tight) \\hbox |Runaway \w+\?$)/;

/** Lines that TeX ends before it opens or closes a file, so that their parentheses are only text. */
const WHOLE_LINES = [
  /(?:LaTeX|Package|Class|Module)(?: \S+)? (?:Warning|Info|Error|Note)\b/,
  /\([\w@-]+\) {2}/,
  /(?:File|Package|Document Class|Language|Missing character): /,
  /(?:Overfull|Underfull|Loose|Tight) \\[hv]box \([^)]*\) (?:detected|in) [\w -]*$/,
  /\\openout\d|runsystem\(|### /,
  // Boxes, as \showbox lists them; \tracingmacros; \tracingcommands.
  /[.|]+\\|\\\S+ .*->|#\d<-|\{[a-z\\].*\}$/,
];
const WHOLE_LINE = new RegExp(`^(?:${WHOLE_LINES.map(({ source }) => source).join("|")})`);

export function mapLine(line: Line, state: LogState, setup: LogSetup): string {
  const { text } = line;
  const { above, quoting, lower } = state;
  state.above = text;
  countColumns(line, state);
  state.quoting = false;
  state.lower = undefined;
  if (typeof lower === "string") return lower + line.end;
  if (lower !== undefined) return indent(text, lower) + line.end;
  if (quoting) return render(line, [], state);
  if (setup.compressesSynctex && SYNCTEX_WRITTEN.test(text)) {
    return render(line, [], state).replace(/\.synctex(?=[."]*\s*$)/, "$&.gz");
  }
  if (CONTEXT.test(text) || (state.inError && line.breaks.length === 0 && isMacroContext(text))) {
    return mapContext(line, state, setup) + line.end;
  }

  const mentions = setup.names.find(line);
  if (text.startsWith("**") && !state.top) return render(line, mapFirstLine(line, mentions, state, setup), state);
  const edits = mentions.map((mention) => mapMention(line, mention, state, setup));
  const located = text.includes(": ") ? FILE_LINE.exec(text)?.[1] : undefined;
  if (located && mentions[0]?.start !== 0) confirm(state, located);
  if (ERROR.test(text)) state.named = undefined;
  const isError = located !== undefined || ERROR.test(text);
  if (isError) state.inError = true;
  edits.push(...mapPositions(text, above, state, state.named));

  state.quoting = QUOTES_NEXT.test(text);
  state.latex ||= text.startsWith("LaTeX2e <");
  if (!isError && !WHOLE_LINE.test(text)) {
    const { top } = state;
    follow(state, text, mentions);
    if (state.top !== top) state.inError = false;
  }
  return render(line, tidy(text, edits), state);
}

/** LuaTeX logs `\openout2 = a.aux` as a row of its own, and then counts on from where the row above had ended. */
function countColumns({ text, breaks }: Line, state: LogState): void {
  if (state.engine !== "luatex") return;
  const isUncounted = /^\\openout\d+ = /.test(text);
  if (!isUncounted) state.column = text.length - (breaks.at(-1) ?? -(state.carried ?? 0));
  state.carried = isUncounted ? state.column : 0;
}

/** The upper half of a context is at most 50 columns wide, and neither half of one is a message. */
function isMacroContext(text: string): boolean {
  return text.startsWith("\\") && MACRO.test(text);
}

/** Those that change something, in order, and without overlap. */
function tidy(text: string, edits: LogEdit[]): LogEdit[] {
  if (edits.length === 0) return edits;
  let reached = 0;
  return edits
    .sort((a, b) => a.start - b.start)
    .filter((edit) => {
      if (edit.start < reached || edit.text === text.slice(edit.start, edit.end)) return false;
      reached = edit.end;
      return true;
    });
}

function indent(row: string, by: number): string {
  return by >= 0 ? (row && " ".repeat(by)) + row : row.replace(new RegExp(`^ {0,${-by}}`), "");
}

function mapContext(line: Line, state: LogState, { names, firstLine }: LogSetup): string {
  const { text } = line;
  const digits = CONTEXT.exec(text)?.[1];
  const edits = names.find(line).map(({ start, end, file }) => ({ start, end, text: bytesOf(file.shownAs) }));
  const file = state.top?.generated;
  if (digits && file) {
    edits.push({ start: 2, end: 2 + digits.length, text: String(lineIn(file, Number(digits), state.named)) });
  }
  const atFirstLine = text.startsWith("<*> ");
  if (digits || atFirstLine) {
    state.inError = false;
    state.named = undefined;
    state.depth = 0;
  }
  const rows = atFirstLine && firstLine ? firstLineContext(text, firstLine) : undefined;
  const upper = rows?.[0] ?? applyEdits(text, tidy(text, edits));
  state.lower = rows?.[1] ?? columns(upper, state) - columns(text, state);
  return upper;
}

function mapFirstLine(line: Line, mentions: Mention[], state: LogState, setup: LogSetup): LogEdit[] {
  const { given = "", typed = "" } = setup.firstLine ?? {};
  const start = given ? line.text.indexOf(given, 2) : -1;
  if (start >= 0) return [{ start, end: start + given.length, text: typed }];
  const edits = mentions.map((mention) => mapMention(line, mention, state, setup));
  return tidy(line.text, edits);
}

function mapMention(
  { text, breaks }: Line,
  { start, end, file }: Mention,
  state: LogState,
  { names }: LogSetup,
): LogEdit {
  const digits = /^:(\d+):/.exec(text.slice(end, end + 12))?.[1];
  const origin = digits ? originOf(file.map, Number(digits)) : undefined;
  if (digits && origin) {
    // Amid a row it is only quoted, as in a Lua traceback, and says nothing of what TeX is reading.
    if (start === 0 || breaks.includes(start)) {
      confirm(state, "", file);
      state.named = origin.file;
    }
    const name = origin.file === file.source ? bytesOf(file.shownAs) : names.show(origin.file);
    return { start, end: end + 1 + digits.length, text: `${name}:${origin.line}` };
  }

  const name = bytesOf(file.shownAs);
  // LuaTeX quotes a name that holds a blank when it opens the file; the others did so until 2021.
  const quoted = text[start - 1] === '"' && text[end] === '"';
  const opens = text[start - (quoted ? 2 : 1)] === "(";
  const shown = opens && (quoted || state.engine === "luatex") && name.includes(" ") ? `"${name}"` : name;
  if (opens && quoted) return { start: start - 1, end: end + 1, text: shown };
  // A name that fills its row leaves TeX at the start of the next, where a message may begin with no line end.
  const endsLine = opens && breaks.includes(end) && /[^ )]/.test(text.charAt(end));
  return { start, end, text: endsLine ? `${shown}\n` : shown };
}
