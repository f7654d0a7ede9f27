import { escapeTeX } from "../runtime/forms/escape-tex.ts";
import type { Escaper } from "../runtime/value.ts";
import type { OutputFormat } from "../template/syntax.ts";

const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

/** What `<:== :>` does in each output format. */
export const escapers: Record<OutputFormat, Escaper> = {
  tex: escapeTeX,
  html: (text) => text.replace(/[&<>"']/g, (special) => entities[special] as string),
  text: (text) => text,
};
