// What surrounds a tag, as far as that bears on whether it is one. `<:` is an operator in maths and in many programs.
import type { TexReader, TexScope } from "../tex/syntax/reader.ts";

/**
 * - `prose`: running text, in which nobody would write that operator
 * - `quoted`: `\verb`, a listing, an address, or anything that TeX skips
 * - `unknown`: the argument of a command, or the body of an environment, that may show code or maths
 */
export type Setting = "prose" | "maths" | "quoted" | "unknown";

/** Far fewer than hold text: `\texttt` may quote code, and a proof may be about subtypes. */
const PROSE = new RegExp(
  `^(${[
    "document|abstract|letter|frame|block|columns?|minipage|multicols|titlepage|center|flush(left|right)|quot(e|ation)",
    "itemize|enumerate|description|questions|parts|table|figure|tabular[xy]?|longtable",
  ].join("|")})\\*?$`,
);
const PROSE_COMMAND =
  /^(text(bf|it|sc|sl|rm|sf)|emph|underline|mbox|caption|footnote|title|author|date|chapter|(sub)*section|paragraph)$/;
/** By its name, an environment that a package or another file has declared as a listing. */
const LIKELY_LISTING = /listing|code\*?$/i;

const isProse = ({ kind, opener }: TexScope): boolean =>
  kind === "options" || (kind === "environment" ? PROSE : PROSE_COMMAND).test(opener.name);

export function settingOf({ lexer, scopes }: TexReader): Setting {
  const isListing = ({ kind, opener }: TexScope): boolean => kind === "environment" && LIKELY_LISTING.test(opener.name);
  if (lexer.mode || lexer.skip || scopes.some(isListing)) return "quoted";
  if (scopes.some(({ kind, reading }) => kind === "formula" || reading === "maths")) return "maths";
  return scopes.every(isProse) ? "prose" : "unknown";
}
