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
  // A cell drops the last space in it, unless that has a star.
  const [left, right] = [edges.left ? "\\hspace{-\\tabcolsep}" : "", edges.right ? "\\hspace*{-\\tabcolsep}" : ""];
  return `\\multicolumn{${count || 1}}{${type}}{${left}${text}${right}}`;
}
