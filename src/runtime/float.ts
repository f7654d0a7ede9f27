// What tables and plots share: a caption, a float around them, and a check for their packages.
import { EjstexError } from "../base/error.ts";
import { printable, type Rule } from "./arguments.ts";
import { escapeTeX } from "./forms/escape-tex.ts";
import { Markup } from "./markup.ts";
import { stringify } from "./value.ts";

export interface CaptionOptions {
  /** Text, or TeX made by `tex`. With it comes a number, and a float. */
  caption?: unknown;
  /** The key for `\ref`. It needs a caption. */
  label?: string;
}

export const captionRules: Record<keyof CaptionOptions, Rule> = {
  caption: printable,
  label: [
    "a string without \\ { } % # ~ ^^ or a line break",
    (key) => typeof key === "string" && /^(?!.*\^\^)[^\\{}%#~\0-\x1f]+$/.test(key),
  ],
};

/** The `\caption` and its `\label`, or nothing. */
export function captionOf(helper: string, { caption, label }: CaptionOptions): string | undefined {
  if (caption !== undefined && caption !== null) {
    const text = stringify(caption, `the caption of ${helper}`, escapeTeX);
    return `\\caption{${text}}${label === undefined ? "" : `\\label{${label}}`}`;
  }
  if (label === undefined) return undefined;
  throw new EjstexError(`${helper} has a label but no caption`, {
    hint: "Add a caption: it makes the number for \\ref.",
  });
}

// LaTeX keeps only one of the spaces around a float, but the braces of `needing` hide the second from it.
const ONE_SPACE = "\\ifdim\\lastskip\\string>0pt\\aftergroup\\ignorespaces\\fi";

export function inFloat(kind: "table" | "figure", lines: string[]): string[] {
  return [ONE_SPACE, `\\begin{${kind}}[htbp]`, "\\centering", ...lines, `\\end{${kind}}`];
}

/** A command by which TeX can tell that a package is loaded, be it by the author or by the class. */
const witnesses = {
  booktabs: "\\toprule",
  graphicx: "\\resizebox",
  longtable: "\\longtable",
  pgfplots: "\\pgfplotsset",
};

/** Source that TeX skips, with one error that names the remedy, unless `packages` are loaded. */
export function needing(packages: (keyof typeof witnesses)[], lines: string[]): Markup {
  const guards = packages.map(
    (name) =>
      `\\ifx${witnesses[name]}\\undefined\\PackageError{ejstex}{Add \\string\\usepackage{${name}} to the preamble}{}\\else`,
  );
  // beamer and amsmath cut an environment's body at each `\end` outside braces, which would part `\ifx` from `\fi`.
  // Without `\relax`, the braces would be a frame's subtitle.
  return new Markup(`\\relax{${[...guards, ...lines].join("\n")}${"\\fi".repeat(packages.length)}}`);
}
