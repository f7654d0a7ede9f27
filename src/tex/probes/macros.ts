// A probe is a call that has TeX write one of its values to the log, and typesets nothing.
import { decode } from "../../base/encoding.ts";
import { tidied } from "../written.ts";
import { LENGTH_PRIMITIVE } from "./commands.ts";
import type { Spot } from "./spots.ts";

const MACROS = [
  // Where LaTeX moves a text, as to the contents, a running head or a bookmark, the probe vanishes.
  String.raw`\gdef\ejstexAsk{\ifx\protect\@typeset@protect\expandafter\ejstex@ask\else\expandafter\ejstex@drop\fi}`,
  String.raw`\long\gdef\ejstex@drop#1#2#3{}`,
  String.raw`\protected\long\gdef\ejstex@ask#1#2{\csname ejstex@#2\endcsname{#1}}`,
  String.raw`\gdef\ejstex@say#1#2{\immediate\write-1{ejstex:#1,\the\inputlineno=#2:xetsje}}`,
  String.raw`\gdef\ejstex@none#1{\immediate\write-1{ejstex:#1,\the\inputlineno?:xetsje}}`,
  String.raw`\gdef\ejstex@the#1#2#3{\ifcsname#1\endcsname\ejstex@say{#2}{\the\csname#1\endcsname}\else\ejstex@none{#2}\fi}`,
  // The meaning of a length starts with \dimen or \skip.
  String.raw`\global\let\ejstex@isdim\relax\global\let\ejstex@isski\relax\gdef\ejstex@kind#1#2#3#4#5\relax{#2#3#4}`,
  String.raw`\gdef\ejstex@meaning#1{\ifcsname#1\endcsname\expandafter\meaning\csname#1\expandafter\endcsname\fi}`,
  String.raw`\gdef\ejstex@length#1#2#3{\begingroup\edef\ejstex@a{\ejstex@meaning{#1}....}`,
  String.raw`\ifcsname ejstex@is\expandafter\ejstex@kind\ejstex@a\relax\endcsname\ejstex@the{#1}{#2}{}\else\ejstex@none{#2}\fi\endgroup}`,
  String.raw`\gdef\ejstex@parameters#1:#2->#3\relax{#2}`,
  String.raw`\gdef\ejstex@macro#1#2#3{\begingroup\edef\ejstex@a{\ejstex@meaning{#1}:?->}`,
  String.raw`\edef\ejstex@b{\expandafter\ejstex@parameters\ejstex@a\relax}\if\relax\ejstex@b\relax`,
  String.raw`\protected@edef\ejstex@text{\csname#1\endcsname}`,
  String.raw`\ejstex@say{#2}{\unexpanded\expandafter{\ejstex@text}}\else\ejstex@none{#2}\fi\endgroup}`,
  // What is measured may step counters.
  String.raw`\long\gdef\ejstex@measure#1#2{\begingroup\begingroup`,
  String.raw`\def\@elt##1{\global\csname c@##1\endcsname\the\csname c@##1\endcsname\relax}`,
  String.raw`\edef\ejstex@a{\endgroup\def\noexpand\ejstex@counters{\cl@@ckpt}}\ejstex@a`,
  String.raw`\sbox0{#2}\ejstex@say{#1}{\the\wd0 \space\the\ht0 \space\the\dp0 }\ejstex@counters\endgroup}`,
  // Only a delayed \write knows the page. The immediate one serves where the text is never shipped out.
  String.raw`\gdef\ejstex@late#1{\write-1{ejstex:#1=\the\c@page:xetsje}}`,
  String.raw`\gdef\ejstex@word#1#2{\ejstex@say{#1}{\the\c@page}\leavevmode\ejstex@late{#1}}`,
  // The \write goes before the last glue or tie, which later commands look at or remove. It follows a break.
  String.raw`\gdef\ejstex@tuck#1#2{\begingroup\ifnum\lastnodetype=11 \skip0 \lastskip\unskip`,
  String.raw`\ifnum\lastpenalty=10000 \unpenalty\ejstex@late{#1}\penalty10000 #2\skip0 \else`,
  String.raw`\ifnum\lastnodetype=13 #2\skip0 \ejstex@late{#1}\else\ejstex@late{#1}#2\skip0 \fi\fi\else\ejstex@late{#1}\fi\endgroup}`,
  String.raw`\gdef\ejstex@behind#1#2{\ejstex@say{#1}{\the\c@page}\ifvmode\ifinner\ejstex@tuck{#1}\vskip\fi`,
  String.raw`\else\ifmmode\ejstex@late{#1}\else`,
  // Right after a displayed formula, it would make a line of its own. TeX has just put the formula on its page.
  String.raw`\ifnum\ifinner0\else\ifnum\lastnodetype<0 \prevgraf\else0\fi\fi=0 \ejstex@tuck{#1}\hskip\fi\fi\fi}`,
  // Between paragraphs it would change the spacing, so it waits for the next one.
  String.raw`\gdef\ejstex@waiting{}\gdef\ejstex@ahead#1#2{\ifvmode\ejstex@say{#1}{\the\c@page}`,
  String.raw`\xdef\ejstex@waiting{\unexpanded\expandafter{\ejstex@waiting\ejstex@late{#1}}}\else\ejstex@behind{#1}{}\fi}`,
  // A paragraph in a running head is not the next one. Since 2025-06 LaTeX has a hook for heads. Before, and where a
  // class ships out its own pages, the only sign of one is that \label is switched off, under one of three names.
  String.raw`\gdef\ejstex@start{\ifx\label\@gobble\else\ifx\label\@gobble@om\else\ifx\label\@gobble@with@sphack@om\else`,
  String.raw`\ejstex@waiting\gdef\ejstex@waiting{}\fi\fi\fi}`,
  String.raw`\ifdefined\AddToHook\AddToHook{build/page/reset}[ejstex]{\let\ejstex@start\relax}\fi`,
  // hyperref expands a bookmark's text before it says that the text moves.
  String.raw`\providecommand\pdfstringdefPreHook{}`,
  String.raw`\xdef\pdfstringdefPreHook{\unexpanded\expandafter{\pdfstringdefPreHook\let\ejstexAsk\ejstex@drop}}`,
  // nameref keeps a title in the .aux file without expanding it.
  String.raw`\gdef\ejstex@titles{\ifdefined\GetTitleString\let\ejstex@title\GetTitleString`,
  String.raw`\long\def\GetTitleString##1{\ejstex@title{##1}\ejstex@clean}\fi}`,
  String.raw`\gdef\ejstex@clean{\csname str_if_in:nnT\expandafter\endcsname\expandafter{\GetTitleStringResult}{ejstexAsk}`,
  String.raw`{\csname regex_replace_all:nnN\endcsname{\c{ejstexAsk}\{\d+\}\{\d+\}}{\c{@gobble}}\GetTitleStringResult}}`,
  String.raw`\ifdefined\AddToHook\AddToHook{para/begin}[ejstex]{\ejstex@start}\AddToHook{begindocument/end}[ejstex]{\ejstex@titles}\fi`,
].join("");

