// arXiv's rules for TeX submissions, from info.arxiv.org/help as of July 2026: submit_tex, faq/texlive and faq/mistakes.
import path from "node:path";
import type { Problem } from "../../base/error.ts";
import type { Plan } from "../../document/plan.ts";
import { asksShellEscape } from "../../document/trust.ts";
import { Cursor } from "../../tex/syntax/cursor.ts";
import { Dialect } from "../../tex/syntax/dialect.ts";
import { TexLexer } from "../../tex/syntax/lexer.ts";
import { textOf } from "./edits.ts";
import { PACKAGE, type TreeEntry } from "./entries.ts";
import type { Proven, Trials } from "./trial.ts";

/** What arXiv does, and the remedy. */
type Breach = [rule: string, remedy: string];

const OLDER_TEX = "choose TeX Live 2023 when you submit";
const CONVERTED = "-eps-converted-to.pdf";

const JAVASCRIPT: Breach = [
  "rejects a PDF with JavaScript, which this adds",
  "Use a still, and submit the film as an ancillary file.",
];
const PACKAGES: Record<string, Breach> = {
  "psfig.sty": ["does not support this package", "Use \\includegraphics from graphicx."],
  "xr.sty": ["breaks links to other documents", "Put both parts in one document."],
  "xr-hyper.sty": ["breaks links to other documents", "Put both parts in one document."],
  "animate.sty": JAVASCRIPT,
  "media9.sty": JAVASCRIPT,
  "insdljs.sty": JAVASCRIPT,
};

/** Each with the pattern of what must follow it to break the rule. */
const COMMANDS: Record<string, [RegExp, ...Breach]> = {
  date: [/\\today\b/, "builds a paper anew at times, which changes \\today in \\date", "Write the date out."],
  pdfoutput: [/^\s*=?\s*\d/, "asks that \\pdfoutput not be set", "Remove it, and choose the engine when you submit."],
  doublespacing: [/^/, "asks for single spacing, not \\doublespacing", "Remove it."],
  documentclass: [/\breferee\b/, "asks for single spacing, not the option referee", "Remove it."],
};

function inName(name: string, { invocation, job }: Plan): Breach | undefined {
  const parts = name.split(path.sep);
  if (parts.some((part) => /[^\w+.,=-]/.test(part)))
    return ["allows only a-z A-Z 0-9 _ + - . , = in names", "Rename it, and the command that reads it."];
  if (parts.some((part) => part.startsWith(".")))
    return ["deletes hidden files and folders", "Give it a name without the leading dot."];
  if (invocation.engine === "pdflatex" && name.endsWith(CONVERTED))
    return ["converts no EPS figure", `Run epstopdf on ${name.replace(CONVERTED, ".eps")}, and include that PDF.`];
  if (name === `${job.name}.pdf` || name === `${job.name}.ps`)
    return ["deletes a file that is named like the document's output", "Rename it, and the command that reads it."];
  return undefined;
}

function inContent(name: string, entry: TreeEntry): Breach[] {
  if (name.endsWith(".bbl")) {
    const version = /\$ biblatex bbl format version ([\d.]+)/.exec(textOf(entry))?.[1] ?? "3.3";
    const remedy = `Delete it from the copy, so that arXiv reads the .bib files${version === "3.2" ? `, or ${OLDER_TEX}` : ""}.`;
    return version === "3.3" ? [] : [[`takes biblatex's format 3.3, and this has ${version}`, remedy]];
  }
  if (!entry.content || PACKAGE.test(name)) return [];
  const text = textOf(entry);
  const lexer = new TexLexer(new Dialect(), Object.keys(COMMANDS)).push(text);
  const breaches = new Map<string, Breach>();
  for (const { kind, name: word } of lexer) {
    const [pattern, ...breach] = (kind === "command" && !lexer.skip && COMMANDS[word]) || [];
    if (!pattern) continue;
    const cursor = new Cursor(text, lexer.position);
    const argument = (cursor.group("[]") ?? cursor.group())?.value ?? text.slice(lexer.position, lexer.position + 8);
    if (pattern.test(argument)) breaches.set(word, breach as Breach);
  }
  return [...breaches.values()];
}

/** Packages that clash in TeX Live 2025, arXiv's default. `read` has the names of files, in TeX's order. */
function inCombination(read: string[]): [string, Breach][] {
  const clashes: [string, Breach][] = [];
  const revtex = read.find((name) => /^revtex.*\.cls$/.test(name));
  if (revtex && read.includes("array.sty"))
    clashes.push([
      revtex,
      ["may fail on this class with the package array", `Load \\usepackage{array}[=2016-10-06], or ${OLDER_TEX}.`],
    ]);
  if (
    read.includes("hyperxmp.sty") &&
    read.indexOf("hyperxmp.sty") < read.indexOf("hyperref.sty") &&
    !read.includes("acmart.cls")
  )
    clashes.push(["hyperxmp.sty", ["needs hyperref to be loaded before this", "Swap the two."]]);
  return clashes;
}

export async function arxivProblems(proven: Proven, trials: Trials, plan: Plan): Promise<Problem[]> {
  const { tree, found, inputs } = proven;
  const main = path.join(tree.home, path.basename(plan.document.path));
  const breaches: [subject: string, Breach | undefined][] = [];
  if (plan.invocation.engine === "lualatex")
    breaches.push([main, ["has no lualatex", "Export with --engine xelatex or pdflatex."]]);
  if (tree.home !== "") breaches.push([main, ["builds from the top folder", "Export with --flatten."]]);
  if (asksShellEscape(plan) && !(await trials.prove(tree, ["-no-shell-escape"])))
    breaches.push([
      main,
      [
        "allows no shell escape, which this needs",
        "Include what the program makes as files. For minted, use its frozen cache.",
      ],
    ]);
  for (const name of found.written) {
    if (path.dirname(name) !== ".")
      breaches.push([
        name,
        ["lets TeX write only in the top folder", "Export with --flatten, or use \\input for \\include."],
      ]);
  }
  for (const font of found.installedFonts)
    breaches.push([
      `the font "${font}"`,
      ["finds fonts only by their files", "Name the file, as in \\setmainfont{texgyrepagella-regular.otf}."],
    ]);
  for (const [name, entry] of tree.files)
    for (const breach of [inName(name, plan), ...inContent(name, entry)]) breaches.push([name, breach]);
  const read = [...new Set(inputs.map((file) => path.basename(file)))];
  for (const name of read) breaches.push([name, Object.hasOwn(PACKAGES, name) ? PACKAGES[name] : undefined]);
  return [...breaches, ...inCombination(read)].flatMap(([subject, breach]) =>
    breach ? { message: `${subject}: arXiv ${breach[0]}`, hint: breach[1] } : [],
  );
}
