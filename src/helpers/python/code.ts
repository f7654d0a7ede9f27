// The text of a call's code, and where it stands in the author's file.
import { decode } from "../../base/encoding.ts";
import type { Place } from "../../base/error.ts";
import { contentOf } from "../../base/files.ts";
import { countLineEnds } from "../../template/source.ts";

/** Stands for a value while the code is one text. Python allows no NUL in its source. */
const VALUE = "\0";

const indentOf = (line: string): string => /^[ \t]*/.exec(line)?.[0] ?? "";
const isCode = (line: string): boolean => /^\s*[^\s#]/.test(line);

function commonIndent(lines: string[]): string {
  let [common = ""] = lines.map(indentOf);
  for (const line of lines) while (!line.startsWith(common)) common = common.slice(0, -1);
  return common;
}

/** The first line starts at the backtick, so its own indentation says nothing. */
function dedent(code: string): string {
  const [first = "", ...rest] = code.split("\n");
  const statements = rest.filter(isCode);
  const common = commonIndent(statements);
  const isOneBlock = isCode(first) && /:\s*(#[^"']*)?$/.test(first) && indentOf(statements[0] ?? "") === common;
  const moved = isOneBlock ? rest : rest.map((line) => (line.startsWith(common) ? line.slice(common.length) : line));
  return [first.trimStart(), ...moved].join("\n");
}

/** The code around the values, as typed but for its common indentation and the escapes that JavaScript demands. */
export function partsOf(raw: readonly string[]): string[] {
  const parts = raw.map((part) => part.replaceAll(VALUE, "\\0").replace(/\\(`|\$\{)/g, "$1"));
  return dedent(parts.join(VALUE)).split(VALUE);
}

/** For each `${…}`, how many line ends it holds. The tag is not told, so this looks in the file. */
function lineEndsInValues(raw: readonly string[], { file, line = 1 }: Place): number[] {
  const content = raw.length > 1 && raw.some((part) => part.includes("\n")) ? contentOf(file) : undefined;
  if (!content) return [];
  const text = decode(content)
    .text.split(/\r\n?|\n/)
    .slice(line - 1)
    .join("\n");
  const start = `\`${raw[0]}\${`;
  if (!text.includes(start)) return [];
  let at = text.indexOf(start) + start.length;
  return raw.slice(1).map((part, index) => {
    const next = `}${part}${index === raw.length - 2 ? "`" : "${"}`;
    const end = Math.max(text.indexOf(next, at), at);
    const count = countLineEnds(text, at, end);
    at = end + next.length;
    return count;
  });
}

/** For each line of the code, its line in the file. `place` is that of the opening backtick. */
export function linesOf(raw: readonly string[], place: Place): number[] {
  const hidden = lineEndsInValues(raw, place);
  let line = place.line ?? 1;
  const lines = [line];
  for (const [index, part] of raw.entries()) {
    for (let count = countLineEnds(part); count > 0; count--) lines.push(++line);
    line += hidden[index] ?? 0;
  }
  return lines;
}
