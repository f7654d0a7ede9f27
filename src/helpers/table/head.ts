// The rows of titles that span several columns.

import { EjstexError } from "../../base/error.ts";
import { show } from "../../runtime/arguments.ts";
import { deferredSource } from "../../runtime/value.ts";
import { type ColumnList, checkKeys } from "./columns.ts";
import { spanPairs, type TableOptions } from "./options.ts";
import { spanCell } from "./span-cell.ts";

interface Span {
  title: unknown;
  first: number;
  last: number;
  /** 0 just above the headers, and one more than any span within it. */
  level: number;
}

function spanOf(title: unknown, columns: ColumnList, keys: string[]): Span {
  checkKeys("spans", columns, keys);
  const places = new Set(columns.map((key) => keys.indexOf(String(key))));
  const [first, last] = [Math.min(...places), Math.max(...places)];
  if (last - first < places.size) return { title, first, last, level: 0 };
  throw new EjstexError(`the columns under ${show(title)} in table() are not neighbours`, {
    hint: "Put them side by side with the option `columns`.",
  });
}

function stacked(spans: Span[]): Span[] {
  const sorted = spans.toSorted((a, b) => a.last - a.first - (b.last - b.first));
  for (const [index, span] of sorted.entries()) {
    for (const inner of sorted.slice(0, index)) {
      if (inner.last < span.first || inner.first > span.last) continue;
      if (inner.first < span.first || inner.last > span.last) {
        throw new EjstexError(`the spans ${show(inner.title)} and ${show(span.title)} of table() overlap`, {
          hint: "Keep them apart, or let one cover all the columns of the other.",
        });
      }
      span.level = Math.max(span.level, inner.level + 1);
    }
  }
  return sorted.sort((a, b) => a.first - b.first);
}

function rowOf(spans: Span[], count: number): string[] {
  const cells: string[] = [];
  const rules: string[] = [];
  let next = 0;
  for (const { title, first, last } of spans) {
    const [isLeft, isRight] = [first === 0, last === count - 1];
    const text = deferredSource(title, "a title in the spans of table()");
    cells.push(...Array(first - next).fill(""));
    cells.push(spanCell(last - first + 1, "c", text, { left: isLeft, right: isRight }));
    rules.push(`\\cmidrule(${isLeft ? "" : "l"}${isRight ? "" : "r"}){${first + 1}-${last + 1}}`);
    next = last + 1;
  }
  return [`${cells.join(" & ")} \\\\`, rules.join("")];
}

export function spanLines(given: TableOptions["spans"], keys: string[]): string[] {
  const spans = stacked(spanPairs(given).map(([title, columns]) => spanOf(title, columns, keys)));
  const levels = [...new Set(spans.map(({ level }) => level))].sort((a, b) => b - a);
  return levels.flatMap((level) =>
    rowOf(
      spans.filter((span) => span.level === level),
      keys.length,
    ),
  );
}
