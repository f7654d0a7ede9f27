// Makes an input command read another file, where a copy on TEXINPUTS would not be found.
import type { FileCommand } from "./commands.ts";

export interface Redirection {
  /** The name that LaTeX will ask for, with its extension. */
  from: string;
  /** A name that needs no quoting. */
  to: string;
  isInclude: boolean;
}

/**
 * The command's new text. It keeps its line ends, so that the line map still holds.
 * With `keepsName`, LaTeX is to see the name that the author typed, for `\CurrentFilePath` and its file hooks.
 */
export function redirect(command: FileCommand, redirections: Redirection[], keepsName = false): string {
  const { text } = command;
  const [only] = redirections;
  if (only && command.type === "input" && command.nameSpan && (!keepsName || command.requests[0]?.isBare)) {
    const [start, end] = command.nameSpan;
    const lineEnds = text.slice(start, end).match(/\r\n|\r|\n/g) ?? [];
    return text.slice(0, start) + only.to + lineEnds.map((lineEnd) => `%${lineEnd}`).join("") + text.slice(end);
  }
  // Other commands derive more from the name: the `.aux` file, or the folder for nested inputs and graphics.
  // So the name stays, and LaTeX (2020-10 and later) swaps the file. For \include that must wait until its
  // `.aux` file is named.
  return redirections.reduce((inner, { from, to, isInclude }) => {
    const declare = `\\csname declare@file@substitution\\endcsname{${from}}{${to}}`;
    const undeclare = `\\csname undeclare@file@substitution\\endcsname{${from}}`;
    if (isInclude)
      return `\\AddToHookNext{include/before}{${declare}}\\AddToHookNext{include/after}{${undeclare}}${inner}`;
    // More arguments may follow the command's text, so nothing can be put after it.
    if (command.type !== "input") return declare + inner;
    return `${declare}\\AddToHookNext{file/${from.replace(/.*\//, "")}/before}{${undeclare}}${inner}`;
  }, text);
}
