// The commands beside which a probe needs care.
import { setOf } from "../syntax/vocabulary.ts";

/** In a table, these must come before the first cell of a row, as rules must. */
export const BETWEEN_ROWS = setOf("caption newpage pagebreak nopagebreak");

export const PAGE_BREAKS = setOf("newpage clearpage cleardoublepage pagebreak");

/** Primitives and prefixes that read on, without braces. */
export const READS_ON = setOf(`hskip vskip kern mkern mskip penalty hrule vrule raise lower moveleft moveright advance
  multiply divide char number the romannumeral dimexpr numexpr setbox let global long protect expandafter noexpand
  string ifnum ifdim ifodd ifcase ifx if ifdefined`);

export const LENGTH_PRIMITIVE =
  /^(?:[hv]size|[hv]offset|par(?:indent|skip|fillskip)|(?:baseline|line|left|right|top|tab|x?space|last|splittop)skip|(?:above|below)display(?:short)?skip|lineskiplimit|hangindent|maxdepth|emergencystretch|[hv]fuzz|mathsurround|page(?:goal|total|depth|width|height)|pdfpage(?:width|height)|display(?:width|indent))$/;
