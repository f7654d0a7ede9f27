// What tables and plots share: a caption, a float around them, and the packages that they need.
import { EjstexError } from "../base/error.ts";
import type { Display, PackageName } from "../tex/log/remedies.ts";
import { aBoolean, printable, type Rule } from "./arguments.ts";
import { defer } from "./forms/deferred.ts";
import { Markup } from "./markup.ts";
import { deferredSource } from "./value.ts";

export interface FloatOptions {
  /** Text, or TeX made by `tex`. With it comes a number, and a float. */
  caption?: unknown;
  /** The key for `\ref`. It needs a caption. */
  label?: string;
  /** Makes a float with this placement, such as `"t"`, or `""` for the class's own. Default: `htbp`, or `tp` if `wide`. */
  placement?: string;
  /** Makes a float over both columns of the page: `table*` or `figure*`. */
  wide?: boolean;
}

export const floatRules: Record<keyof FloatOptions, Rule> = {
  caption: printable,
  label: [
    "a string without \\ { } % # ~ ^^ or a line break",
    (key) => typeof key === "string" && /^(?!.*\^\^)[^\\{}%#~\0-\x1f]+$/.test(key),
  ],
  placement: [
    'some of the letters h, t, b and p, as in "tb" or "!t"; "H"; or "" for none',
    (value) => typeof value === "string" && /^(!?[htbp][htbp!]*|H|)$/.test(value),
  ],
  wide: aBoolean,
};

/** The `\caption` and its `\label`, or nothing. */
export function captionOf(helper: string, { caption, label }: FloatOptions): string | undefined {
  if (caption !== undefined && caption !== null) {
    const text = deferredSource(caption, `the caption of ${helper}`);
    return `\\caption{${text}}${label === undefined ? "" : `\\label{${label}}`}`;
  }
  if (label === undefined) return undefined;
  throw new EjstexError(`${helper} has a label but no caption`, {
    hint: "Add a caption: it makes the number for \\ref.",
  });
}

export const isFloating = ({ caption = null, placement, wide = false }: FloatOptions): boolean =>
  caption !== null || placement !== undefined || wide;

export function inFloat(kind: "table" | "figure", lines: string[], options: FloatOptions): string[] {
  const { wide, placement = wide ? "tp" : "htbp" } = options;
  if (wide && /^[hH!]+$/.test(placement)) {
    throw new EjstexError(`a wide ${kind} cannot have the placement "${placement}"`, {
      hint: 'LaTeX sets it only at the top of a page, or on a page of floats. Use "t" or "p".',
    });
  }
  const name = wide ? `${kind}*` : kind;
  return [`\\begin{${name}}${placement && defer("placement", placement)}`, "\\centering", ...lines, `\\end{${name}}`];
}

/** A table or figure on lines of its own. If TeX then misses one of `packages`, the build says which to load. */
export function needing(packages: PackageName[], lines: string[], table?: Display["table"]): Markup {
  const isFloat = /^\\end\{(table|figure)\*?\}$/.test(lines.at(-1) ?? "");
  return new Markup(defer("opening", { packages, table }) + lines.join("\n") + defer("closing", isFloat));
}
