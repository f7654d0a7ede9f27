// The errors in a log, and whether it asks for another run.
import path from "node:path";
import type { Problem } from "../../base/error.ts";

// ./doc.tex:17: Undefined control sequence.
const PLACED = /^(.+?):(\d+): (.*)$/;
// ! LaTeX Error: File `missing.sty' not found.
const UNPLACED = /^! ?(.*)$/;
// l.17 \textbff
const CONTEXT = /^l\.(\d+) (.*)$/;
const CONSEQUENCE = /^(Emergency stop|\s*==> Fatal error occurred)/;
// (fontspec)                      LuaTeX.
const CONTINUATION = /^\([\w@-]+\) +(.*)/;
// *** (job aborted, no legal \end found)
const LAST_WORDS = /^\*\*\* \((.*)\)/m;
const CONTEXT_ROWS = 40;

function wholeMessage(start: string, below: string[]): string {
  const end = below.findIndex((row) => !CONTINUATION.test(row));
  const more = below.slice(0, Math.max(end, 0)).map((row) => CONTINUATION.exec(row)?.[1]);
  const cause = CONSEQUENCE.test(start) ? LAST_WORDS.exec(below.join("\n"))?.[1] : undefined;
  return [start.trim(), ...more, cause && `(${cause})`].filter(Boolean).join(" ");
}

/** For a log that was written under -file-line-error, with lines too wide to be wrapped. */
export function errorsIn(log: string, cwd: string): Problem[] {
  const rows = log.split(/\r?\n/);
  const errors: Problem[] = [];
  for (const [index, row] of rows.entries()) {
    const [, name, number, placed] = PLACED.exec(row) ?? [];
    const message = placed ?? UNPLACED.exec(row)?.[1];
    if (!message || (name !== undefined && !/^(\.{0,2}\/|\w:|[\w-]+[./])/.test(name))) continue;
    const place = name === undefined ? {} : { file: path.resolve(cwd, name.replaceAll('"', "")), line: Number(number) };
    const below = rows.slice(index + 1, index + CONTEXT_ROWS);
    const context = below.find((one) => CONTEXT.test(one));
    const [, line, excerpt] = CONTEXT.exec(context ?? "") ?? [];
    const problem = {
      message: wholeMessage(message, below),
      ...place,
      ...(line === number && number ? { excerpt } : {}),
    };
    const last = errors.at(-1);
    // A missing file is reported without a place, and the stop that follows has it.
    if (last && CONSEQUENCE.test(message)) errors[errors.length - 1] = { ...problem, ...last };
    else errors.push(problem);
  }
  return errors;
}

/** LaTeX and its packages say so in many ways. A request to run BibTeX or Biber is no reason to rerun TeX. */
export function asksForRerun(log: string): boolean {
  const text = log.replace(/\r?\n(\(\w+\) +)?/g, "");
  return /Rerun to get|Rerun LaTeX|Please rerun LaTeX|Label\(s\) may have changed|No file .{1,200}?\.(toc|lof|lot)\./.test(
    text,
  );
}

// ! I can't write on file `parts/one.aux'.
export const unwritableFile = (log: string): string | undefined => /I can't write on file `"?(.+?)"?'\./.exec(log)?.[1];

// runsystem(gnuplot doc.gnuplot)...executed.
// (|date)
const RAN_PROGRAM = /^runsystem\((?!makeindex )(?:.|\n){1,2000}?\)\.\n?\.\n?\.\n?e|\("?\|\S/m;

/** Whether TeX has started another program. makeindex does not count: it only does what a whole build does anyway. */
export const ranPrograms = (log: string): boolean => RAN_PROGRAM.test(log);

// Missing character: There is no α (U+03B1) in font [lmroman10-regular]:+tlig;!
export const missingCharacters = (log: string): string[] => [
  ...new Set([...log.matchAll(/Missing character: There is no (.)/gu)].map(([, character]) => character as string)),
];
