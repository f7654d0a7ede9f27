// Cuts an expansion into a head, which loads the packages and can be dumped to a format, and the rest.

import { beginDocumentIn } from "../../tex/syntax/lexer.ts";
import { TexReader } from "../../tex/syntax/reader.ts";

/** Texts are bytes, read as Latin-1. */
export interface Cut {
  head: string;
  /** With as many lines as the whole had. */
  rest: string;
}

const LOADS = /^(documentclass|usepackage|RequirePackage|use\w*library|use\w*theme|input)$/;

/**
 * The head ends with the last command that loads something. What follows costs little, and is where a preamble
 * tends to differ from row to row (`\title`, `\hypersetup`) or to open files (`\makeindex`).
 */
export function cutHead(text: string): Cut | undefined {
  // Such a first line names a format of the author's own.
  const begin = text.startsWith("%&") ? undefined : beginDocumentIn(text);
  let [end, isLoading] = [0, false];
  const reader: TexReader = new TexReader(undefined, ({ kind, name, text: blanks, start }) => {
    const { scope, lexer } = reader;
    if (scope.parent || lexer.conditionals.length > 0) return;
    isLoading ||= kind === "command" && LOADS.test(name);
    const lineEnd = kind === "space" ? blanks.indexOf("\n") : -1;
    if (isLoading && lineEnd >= 0 && !scope.call?.rest) [end, isLoading] = [start + lineEnd + 1, false];
  });
  reader.read(text.slice(0, begin?.start ?? 0));
  const head = text.slice(0, end);
  // A probe of `layout` would answer while the format is dumped, and never again.
  if (end === 0 || /\\ejstexAsk\{\d/.test(head)) return undefined;
  return { head, rest: "%\n".repeat(head.split("\n").length - 1) + text.slice(end) };
}

/** A register that no allocator reaches. */
const BOX = 32700;

// A format keeps neither changes to the font map nor colour stacks, and a row may be the first to miss them.
const GUARDED = ["pdfmapfile", "pdfmapline"];
const BEFORE = GUARDED.map((name) => `\\let\\ejstex${name}\\${name}\\def\\${name}{\\errmessage{${name}}}`).join("");
const AFTER = [
  ...GUARDED.map((name) => `\\let\\${name}\\ejstex${name}`),
  String.raw`\ifnum\pdfcolorstackinit{}>1 \errmessage{pdfcolorstackinit}\fi`,
  // Nor does it keep the page so far, where xcolor has set the first colour. An output routine puts that in a box.
  String.raw`\begingroup\output{\global\setbox${BOX}\vbox{\unvbox255\setbox0\lastbox\unskip}}`,
  String.raw`\hbox{}\penalty-10000 \endgroup\dump`,
].join("%\n");

/** What `pdflatex -ini` is to read. A byte-order mark must stay first. */
export const dumpingText = (head: string): string => `${head.replace(/^(\xef\xbb\xbf)?/, `$&${BEFORE}`)}${AFTER}\n`;

/** What a run from that format is to read. */
export const resumingText = (rest: string): string => `\\unvbox${BOX}\\relax${rest}`;
