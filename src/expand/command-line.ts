// Points TeX's command line at our files.

import type { Plan } from "../document/plan.ts";
import { withInput } from "../tex/arguments.ts";
import type { FileCommand } from "../tex/inputs/commands.ts";
import type { Macros } from "../tex/inputs/macros.ts";
import { redirect } from "../tex/inputs/redirect.ts";
import { resolveRequest } from "../tex/inputs/resolve.ts";
import { InputScanner } from "../tex/inputs/scanner.ts";

/** A name, protected as the caller protected the one in `command`. */
function spelt(name: string, command: FileCommand & { type: "input" }): string {
  const isDetokenized = command.text.includes("\\detokenize");
  const text = isDetokenized ? `\\detokenize{${name}}` : name;
  return command.requests[0]?.isBare && (isDetokenized || name.includes(" ")) ? `"${text}"` : text;
}

/** A piece of the command line. Its text is only known once the whole document has been walked. */
export type LateText = () => string;

/**
 * Goes through the command line, and gives what makes TeX's arguments with another file in the document's place.
 * `onDocument` names that file. `onOther` gives the text for each other command in a first line of TeX code.
 */
export async function rewriteArguments(
  { invocation, document, lookup }: Plan,
  macros: Macros,
  onDocument: () => Promise<LateText>,
  onOther: (command: FileCommand) => Promise<LateText>,
): Promise<() => string[]> {
  const pieces: LateText[] = [];
  const finish = (): string[] => withInput(invocation, pieces.map((piece) => piece()).join(""));
  if (invocation.input.kind !== "code") {
    pieces.push(await onDocument());
    return finish;
  }
  let isReplaced = false;
  for (const part of new InputScanner(macros).read(invocation.input.line, true)) {
    if (typeof part === "string") {
      pieces.push(() => part);
      continue;
    }
    const requests = part.type === "input" && !isReplaced ? part.requests : [];
    const request = requests.find((one) => resolveRequest(one, [], lookup)?.found.path === document.path);
    if (request && part.type === "input") {
      const name = await onDocument();
      const isInclude = request.kind.isInclude === true;
      pieces.push(() => redirect(part, [{ from: document.name, to: spelt(name(), part), isInclude }]));
      isReplaced = true;
    } else pieces.push(await onOther(part));
  }
  return finish;
}
