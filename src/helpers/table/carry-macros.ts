// The macros behind `carry`. They name internals through \csname, since they may have to stand in another's argument.
// pandoc would print parts of the two that stand in the text, if \providecommand defined them.

const internal = (name: string): string => `\\csname LT@${name}\\endcsname`;

export const CARRY_MACROS = [
  "% Running sums in a longtable. \\ejstexSums{CELLS} after a row keeps the sums so far in a mark.",
  "\\ifdefined\\ejstexMarks\\else\\newmarks\\ejstexMarks\\fi",
  "\\providecommand{\\ejstexSums}[1]{\\noalign{\\marks\\ejstexMarks{\\unexpanded{#1}}}}",
  "% The cells that the last row of the page has kept.",
  "\\providecommand{\\ejstexPageSums}{\\botmarks\\ejstexMarks}",
  "% From \\ejstexStartCarry{FOOT}{HEAD} to \\ejstexStopCarry, each page break sets these rows anew.",
  "\\ProvideDocumentCommand{\\ejstexStartCarry}{+m+m}{%",
  "  \\ifcsname output@prep@longtable\\endcsname",
  "    \\PackageError{ejstex}{This class breaks pages in its own way, so a table cannot carry sums}{}\\fi",
  "  \\def\\ejstexFoot{#1}\\def\\ejstexHead{#2}%",
  `  \\expandafter\\let\\expandafter\\ejstexOutput${internal("output")}`,
  `  \\expandafter\\def${internal("output")}{%`,
  "    % In a tagged PDF, LaTeX cannot find the marks of a page that ends in glue of infinite shrink.",
  "    \\ifcsname g__tbl_struct_cells_seq\\endcsname\\def\\vss{\\vskip0pt plus1fil minus1000pt\\relax}\\fi",
  "    \\ifnum\\outputpenalty\\string>-10002 \\expandafter\\ejstexPageBreak\\fi\\ejstexOutput}}",
  `\\ProvideDocumentCommand{\\ejstexStopCarry}{}{\\expandafter\\let${internal("output")}\\ejstexOutput}`,
  "% longtable is between two of its chunks, and must find its counters and widths as it left them.",
  "% In a tagged PDF the repeated rows are no part of the structure.",
  "\\providecommand{\\ejstexPageBreak}{\\begingroup",
  "  \\ifdefined\\SuspendTagging\\SuspendTagging{carry}\\fi",
  "  \\edef\\ejstexRestore{\\global\\value{LT@chunks}\\the\\value{LT@chunks}%",
  "    \\ifcsname g__tbl_row_int\\endcsname",
  "      \\global\\csname g__tbl_row_int\\endcsname\\the\\csname g__tbl_row_int\\endcsname\\fi",
  `    \\global${internal("rows")}\\the${internal("rows")}\\relax}%`,
  `  \\setbox2\\copy${internal("gbox")}\\global\\value{LT@chunks}-2\\relax`,
  `  \\expandafter\\let${internal("setprevdepth")}\\relax`,
  ...["Foot", "Head"].flatMap((part) => [
    `  ${internal("bchunk")}\\ejstex${part}${internal("echunk")}`,
    `  \\global\\setbox${internal(part.toLowerCase())}\\box0\\relax`,
  ]),
  `  \\global\\setbox${internal("gbox")}\\box2\\relax\\ejstexRestore`,
  "  \\ifdefined\\ResumeTagging\\ResumeTagging{carry}\\fi",
  "  \\endgroup}",
];