/** The call that answers a question. It goes on with the question's number, and the material to measure. */
function actionFor(kind: string, name: string, spot: Spot): string {
  if (kind === "counter") return `\\ejstex@the{c@${name}}`;
  if (kind === "length" && LENGTH_PRIMITIVE.test(name)) return `\\ejstex@the{${name}}`;
  if (kind === "page") return `\\ejstex@${spot.kind === "row" ? "behind" : spot.kind}`;
  return kind === "measure" ? "\\ejstex@measure" : `\\ejstex@${kind}{${name}}`;
}

/** The probes of one document. Names stand only in the definitions, where no \MakeUppercase reaches them. */
export class ProbeWriter {
  private readonly actions = new Map<string, number>();

  probe(id: number, kind: string, subject: string, spot: Spot): string {
    const action = actionFor(kind, subject, spot);
    if (!this.actions.has(action)) this.actions.set(action, this.actions.size);
    const probe = `\\ejstexAsk{${id}}{${this.actions.get(action)}}{${kind === "measure" ? subject : ""}}`;
    return spot.kind === "row" ? `\\noalign{${probe}}` : probe;
  }

  /** Without a line end, for the start of the main file. */
  get definitions(): string {
    const actions = [...this.actions].map(
      ([action, at]) => `\\expandafter\\gdef\\csname ejstex@${at}\\endcsname{${action}}`,
    );
    return `\\begingroup\\catcode64=11 ${MACROS}${actions.join("")}\\endgroup `;
  }
}

// ejstex:12,40=345.0pt:xetsje, which TeX may have wrapped anywhere after the numbers. A delayed one has no line.
const REPLY = new RegExp(
  `^ejstex:(\\d+)(?:,(\\d+))?([=?])([^]*?)${[...":xetsje"].join("(?:\\r?\\n)?")}(?:\\r?\\n){0,2}`,
  "gm",
);

export interface ProbeReply {
  /** `null` for an unknown name. */
  text: string | null;
  /** The line that TeX was reading. Unset for a reply from a page that is shipped out. */
  line?: number;
}

/** The replies to each question in order, and the log without them. */
export function takeReplies(log: Buffer): { replies: Map<number, ProbeReply[]>; rest: Buffer } {
  const replies = new Map<number, ProbeReply[]>();
  const take = (_: string, id: string, line: string | undefined, sign: string, wrapped: string): string => {
    const bytes = wrapped.replace(/\r?\n/g, "");
    const text = /[\\\x80-\xff]/.test(bytes) ? tidied(decode(Buffer.from(bytes, "latin1")).text) : bytes;
    const earlier = replies.get(Number(id)) ?? [];
    earlier.push({ text: sign === "=" ? text : null, line: line === undefined ? undefined : Number(line) });
    replies.set(Number(id), earlier);
    return "";
  };
  const rest = log.toString("latin1").replace(REPLY, take);
  return { replies, rest: Buffer.from(rest, "latin1") };
}
