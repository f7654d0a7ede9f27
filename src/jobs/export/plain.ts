// Keeps a shim from taking an exported file for a template, as it would where data has put `<:=` in the text.
import { markFor } from "../../document/generated-files.ts";
import type { Plan } from "../../document/plan.ts";
import { syntaxIn } from "../../document/settings.ts";
import { detect } from "../../template/detect.ts";
import { lineEndOf, type Source } from "../../template/source.ts";
import { DEFAULT_SYNTAX, type Syntax } from "../../template/syntax.ts";

/** Those that the recipient's shim and the author's may have. */
export const syntaxesFor = ({ env }: Plan): Syntax[] => [DEFAULT_SYNTAX, syntaxIn(env)];

/** The text, with a comment if it would be a template under any of `syntaxes`. */
export function keptPlain({ file, text }: Source, syntaxes: Syntax[]): string {
  const isPlain = (candidate: string): boolean =>
    syntaxes.every((syntax) => !detect({ file, text: candidate }, syntax).isTemplate);
  if (isPlain(text)) return text;
  const lineEnd = lineEndOf(text);
  // `%&format` counts only on the first line.
  const off = text.replace(/^(%&.*\r?\n)?/, `$&% !ejstex off${lineEnd}`);
  // Data can hold `% !ejstex on` too, but nothing overrules the mark.
  return isPlain(off) ? off : `${text}${text.endsWith("\n") ? "" : lineEnd}${markFor(file)}${lineEnd}`;
}
