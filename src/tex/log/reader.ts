// Splits TeX's output into the lines that TeX meant.
import { CONTEXT, type LogState } from "./messages.ts";
import type { Names } from "./names.ts";
import { columns, isFull, type Line } from "./wrapping.ts";

export interface Read extends Line {
  /** The offset after the line. */
  next: number;
  /** More of it may come. */
  unfinished: boolean;
}

/** After a row that is full by chance, TeX starts a message with no further line end. These never continue a row. */
const STARTS_MESSAGE =
  /^(?:! |\("?\.{0,2}\/|(?:Over|Under)full \\|Runaway \w+\?|(?:File|Package): |(?:LaTeX|Package|Class)(?: \S+)? (?:Warning|Info): )/;

/** The terminal, not TeX, shows the answer and its line end, so TeX's next line follows a prompt directly. */
const PROMPT = /^(?:\? |\*|insert>|\\[A-Za-z@]+=|Enter file name: |Please type another [\w ]+ name: )/;

/** Bounds the text held back and the work on one line. No message with a position is near this long. */
const LONGEST_LINE = 32_768;

function rowAt(text: string, at: number): Read {
  const newline = text.indexOf("\n", at);
  if (newline < 0 || newline - at > LONGEST_LINE) {
    const next = Math.min(text.length, at + LONGEST_LINE);
    return { text: text.slice(at, next), breaks: [], newline: "\n", end: "", next, unfinished: next === text.length };
  }
  const end = newline > at && text[newline - 1] === "\r" ? "\r\n" : "\n";
  return {
    text: text.slice(at, newline + 1 - end.length),
    breaks: [],
    newline: end,
    end,
    next: newline + 1,
    unfinished: false,
  };
}

export function readLine(text: string, at: number, state: LogState, terminal: boolean): Read {
  const line = rowAt(text, at);
  if (state.lower !== undefined || CONTEXT.test(line.text) || line.text.startsWith("This is ")) return line;
  const prompt = terminal && !state.quoting && columns(line.text, state) !== state.width && PROMPT.exec(line.text)?.[0];
  if (prompt) return { ...line, text: prompt, end: "", next: at + prompt.length };

  // With nothing below yet, assume the byte before which LuaTeX breaks soonest.
  const byteAt = (offset: number) => (offset < text.length ? text.charCodeAt(offset) : 0xf0);
  let row = " ".repeat(state.carried ?? 0) + line.text;
  while (line.end === line.newline && line.text.length < LONGEST_LINE && isFull(row, byteAt(line.next), state)) {
    const below = rowAt(text, line.next);
    if (!state.quoting && (STARTS_MESSAGE.test(below.text) || CONTEXT.test(below.text))) break;
    line.breaks.push(line.text.length);
    line.text += below.text;
    line.end = below.end;
    line.next = below.next;
    line.unfinished = below.unfinished;
    row = below.text;
  }
  return line;
}

const UNFINISHED_NUMBER = /(?<= lines? |^l\.)\d[\d-]*$/;
const UNFINISHED_CHARACTER = /(?:[\xc0-\xdf]|[\xe0-\xef][\x80-\xbf]?|[\xf0-\xf7][\x80-\xbf]{0,2})$/;

/** An unfinished line, less any end of it that more text could turn into a position. */
export function settledPart(line: Line, state: LogState, names: Names): Line {
  const { text, breaks } = line;
  let length = typeof state.lower === "string" || text.startsWith("<*>") ? 0 : text.length;
  length = Math.min(length, UNFINISHED_NUMBER.exec(text)?.index ?? length);
  if (state.engine === "xetex") length = Math.min(length, UNFINISHED_CHARACTER.exec(text)?.index ?? length);
  for (const { start, end } of names.find(line)) {
    const quoted = text[start - 1] === '"';
    const mayBeLocation = (start === 0 || breaks.includes(start)) && /^(?::\d*)?$/.test(text.slice(end));
    if (mayBeLocation || (quoted && end === text.length)) length = Math.min(length, start - Number(quoted));
  }
  const starts = [0, ...breaks, ...Array.from(text.matchAll(/\("?/g), (match) => match.index + match[0].length)];
  for (const start of starts) {
    if (start === text.length && text[start - 1] !== "(" && text[start - 1] !== '"') continue;
    if (start <= length && names.couldBecomeOne(text.slice(start))) length = start - Number(text[start - 1] === '"');
  }
  return { ...line, text: text.slice(0, length), breaks: breaks.filter((at) => at <= length), end: "" };
}
