// What stands around a table's rows: its environment, caption and notes, and TeX's check that it is on the page.

import { captionOf, inFloat, needing } from "../../runtime/float.ts";
import { escapeTeX } from "../../runtime/forms/escape-tex.ts";
import type { Markup } from "../../runtime/markup.ts";
import { stringify } from "../../runtime/value.ts";
import type { Carry } from "./carry.ts";
import type { TableOptions } from "./options.ts";

export interface Parts {
  /** Source that the column types rest on. */
  setup: string[];
  types: string[];
  head: string[];
  body: string[];
  carry?: Carry;
}

/** Through `\string` and `\detokenize`, since babel makes shorthands of > and : in some languages. */
function warnIf(length: string, limit: string, problem: string, remedy: string): string {
  const excess = `\\the\\numexpr\\dimexpr${length}-${limit}\\relax/65536\\relax`;
  const message = `The table is ${excess} pt ${problem}. \\detokenize{${remedy}}`;
  return `\\ifdim\\dimexpr${length}-1pt\\relax\\string>${limit}\\PackageWarning{ejstex}{${message}}\\fi`;
}

const warnIfWide = (width: string, remedy: string): string =>
  warnIf(width, "\\linewidth", "wider than the line", remedy);

function notesOf({ notes = null }: TableOptions): string | undefined {
  const list: unknown[] = (Array.isArray(notes) ? notes : [notes]).filter((note) => note !== null);
  if (list.length === 0) return undefined;
  const texts = list.map((note) => stringify(note, "a note of table()", escapeTeX));
  return `\\footnotesize\\raggedright\\strut ${texts.join("\\endgraf ")}\\strut`;
}

/** A longtable takes a number even without a caption. This gives it back, and keeps hyperref's anchors apart. */
function unnumbered(lines: string[]): string[] {
  return [
    "\\begingroup\\edef\\ejstexTables{\\arabic{table}}\\def\\theHtable{long.\\arabic{LT@tables}}%",
    ...lines,
    "\\setcounter{table}{\\ejstexTables}\\endgroup",
  ];
}

/** Adds up in `\dimen0` the widths that longtable has kept for its columns. */
const LONG_WIDTH =
  "\\dimen0 0pt\\expandafter\\def\\csname LT@entry\\endcsname{\\csname @firstoftwo\\endcsname{\\addtolength{\\dimen0}}}" +
  "\\csname LT@save@row\\endcsname";

function longTable({ setup, head, body, carry }: Parts, preamble: string, options: TableOptions): Markup {
  const [caption, notes] = [captionOf("table()", options), notesOf(options)];
  const title = caption ? [`${caption} \\\\`] : [];
  const first = caption ? [...title, ...head, "\\endfirsthead"] : [];
  const carried = carry?.frame(title, head);
  const frame = carried?.frame ?? [...first, ...head, "\\endhead", "\\bottomrule", "\\endfoot"];
  const remedy = options.wrap
    ? "Name more columns in wrap, or use a smaller font"
    : "Give table() the option wrap: true";
  const placedNotes = `\\noindent\\hspace*{\\LTleft}\\parbox[t]{\\dimen0}{${notes}}\\hspace*{\\LTright}\\endgraf\\bigskip`;
  const lines = [
    ...setup,
    ...(carried?.setup ?? []),
    ...(notes ? ["\\setlength\\LTpost{2pt}%"] : []),
    `\\begin{longtable}${preamble}`,
    ...frame,
    ...body,
    "\\end{longtable}",
    LONG_WIDTH + warnIfWide("\\dimen0", remedy),
    ...(notes ? [placedNotes] : []),
  ];
  return needing(["booktabs", "longtable"], caption ? lines : unnumbered(lines));
}

const GO_LONG = "Give table() the option long: true";
/** The height of more rows than this may be beyond TeX's arithmetic. */
const MOST_MEASURED = 500;

const SHRINK = "\\ifdim\\wd0\\string>\\linewidth\\setbox0\\hbox{\\resizebox{\\linewidth}{!}{\\box0}}\\fi";

function shortTable({ setup, head, body }: Parts, preamble: string, options: TableOptions): Markup {
  const [caption, notes] = [captionOf("table()", options), notesOf(options)];
  const remedy = `Give table() the option fit: true${options.wrap ? "" : ", or wrap: true for long text"}`;
  const checks = [
    warnIfWide("\\wd0", remedy),
    body.length > MOST_MEASURED
      ? `\\PackageWarning{ejstex}{The table is taller than the page. \\detokenize{${GO_LONG}}}`
      : warnIf("\\dimexpr\\ht0+\\dp0\\relax", "\\textheight", "taller than the page", GO_LONG),
  ];
  const withNotes = `\\setbox0\\hbox{\\parbox{\\wd0}{\\box0\\kern2pt\\nointerlineskip\\vbox{${notes}\\endgraf}}}%`;
  const lines = [
    ...setup,
    `\\setbox0\\hbox{\\begin{tabular}${preamble}`,
    ...head,
    ...body,
    "\\bottomrule",
    "\\end{tabular}}%",
    ...(options.fit ? [SHRINK] : []),
    ...(notes ? [withNotes] : []),
    // In a box, as under \resizebox or \rotatebox, the author takes care of the size.
    `\\ifcase0\\ifhmode\\ifinner1\\fi\\fi\\space${checks.join("")}\\fi`,
    // A paragraph may start here, and what it runs at its start may use box 0.
    `{\\setbox0\\hbox{}${setup.length > 0 || options.fit ? "\\ifvmode\\noindent\\fi" : "\\leavevmode"}}\\box0\\relax`,
  ];
  const placed = caption ? inFloat("table", [caption, "\\smallskip", ...lines]) : lines;
  return needing(options.fit ? ["booktabs", "graphicx"] : ["booktabs"], placed);
}

export function framed(parts: Parts, options: TableOptions): Markup {
  return (options.long ? longTable : shortTable)(parts, `{@{}${parts.types.join("") || "l"}@{}}`, options);
}
