// Finds the file names in TeX source that lead out of the document's folder. The same words in prose must stay.
import { INPUT_COMMANDS, LISTING_COMMANDS, VERBATIM } from "../../tex/inputs/commands.ts";
import { DEFINERS } from "../../tex/inputs/macros.ts";
import { Cursor } from "../../tex/syntax/cursor.ts";

const OTHERS = `includeonly includegraphics graphicspath includepdf includestandalone inputminted IfFileExists
  documentclass LoadClass usepackage RequirePackage bibliography bibliographystyle addbibresource externaldocument
  pgfplotstableread pgfplotstabletypeset csvautotabular csvreader setmainfont setsansfont setmonofont`.split(/\s+/);
const WORDS = new Set([...Object.keys(INPUT_COMMANDS), ...LISTING_COMMANDS, ...OTHERS]);

/** A comment, a control sequence, or the word before the file of `\addplot table {…}`. */
const TOKEN = /%[^\r\n]*|\\([a-zA-Z@]+|.)|\b(?:table|file|graphics)(?=\s*[[{])/g;
const OUTWARD = /(?<=(?:^|[{[,="])\s*)(?:(?:\.\/)?\.\.\/|(?:[a-zA-Z]:)?\/(?=[^\s{}[\],"\\#%]))[^{}[\],"\\#%\r\n]*/g;

/** Moves the cursor past the arguments that name files. Says whether there are any. */
function passNames(word: string | undefined, cursor: Cursor): boolean {
  if (word !== undefined && DEFINERS.includes(word)) {
    cursor.take("*");
    if (!cursor.group()) cursor.controlWord();
    cursor.group("[]");
    // Only a macro that stands for a path and nothing else, as in `\def\figures{../figures}`.
    return /^[^\s{}]*\/[^\s{}]*\w[^\s{}]*$/.test(cursor.group()?.value ?? "");
  }
  if (word !== undefined && !WORDS.has(word)) return false;
  if (word === "input" && cursor.next() !== "{") return cursor.bareName() !== undefined;
  cursor.take("*");
  while (cursor.group("[]"));
  if (word === "inputminted") cursor.group();
  const hasName = cursor.group() !== undefined;
  if (word?.endsWith("font")) cursor.group("[]");
  return hasName;
}

export function renameFiles(text: string, rename: (name: string) => string): string {
  const token = new RegExp(TOKEN);
  let [result, done] = ["", 0];
  for (let match = token.exec(text); match; match = token.exec(text)) {
    const [whole, word] = match;
    if (whole.startsWith("%")) continue;
    const start = token.lastIndex;
    const cursor = new Cursor(text, start);
    if (word === "begin") {
      const name = cursor.group()?.value ?? "";
      if (VERBATIM.test(name)) token.lastIndex = Math.max(start, text.indexOf(`\\end{${name}}`, start));
    } else if (/^([vV]erb|lstinline|url|href)$/.test(word ?? "")) {
      cursor.skipVerb();
      token.lastIndex = cursor.position;
    } else if (passNames(word, cursor)) {
      const names = text.slice(start, cursor.position);
      result += text.slice(done, start) + names.replace(OUTWARD, (name) => name.replace(/.*\S/, rename));
      done = token.lastIndex = cursor.position;
    }
  }
  return result + text.slice(done);
}
