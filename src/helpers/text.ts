import { optionalContext } from "../runtime/context.ts";
import { escapeTeX } from "../runtime/forms/escape-tex.ts";
import { Markup } from "../runtime/markup.ts";
import { SourceBuilder } from "../runtime/value.ts";

/** TeX with backslashes as typed. Interpolated values are escaped, unless a helper made them. */
export function tex(source: TemplateStringsArray, ...values: unknown[]): Markup {
  if (!Array.isArray(source?.raw)) throw new TypeError("tex is a tag: write tex`\\textbf{x}`, or use raw(string)");
  const builder = new SourceBuilder(escapeTeX);
  for (const [index, part] of source.raw.entries()) {
    if (index > 0) builder.addValue(values[index - 1], `value ${index} of this tex\`…\``);
    builder.addSource(part);
  }
  return builder.toMarkup();
}

/** Marks a string as finished source, so that it is never escaped. */
export function raw(source: unknown): Markup {
  return new Markup(new SourceBuilder().addValue(source, "the argument of raw()").text);
}

/** Turns text into source that prints it: TeX, or the format that is being rendered. */
function escapeText(text: unknown): Markup {
  return new SourceBuilder(optionalContext()?.escaper ?? escapeTeX)
    .addValue(text, "the argument of escape()")
    .toMarkup();
}

export { escapeText as escape };
