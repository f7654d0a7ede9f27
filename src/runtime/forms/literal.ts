// Text in the places where TeX's escapes mean nothing: a listing, and an address.
import { EjstexError } from "../../base/error.ts";
import type { Destination, Site } from "./destination.ts";

const CONTROL = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]/g;

export function inListing(text: string, { reader, place }: Site): string {
  const { lexer, scope } = reader;
  const isBlock = scope.kind === "environment" && reader.dialect.isVerbatim(scope.opener.name);
  const listed = text.replace(CONTROL, "").replace(/\r\n?|\n/g, isBlock ? "\n" : " ");
  if (!lexer.wouldEndLiteral(listed)) return listed;
  throw new EjstexError(
    `this value holds what ends the listing, so TeX would run the rest: ${JSON.stringify(text.slice(0, 60))}`,
    {
      ...place(),
      hint: isBlock
        ? "Write the text to a file with asset(), and list that file."
        : "Choose a delimiter that the value lacks, or write \\texttt{…}.",
    },
  );
}

const percentEncoded = (sign: string): string => `%${sign.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;

export function inAddress(text: string, { site }: Destination): string {
  const { lexer, scopes, scope } = (site as Site).reader;
  // There TeX has read the address as ordinary text before the command could stop it.
  const isInArgument = scopes.some(({ kind, mayMove }) => kind === "argument" || kind === "options" || mayMove);
  const isFileName = scope.call?.token.name === "path" && !isInArgument;
  const isSafe = (sign: string): boolean =>
    !lexer.wouldEndLiteral(sign) && !"{}".includes(sign) && (isFileName || !"\\^".includes(sign));
  const address = text
    .replace(CONTROL, "")
    .replace(/\s+/g, " ")
    .replace(/[!-~]/g, (sign) => (/\w/.test(sign) || isSafe(sign) ? sign : percentEncoded(sign)));
  return isInArgument ? address.replace(/[%#]/g, "\\$&") : address;
}
