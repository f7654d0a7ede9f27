// The warnings in a log that an author must hear of when nobody reads TeX's output. Its lines must not be wrapped.
import path from "node:path";
import type { Problem } from "../../base/error.ts";
import { isFile } from "../../base/files.ts";
import { linesWithFiles } from "./mapper.ts";

// LaTeX Warning: Reference `fig' on page 1 undefined on input line 7.
const UNDEFINED = /Warning: (Reference|Citation) ([`'].*')(?: on page \S+)? undefined/;
// Package ejstex Warning: This table is wider than the line on input line 7.
const OURS = /^Package ejstex Warning: (.*)/;
// Missing character: There is no 中 (U+4E2D) in font [lmroman10-regular]:+tlig;!
const NO_GLYPH = /^Missing character: There is no (.+?) in font (?!nullfont)/;
const LINE = / on input line (\d+)\.$/;
const MAX_WARNINGS = 10;

const HINTS: Record<string, string> = {
  Reference: "Check its spelling, or add that \\label.",
  Citation: "Check its spelling, or add that entry to the bibliography.",
};

function problemIn(text: string): Problem | undefined {
  const [, kind, key] = UNDEFINED.exec(text) ?? [];
  if (kind) return { message: `${kind} ${key} is undefined, so the PDF shows a question mark`, hint: HINTS[kind] };
  const character = NO_GLYPH.exec(text)?.[1];
  if (character)
    return { message: `the font has no ${character}, so the PDF shows a gap`, hint: "Choose a font that has it." };
  const message = OURS.exec(text.replace(LINE, ""))?.[1];
  return message === undefined ? undefined : { message };
}

/** Undefined references and citations and missing characters, each once, and what the TeX code of our helpers has warned of. */
export function warningsIn(log: string, cwd: string): Problem[] {
  if (!/ undefined|^Package ejstex Warning|^Missing character/m.test(log)) return [];
  const found = new Map<string, Problem>();
  for (const { text, file: name = "" } of linesWithFiles(log.replace(/\r?\n\(ejstex\) +/g, " "))) {
    const problem = problemIn(text);
    if (!problem) continue;
    const [file, line] = [path.resolve(cwd, name), Number(LINE.exec(text)?.[1]) || undefined];
    const key = OURS.test(text) ? text : problem.message;
    if (!found.has(key)) found.set(key, isFile(file) ? { file, line, ...problem } : problem);
  }
  const all = [...found.values()];
  const more = { message: `the log has ${all.length - MAX_WARNINGS} more warnings like these` };
  return all.length > MAX_WARNINGS + 1 ? [...all.slice(0, MAX_WARNINGS), more] : all;
}
