// The `% !ejstex …` lines of a file.
import { EjstexError } from "../base/error.ts";
import { endOfLine, errorAt, type Source } from "./source.ts";
import { SETTINGS, type Syntax } from "./syntax.ts";

export interface Directive {
  /** `off`, `on`, or the file's options. */
  words: string;
  /** Where `words` starts in the text. */
  offset: number;
}

const DIRECTIVE = /%+[ \t]*!ejstex(?![^ \t\r\n])[ \t]*/iy;

/** The directive at `offset`, which is a line's first character after blanks. */
export function directiveAt(text: string, offset: number): Directive | undefined {
  if (text[offset] !== "%") return undefined;
  DIRECTIVE.lastIndex = offset;
  if (!DIRECTIVE.test(text)) return undefined;
  const start = DIRECTIVE.lastIndex;
  return { words: text.slice(start, endOfLine(text, start)).trimEnd(), offset: start };
}

/** The directives in force: between `off` and `on`, any other is plain text. */
export function directivesOf(text: string): Directive[] {
  const directives: Directive[] = [];
  if (!/!ejstex/i.test(text)) return directives;
  for (const match of text.matchAll(/(?<![^\r\n])[ \t]*%/g)) {
    const directive = directiveAt(text, match.index + match[0].length - 1);
    if (directive && (directives.at(-1)?.words !== "off" || directive.words === "on")) directives.push(directive);
  }
  return directives;
}

export const asksToBeExpanded = (text: string): boolean => directivesOf(text).some(({ words }) => words !== "off");

/** The caller's settings, overridden by the file's own. These hold for the whole file, wherever they stand. */
export function applyDirectives(source: Source, given: Syntax): Syntax {
  const syntax = { ...given };
  for (const { words, offset } of directivesOf(source.text)) {
    if (words === "on" || words === "off") continue;
    for (const match of words.matchAll(/(?=\S)([^\s=]*)(?:=(?:"([^"]*)"|'([^']*)'|(\S*)))?/g)) {
      const [, key = "", ...values] = match;
      const at = offset + match.index;
      if (!Object.hasOwn(SETTINGS, key)) {
        const hint = `The options are ${Object.keys(SETTINGS).join(", ")}; \`off\` and \`on\` stand alone. Quote a value that has blanks.`;
        throw errorAt(source, at, `unknown file option "${match[0]}"`, hint);
      }
      try {
        Object.assign(syntax, SETTINGS[key as keyof typeof SETTINGS](values.join("")));
      } catch (error) {
        throw error instanceof EjstexError ? errorAt(source, at, error.message, error.hint) : error;
      }
    }
  }
  return syntax;
}
