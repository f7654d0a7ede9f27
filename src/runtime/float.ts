// What tables and plots share: a caption, a float around them, and the packages that they need.
import { EjstexError } from "../base/error.ts";
import type { Display, PackageName } from "../tex/log/remedies.ts";
import { printable, type Rule } from "./arguments.ts";
import { defer } from "./forms/deferred.ts";
import { Markup } from "./markup.ts";
import { deferredSource } from "./value.ts";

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
    const text = deferredSource(caption, `the caption of ${helper}`);
    return `\\caption{${text}}${label === undefined ? "" : `\\label{${label}}`}`;
  }
  if (label === undefined) return undefined;
  throw new EjstexError(`${helper} has a label but no caption`, {
    hint: "Add a caption: it makes the number for \\ref.",
  });
}

export function inFloat(kind: "table" | "figure", lines: string[]): string[] {
  return [`\\begin{${kind}}${defer("placement", "htbp")}`, "\\centering", ...lines, `\\end{${kind}}`];
}

/** A table or figure on lines of its own. If TeX then misses one of `packages`, the build says which to load. */
export function needing(packages: PackageName[], lines: string[], table?: Display["table"]): Markup {
  const isFloat = /^\\end\{(table|figure)\}$/.test(lines.at(-1) ?? "");
  return new Markup(defer("opening", { packages, table }) + lines.join("\n") + defer("closing", isFloat));
}
