// Names each Python figure after its `\label`. The code that draws it runs before that label is printed, so it cannot.
import path from "node:path";
import { Cursor } from "../../tex/syntax/cursor.ts";
import { Dialect } from "../../tex/syntax/dialect.ts";
import { TexLexer } from "../../tex/syntax/lexer.ts";
import { freeName } from "./layout.ts";

const PYTHON_FIGURE = /\.etx\.d\/assets\/(python-figure-\d+\.\w+)$/;
const HAS_CAPTION = /figure|minipage/i;

interface Mention {
  isLabel: boolean;
  name: string;
}

/** The label of each figure in `text` that has one, by the name of its asset. */
function figureLabels(text: string): Map<string, string> {
  const labels = new Map<string, string>();
  /** What each open figure environment holds. */
  const open: Mention[][] = [];
  const lexer = new TexLexer(new Dialect(), ["label", "includegraphics"]).push(text);
  for (const { kind, name } of lexer) {
    if (lexer.skip) continue;
    if (kind === "begin" && HAS_CAPTION.test(name)) open.push([]);
    else if (kind === "end" && HAS_CAPTION.test(name)) {
      const mentions = open.pop() ?? [];
      if (!mentions.some(({ isLabel }) => isLabel)) open.at(-1)?.push(...mentions);
      // Captions stand either all above their pictures or all below.
      let label: string | undefined;
      for (const one of mentions[0]?.isLabel ? mentions : mentions.toReversed()) {
        if (one.isLabel) label = one.name;
        else if (label) labels.set(one.name, label);
      }
    } else if (name === "label" || name === "includegraphics") {
      const cursor = new Cursor(text, lexer.position);
      cursor.group("[]");
      const value = cursor.group()?.value ?? "";
      const mentioned = name === "label" ? value : PYTHON_FIGURE.exec(value)?.[1];
      if (mentioned) open.at(-1)?.push({ isLabel: name === "label", name: mentioned });
    }
  }
  return labels;
}

/** New names for the figures among `assets`, which are all the assets' names. */
export function figureNames(texts: string[], assets: string[]): Map<string, string> {
  const taken = new Set(assets.map((name) => name.toLowerCase()));
  const labels = new Map(texts.flatMap((text) => (text.includes("python-figure-") ? [...figureLabels(text)] : [])));
  const names = new Map<string, string>();
  for (const asset of assets.toSorted((a, b) => a.localeCompare(b, "en", { numeric: true }))) {
    const words = labels.get(asset)?.match(/\w+/g);
    if (words) names.set(asset, freeName(words.join("-").slice(0, 100), path.extname(asset), taken));
  }
  return names;
}
