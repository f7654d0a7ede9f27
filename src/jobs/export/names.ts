// Finds the file names in TeX source that lead out of the document's folder. The same words in prose must stay.
import { INPUT_COMMANDS, LISTING_COMMANDS } from "../../tex/inputs/commands.ts";
import { Cursor } from "../../tex/syntax/cursor.ts";
import { TexLexer } from "../../tex/syntax/lexer.ts";
import { DEFINERS } from "../../tex/syntax/vocabulary.ts";

const OTHERS = `includeonly includegraphics graphicspath includepdf includestandalone inputminted IfFileExists
  documentclass LoadClass usepackage RequirePackage bibliography bibliographystyle addbibresource externaldocument
  pgfplotstableread pgfplotstabletypeset csvautotabular csvreader`.split(/\s+/);
const WORDS = new Set([...Object.keys(INPUT_COMMANDS), ...LISTING_COMMANDS, ...OTHERS]);

/** Those of fontspec, unicode-math and babel. Their options may stand before or after the name. */
const FONT_COMMAND = /^(set\w+font|(new|renew|set|provide)fontfa(mily|ce)|fontspec|babelfont|defaultfontfeatures)$/;

/** The word before the file of `\addplot table {…}`. */
const PLOT_FILE = /\b(?:table|file|graphics)$/;
const OUTWARD = /(?<=(?:^|[{[,="])\s*)(?:(?:\.\/)?\.\.\/|(?:[a-zA-Z]:)?\/(?=[^\s{}[\],"\\#%]))[^{}[\],"\\#%\r\n]*/g;

/** Moves the cursor past the arguments that name files. Says whether there are any. */
function passNames(word: string | undefined, cursor: Cursor): boolean {
  if (word !== undefined && DEFINERS.has(word)) {
    cursor.take("*");
    cursor.name();
    cursor.group("[]");
    // Only a macro that stands for a path and nothing else, as in `\def\figures{../figures}`.
    return /^[^\s{}]*\/[^\s{}]*\w[^\s{}]*$/.test(cursor.group()?.value ?? "");
  }
  if (word !== undefined && FONT_COMMAND.test(word)) {
    if (/fa(mily|ce)$/.test(word)) cursor.name();
    cursor.take("+");
    for (let names = word === "babelfont" ? 2 : 1; names > 0; names--) {
      cursor.group("[]");
      cursor.group();
    }
    cursor.group("[]");
    return true;
  }
  if (word !== undefined && !WORDS.has(word)) return false;
  if (word === "input" && cursor.next() !== "{") return cursor.bareName() !== undefined;
  cursor.take("*");
  while (cursor.group("[]"));
  if (word === "inputminted") cursor.group();
  return cursor.group() !== undefined;
}

export function renameFiles(text: string, rename: (name: string) => string): string {
  if (text.search(OUTWARD) < 0) return text;
  const lexer = new TexLexer().push(text);
  let [result, done] = ["", 0];
  for (const { kind, name, text: word } of lexer) {
    if (kind !== "command" && !(kind === "text" && PLOT_FILE.test(word))) continue;
    const start = lexer.position;
    const cursor = new Cursor(text, start);
    if (!passNames(kind === "command" ? name : undefined, cursor)) continue;
    const names = text.slice(start, cursor.position);
    result += text.slice(done, start) + names.replace(OUTWARD, (one) => one.replace(/.*\S/, rename));
    done = lexer.position = cursor.position;
  }
  return result + text.slice(done);
}
