// Text to TeX. The result prints the same with every engine and font encoding, and survives captions and bookmarks.
import { withSubstitutes } from "./characters.ts";

// Parts two characters that the font would join. `{}` does not under LuaTeX, and `\kern0pt` upsets bookmarks.
const APART = "\\/";

// OT1, the default of pdflatex, has no straight double quote and must borrow it from T1. The test expands,
// so a bookmark, whose encoding has the character, never sees the borrowing.
const DOUBLE_QUOTE =
  "\\ifcsname\\csname cf@encoding\\endcsname\\string\\textquotedbl\\endcsname" +
  "\\textquotedbl\\else\\UseTextSymbol{T1}{\\textquotedbl}\\fi{}";

/** In a box, so that no line breaks at it. `\,` would upset bookmarks. */
export const THIN_SPACE = "\\mbox{\\hspace{.1667em}}";

const commands: Record<string, string> = {
  "#": "\\#",
  $: "\\$",
  "%": "\\%",
  "&": "\\&",
  _: "\\_",
  "{": "\\{",
  "}": "\\}",
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "|": "\\textbar{}",
  "<": `\\textless${APART}`,
  ">": `\\textgreater${APART}`,
  '"': DOUBLE_QUOTE,
  "'": "\\textquotesingle{}",
  "`": "\\textasciigrave{}",
  // Bare, they would open or close an optional argument.
  "[": "{[}",
  "]": "{]}",
  // Intl writes these into numbers and times, and pdflatex does not know them.
  "\u2009": THIN_SPACE,
  "\u202f": THIN_SPACE,
  "\u2212": "\\ensuremath{-}",
};

/** Matches all text that needs any work, and a little that does not. */
const SUSPECT = /[^ !()*+,\-./0-9:;=?@A-Za-z]|--|,,|^[-,* ]|[-,]$/;
const INVISIBLE = /[\0-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\u200b\ufeff]/g;
const BLANKS = /[ \t-\r\x85\u2028\u2029]{2,}|[\t-\r\x85\u2028\u2029]/g;
const COMBINING = /[\u0300-\u036f]/;
/** A character that has a command, or the first half of a ligature, whose second half may follow the value. */
const SPECIAL = /[#$%&_{}\\^~|<>"'`[\]\u2009\u202f\u2212]|[-‐‒–](?=[-‐]|$)|,(?=,|$)|[!?](?=‘)|‘(?=‘|$)|’(?=’|$)/g;
/** The second half of a ligature. A negative number is left alone, so that it stays good in lengths and coordinates. */
const JOINS_BACK = /^(?:-(?!\.?\d)|[‐,‘’])/;

/** TeX cannot read a line of 200,000 bytes. */
const LONG_LINE = 10_000;

function fold(source: string): string {
  const lines: string[] = [];
  let start = 0;
  for (;;) {
    const blank = source.indexOf(" ", start + LONG_LINE);
    // A line end just before the author's own would end the paragraph.
    if (blank < 0 || blank === source.length - 1) return [...lines, source.slice(start)].join("\n");
    lines.push(source.slice(start, blank));
    start = blank + 1;
  }
}

/** TeX source that prints `text`. A run of white space is one blank, and control characters print as nothing. */
export function escapeTeX(text: string): string {
  if (text.length < LONG_LINE && !SUSPECT.test(text)) return text;
  let source = text.replace(INVISIBLE, "").replace(BLANKS, " ");
  // pdflatex knows é, but not e followed by an accent, as macOS writes file names.
  if (COMBINING.test(source)) source = source.normalize();
  source = source.replace(SPECIAL, (special) => commands[special] ?? special + APART);
  // `\\` takes a star for its own, even after a blank.
  source = JOINS_BACK.test(source) ? `\\leavevmode${APART}${source}` : source.replace(/^( ?)\*/, "$1{*}");
  // A command that looks ahead, as beamer's frame does for a subtitle, would take a group for its argument.
  source = withSubstitutes(source.replace(/^( ?)\{/, "$1\\empty{"), text);
  return source.length < LONG_LINE ? source : fold(source);
}
