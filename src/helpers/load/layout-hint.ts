// What the author is shown where a table's layout is in doubt. A guessed option could load the wrong rows in silence.

const [FIRST_LINES, LAST_LINES] = [8, 3];
const WIDTH = 90;

/** `lines` are those of the file that are not empty. `numbered` gives a line's number and its text. */
export function layoutHint<Line>(lines: Line[], numbered: (line: Line) => [number, string]): string {
  const shown = (line: Line): string => {
    const [number, text] = numbered(line);
    return `${String(number).padStart(4)} | ${text.length > WIDTH ? `${text.slice(0, WIDTH).toWellFormed()}...` : text}`;
  };
  const listing =
    lines.length > FIRST_LINES + LAST_LINES
      ? [...lines.slice(0, FIRST_LINES).map(shown), " ... |", ...lines.slice(-LAST_LINES).map(shown)]
      : lines.map(shown);
  return [
    "",
    "To choose the table among the file's lines: `header` is the number of the line that names the columns, or false.",
    "`skip` and `footer` count the rows to leave out under it and at the end.",
    ...listing,
  ].join("\n");
}
