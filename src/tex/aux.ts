// What LaTeX's .aux files say, and the other files that one run writes for the next.
import path from "node:path";

/** What TeX and its companions write from a document's text, which may be data with a tag in it. */
export const isAuxiliary = (file: string): boolean =>
  /\.(aux|bbl|toc|lo[a-fh-z]|out|idx|ind|gls|glstex|nls|acr|ent|nav|snm|vrb|pygtex|pygstyle)$/.test(file);

/** LaTeX writes these anew in every run, and takes an empty one for none. */
export const canStartEmpty = (file: string): boolean => /\.(aux|toc|lo[a-fh-z]|out|nav)$/.test(file);

export const SYNCTEX = [".synctex", ".synctex.gz"];
/** What an engine writes for its caller, each from its start. No later run reads it. */
const RESULTS = [".log", ".pdf", ".dvi", ".xdv", ".fls", ...SYNCTEX];

export const resultsOf = (folder: string, jobName: string): string[] =>
  RESULTS.map((extension) => path.join(folder, jobName + extension));

/** Whether it is named like a result of any job, or like an expansion. */
export const isResult = (file: string): boolean => [...RESULTS, ".etx"].some((extension) => file.endsWith(extension));

/** The `.aux` files of the chapters, as the text of the main one names them. */
export const includedBy = (aux: string): string[] =>
  [...aux.matchAll(/^\\@input\{"?(.+?)"?\}/gm)].map(([, name = ""]) => name);

/** The text with that of each chapter in its place, as BibTeX reads it. */
export function withChapters(aux: string, read: (name: string) => string): string {
  return aux.replace(/^\\@input\{.+\}/gm, (line) => read(includedBy(line)[0] ?? ""));
}

/** The arguments of each line that starts with `\command`. */
export function argumentsOf(aux: string, command: string): string[][] {
  const lines = aux.matchAll(new RegExp(`^\\\\${command} ?\\{(.*)\\}`, "gm"));
  return [...lines].map(([, inner = ""]) => inner.split("}{"));
}

/** These lines only make other files, which are compared themselves. */
const FOR_OTHER_FILES = /^\\(@writefile|citation|bibstyle|bibdata)\{/;

/**
 * A run that finds these lines does what a run without any .aux file does. All the rest counts, since LaTeX does not
 * warn of it all: TikZ's `remember picture` needs a second run and says nothing.
 */
const IDLE = [
  /^\\(relax|@input|@mlabel|babel@aux|@nameuse\{bbl@|catcode|selectlanguage|gdef \\@abspage@last)/,
  /^\\providecommand.*\{\}\s*$|^\\providecommand\s*\\(babel@|BKM@|FN@|HyperFirstAtBeginDocument)/,
  // hyperref's opening, which is for a later run without hyperref.
  /^\\(HyperFirstAtBeginDocument|gdef\\(HyperFirstAtBeginDocument|newlabel)|(global\\)?let\\(oldnewlabel|newlabel|hyper@last))/,
  /^(\\AtEndDocument\{\\ifx\\hyper@anchor|(\\fi)?}?$)/,
];

/** A chapter's counters, which only serve a run that leaves the chapter out. */
const CHECKPOINT = /^\\@setckpt\{.*\}\{\r?\n(\\.*\r?\n)*\}/gm;

/** What an .aux file tells the next run. With `againstNone`, less what that run would do without the file, too. */
export function messageIn(aux: string, againstNone: boolean): string {
  const lines = aux.replace(CHECKPOINT, "").split(/\r?\n/);
  const isIdle = (line: string): boolean => againstNone && IDLE.some((pattern) => pattern.test(line));
  return lines.filter((line) => line !== "" && !FOR_OTHER_FILES.test(line) && !isIdle(line)).join("\n");
}
