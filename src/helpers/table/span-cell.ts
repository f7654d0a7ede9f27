/**
 * A cell over `count` columns. At an edge of the table it takes back its padding, as `@{}` does for the other cells.
 * pandoc cannot read a table with `@{}` in a `\multicolumn`.
 */
export function spanCell(
  count: number,
  type: "l" | "c",
  text: string,
  edges: { left: boolean; right?: boolean },
): string {
  const [left, right] = [edges.left, edges.right].map((isEdge) => (isEdge ? "\\hspace{-\\tabcolsep}" : ""));
  return `\\multicolumn{${count || 1}}{${type}}{${left}${text}${right}}`;
}
