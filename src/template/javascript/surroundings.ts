// What surrounds each fragment in the TeX source, which decides whether an odd value is a mistake there.

import { TexReader } from "../../tex/syntax/reader.ts";
import { scan } from "../scan.ts";
import { settingOf } from "../setting.ts";
import type { Source } from "../source.ts";
import type { Syntax } from "../syntax.ts";
import { subjectOf } from "./emit.ts";
import { JavaScriptReader } from "./reader.ts";

export interface Surroundings {
  /** The fragment's code. */
  code: string;
  /** What messages call its value. Unset for a code fragment. */
  subject: string | undefined;
  /** In a listing, a URL, or text that TeX skips. */
  isQuoted: boolean;
  isInFormula: boolean;
  isInPicture: boolean;
  /** Whether it is all that a table's cell holds. */
  isCell: boolean;
}

/** The fragments that start on each line. */
export function surroundingsByLine(source: Source, syntax: Syntax): Map<number, Surroundings[]> {
  const lines = new Map<number, Surroundings[]>();
  const reader = new TexReader();
  const { text } = source;
  const nodes = scan(source, syntax, new JavaScriptReader());
  /** The text next to a fragment, less blanks. */
  const beside = (index: number, step: 1 | -1): string => {
    for (let at = index + step; nodes[at]?.kind === "text"; at += step) {
      const found = text.slice(nodes[at]?.start, nodes[at]?.end).trim();
      if (found) return found;
    }
    return "";
  };
  for (const [index, node] of nodes.entries()) {
    if (node.kind === "text") {
      reader.read(text.slice(node.start, node.end));
      continue;
    }
    const code = node.code.trim().replace(/;$/, "");
    const [before, after] = [beside(index, -1).slice(-3), beside(index, 1)];
    if (!lines.has(node.line)) lines.set(node.line, []);
    lines.get(node.line)?.push({
      code,
      subject: node.kind === "code" ? undefined : subjectOf(code),
      isQuoted: settingOf(reader) === "quoted",
      isInFormula: reader.mode === "maths",
      isInPicture: reader.scopes.some(({ kind, reading }) => kind === "environment" && reading === "value"),
      isCell: /(?<!\\)&$/.test(before) && /^(&|\\\\|\\tabularnewline|\\end\b|$)/.test(after),
    });
  }
  return lines;
}
