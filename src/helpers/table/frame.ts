// What stands around a table's rows: its environment, caption and notes.
import { sum } from "d3-array";
import { captionOf, inFloat, isFloating, needing } from "../../runtime/float.ts";
import { defer } from "../../runtime/forms/deferred.ts";
import type { Markup } from "../../runtime/markup.ts";
import { deferredSource } from "../../runtime/value.ts";
import { visibleText } from "../../runtime/visible-text.ts";
import type { Carry } from "./carry.ts";
import type { TableOptions } from "./options.ts";
import { spanCell } from "./span-cell.ts";
import { type TypesetColumn, widest, widthOfText, widthTerms } from "./width.ts";

export interface Parts {
  columns: TypesetColumn[];
  setup: string;
  types: string[];
  /** Whether some column wraps, so that the table is as wide as the line. */
  wraps: boolean;
  head: string[];
  body: string[];
  rows: number;
  carry?: Carry;
}

/** A note must not widen the table, also in a font that is narrower than the estimate. */
const NARROW_FONT = 0.92;
/** In em. A note up to this width stays on one line, also under a narrower table. */
const SHORT_NOTE = 6;

/** The rows under the bottom rule. */
function noteRows({ columns, wraps }: Parts, { notes = null }: TableOptions): string[] {
  const list: unknown[] = (Array.isArray(notes) ? notes : [notes]).filter((note) => note !== null);
  if (list.length === 0) return [];
  const texts = list.map((note) => deferredSource(note, "a note of table()"));
  const terms = wraps ? ["\\linewidth"] : widthTerms(columns, columns.length - 1, NARROW_FONT);
  const width = terms.length > 1 || terms[0]?.startsWith("(") ? `\\dimexpr ${terms.join("+")}\\relax` : terms[0];
  const row = (text: string, right: boolean): string =>
    `${spanCell(columns.length, "l", text, { left: true, right })} \\\\`;
  const room = wraps ? 0 : NARROW_FONT * sum(columns, (column) => (/^[lcr]$/.test(column.type) ? widest(column) : 0));
  const needed = Math.max(...texts.map((text) => widthOfText(visibleText(text))));
  // The gaps between the columns make up for the padding on the right.
  if (!width || needed < Math.max(room, SHORT_NOTE))
    return texts.map((text) => row(`\\footnotesize ${text}`, needed >= room || columns.length < 2));
  return [
    row(`\\parbox[t]{${width}}{\\footnotesize\\raggedright\n${texts.join("\\endgraf\n")}\\strut\\endgraf}`, true),
  ];
}

const NO_BREAK = [
  "% Keeps a note of a longtable on the page of the row above it.",
  "\\ProvideExpandableDocumentCommand{\\ejstexNoBreak}{}{\\noalign{\\unskip\\nobreak}}",
  "% Only pandoc takes this definition. It would drop a note that follows \\noalign.",
  "\\providecommand{\\ejstexNoBreak}{}",
];

function longTable(parts: Parts, preamble: string, options: TableOptions): string[] {
  const { head, body, carry } = parts;
  const [caption, notes] = [captionOf("table()", options), noteRows(parts, options)];
  const first = caption || carry ? [...(caption ? [`${caption} \\\\`] : []), ...head, "\\endfirsthead"] : [];
  // longtable keeps no room for its last foot, so notes there may push a row to a page without headers.
  const end = notes.length > 0 ? ["\\bottomrule", ...notes.flatMap((note) => ["\\ejstexNoBreak", note])] : [];
  const last = notes.length > 0 ? ["\\endlastfoot"] : carry ? ["\\bottomrule", "\\endlastfoot"] : [];
  const {
    before = [],
    repeated = [...head, "\\endhead", "\\bottomrule", "\\endfoot"],
    after = [],
  } = carry?.frame(head) ?? {};
  const lines = [
    ...before,
    `${notes.length > 0 ? defer("definitions", NO_BREAK) : ""}\\begin{longtable}${preamble}`,
    ...first,
    ...repeated,
    ...last,
    ...body,
    ...end,
    "\\end{longtable}",
  ];
  // A longtable takes a number even without a caption.
  return [...lines, ...after, ...(caption ? [] : [`\\addtocounter{table}{-1}${defer("anchors", null)}`])];
}

// An environment, since latexdiff marks no cell in the argument of \resizebox, and pandoc drops that argument.
const FIT = [
  "% Shrinks its content to the width of the line, if it is wider.",
  "\\ProvideDocumentEnvironment{ejstexFit}{}{\\leavevmode\\setbox0\\hbox\\bgroup\\ignorespaces}{\\unskip\\egroup",
  "  \\resizebox{\\ifdim\\width\\string>\\linewidth\\linewidth\\else\\width\\fi}{!}{\\box0}}",
];

function shortTable(parts: Parts, preamble: string, options: TableOptions): string[] {
  const { head, body, wraps } = parts;
  const caption = captionOf("table()", options);
  const tabular = [`\\begin{tabular}${preamble}`, ...head, ...body, "\\bottomrule", ...noteRows(parts, options)];
  const lines = options.fit
    ? [`${defer("definitions", FIT)}\\begin{ejstexFit}`, ...tabular, "\\end{tabular}", "\\end{ejstexFit}"]
    : [...tabular, "\\end{tabular}"];
  if (isFloating(options)) return inFloat("table", caption ? [caption, "\\smallskip", ...lines] : lines, options);
  return wraps || options.fit ? ["\\noindent", ...lines] : lines;
}

export function framed(parts: Parts, options: TableOptions): Markup {
  const { types, rows, wraps } = parts;
  const { long: isLong = false, fit } = options;
  const lines = (isLong ? longTable : shortTable)(parts, `{@{}${types.join("") || "l"}@{}}`, options);
  lines[0] = parts.setup + lines[0];
  const more = isLong ? (["longtable"] as const) : fit ? (["graphicx"] as const) : [];
  return needing(["booktabs", ...more], lines, { rows, isLong, isFloat: !isLong && isFloating(options), wraps });
}
