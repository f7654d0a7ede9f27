// The running sums at the foot and head of a long table's pages. Each row leaves its sums in a mark, and TeX sets
// those of a page's last row. So they are right in one run, and stay so in an export that somebody edits.
import { escapeTeX } from "../../runtime/forms/escape-tex.ts";
import { stringify } from "../../runtime/value.ts";
import { exactSum, isNumber } from "../sum.ts";
import type { Column, TableRow } from "./columns.ts";

const DEFAULT_LABELS = ["Carried forward", "Brought forward"];

const internal = (name: string): string => `\\csname LT@${name}\\endcsname`;

/** Sets `rows` in the table's columns, as the new content of one of longtable's boxes. */
const setAnew = (box: string, rows: string[]): string[] => [
  `${internal("bchunk")}%`,
  ...rows,
  `${internal("echunk")}\\setbox${internal(box)}\\box0 %`,
];

export class Carry {
  private sums: TableRow;
  /** The longest cells so far, for which the columns must have room. */
  private widest: string[] = [];
  /** The label spans the columns before the first sum. */
  private readonly span: number;
  private readonly labels: string[];

  constructor(
    private readonly summed: Column[],
    columns: Column[],
    labels: readonly unknown[] = DEFAULT_LABELS,
    private readonly typeset: (sums: TableRow) => string[],
  ) {
    this.sums = Object.fromEntries(summed.map(({ key }) => [key, 0]));
    const first = columns.findIndex((column) => summed.includes(column));
    this.span = first < 0 ? columns.length : first;
    this.labels = labels.map((label) => stringify(label, "one of the carryLabels of table()", escapeTeX));
  }

  /** Adds a row to the sums, and gives the line that must follow it. Rows come in the order of printing. */
  markAfter(index: number): string {
    const add = ({ key, values }: Column): unknown[] => [
      key,
      exactSum([this.sums[key], values[index]].filter(isNumber)),
    ];
    this.sums = Object.fromEntries(this.summed.map(add));
    const cells = this.typeset(this.sums);
    this.widest = cells.map((cell, at) =>
      cell.length < (this.widest[at]?.length ?? 0) ? (this.widest[at] as string) : cell,
    );
    return `\\noalign{\\marks\\ejstexCarry{\\unexpanded{${this.rowOf(cells)}}}}`;
  }

  /** What goes before the table, and its heads and feet. Call it after the last row. */
  frame(caption: string[], head: string[]): { setup: string[]; frame: string[] } {
    const [carried = "", brought = ""] = this.labels;
    const labelled = (label: string, row: string): string =>
      `\\noalign{\\gdef\\ejstexLabel{\\multicolumn{${this.span}}{@{}l}{${label}}}}${row} \\tabularnewline`;
    const footWith = (row: string): string[] => ["\\midrule", labelled(carried, row), "\\bottomrule"];
    const headWith = (row: string): string[] => [...head, labelled(brought, row), "\\midrule"];
    const [sample, last] = [this.rowOf(this.widest), "\\botmarks\\ejstexCarry"];
    const [chunks, rows, widths] = ["\\value{LT@chunks}", internal("rows"), internal("gbox")];
    const setup = [
      "\\ifdefined\\ejstexCarry\\else\\newmarks\\ejstexCarry\\fi",
      "\\def\\ejstexBreak{%",
      // longtable is between two of its chunks, and must find its state as it left it.
      `\\edef\\ejstexRestore{\\global${chunks}\\the${chunks}\\global${rows}\\the${rows}\\relax}%`,
      `\\setbox2\\copy${widths}\\global${chunks}-2 \\expandafter\\let${internal("setprevdepth")}\\relax`,
      ...setAnew("foot", footWith(last)),
      ...setAnew("head", headWith(last)),
      `\\global\\setbox${widths}\\box2 \\ejstexRestore}%`,
      `\\expandafter\\let\\expandafter\\ejstexOutput${internal("output")}`,
      `\\expandafter\\def${internal("output")}{\\ifnum\\outputpenalty\\string>-10002 \\expandafter\\ejstexBreak\\fi\\ejstexOutput}%`,
    ];
    const first = [...caption, ...head, "\\endfirsthead"];
    const frame = [
      ...first,
      ...headWith(sample),
      "\\endhead",
      ...footWith(sample),
      "\\endfoot",
      "\\bottomrule",
      "\\endlastfoot",
    ];
    return { setup, frame };
  }

  private rowOf(cells: string[]): string {
    return [this.span > 0 ? "\\ejstexLabel" : (cells[0] ?? ""), ...cells.slice(this.span || 1)].join(" & ");
  }
}
