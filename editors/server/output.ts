// What an output tag prints. The document runs with a probe around that one tag, which reports through the console.
import { spawn } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { text as textOf } from "node:stream/consumers";
import which from "which";
import type { Problem } from "../../src/base/error.ts";
import { relativeName } from "../../src/base/files.ts";
import { withoutMarks } from "../../src/runtime/marks.ts";
import { CONSOLE_MARK } from "../../src/runtime/questions.ts";
import { tagsOf } from "../../src/template/syntax.ts";
import type { ExpandRequest } from "./expand.ts";
import { codeBlock } from "./features.ts";
import type { Fragment } from "./fragments.ts";
import type { Outline } from "./outline.ts";
import type { Template } from "./tex-file.ts";

const MAX_SECONDS = 5;
const MAX_VALUES = 5;
const MAX_LENGTH = 2000;
const MARK = "\u0001ejstex output ";

interface Outcome {
  /** One more than `MAX_VALUES`, if there are more. */
  values: string[];
  /** Whether the code has asked `layout` before one of them. */
  restsOnLastBuild?: boolean;
  stoppedBy?: Problem;
}

/** The tag prints into a capture, which is reported and then printed. No line moves. */
function withProbe({ source: { text }, syntax }: Template, { outer, code }: Fragment): string {
  const { open, close } = tagsOf(syntax).code;
  const [wait, async] = /\bawait\b/.test(code) ? [/\basync\b/.test(code) ? "" : "await", "async"] : ["", ""];
  const report = `(text) => globalThis.console.log("\\n%s%j", ${JSON.stringify(MARK)}, \`\${text}\`.slice(0, ${MAX_LENGTH + 1}) )`;
  const before = `;{ const $ejsLibrary = require("ejstex"), $ejsOutput = ${wait} $ejsLibrary.capture(${async} () => {`;
  const after = `}), $ejsReport = ${report};
    if ($ejsOutput.then) $ejsOutput.then($ejsReport, () => 0); else $ejsReport($ejsOutput);
    $ejsLibrary.print($ejsOutput); }`.replaceAll("\n", "");
  const tag = text.slice(outer.start, outer.end);
  return `${text.slice(0, outer.start)}${open} ${before} ${close}${tag}${open} ${after} ${close}${text.slice(outer.end)}`;
}

async function run(node: string, request: ExpandRequest, cancelled: AbortSignal): Promise<Outcome> {
  const child = spawn(node, [path.join(__dirname, "ejstex/expand.cjs")], { cwd: request.scratch });
  const outcome: Outcome = { values: [] };
  const stop = (): void => void child.kill("SIGKILL");
  const timer = setTimeout(() => {
    outcome.stoppedBy = { message: `it takes longer than ${MAX_SECONDS} seconds` };
    stop();
  }, MAX_SECONDS * 1000);
  cancelled.addEventListener("abort", stop);
  child.on("error", ({ message }) => Object.assign(outcome, { stoppedBy: { message } }));
  // A write fails when the process has gone, and its end says why.
  child.stdin.on("error", () => {}).end(JSON.stringify(request));
  const ended = new Promise((resolve) => child.on("close", resolve));
  const failure = textOf(child.stderr);
  let hasAsked = false;
  for await (const line of readline.createInterface(child.stdout)) {
    hasAsked ||= line.includes(CONSOLE_MARK);
    if (!line.startsWith(MARK) || !line.endsWith('"') || outcome.values.length > MAX_VALUES) continue;
    outcome.restsOnLastBuild = hasAsked;
    if (outcome.values.push(withoutMarks(JSON.parse(line.slice(MARK.length)))) > MAX_VALUES) stop();
  }
  await ended;
  clearTimeout(timer);
  const complaint = await failure;
  if (complaint) outcome.stoppedBy ??= complaint.startsWith("{") ? JSON.parse(complaint) : { message: complaint };
  return outcome;
}

function markdownOf({ values, restsOnLastBuild, stoppedBy }: Outcome): string {
  const parts = values.slice(0, MAX_VALUES).map((value) => {
    return value === ""
      ? "_nothing_"
      : codeBlock("latex", value.length > MAX_LENGTH ? `${value.slice(0, -1)}…` : value);
  });
  if (restsOnLastBuild) parts.push("`layout` gave the answers of the last build.");
  if (values.length > MAX_VALUES) return [`Prints, the first ${MAX_VALUES} times:`, ...parts].join("\n\n");
  if (values.length > 0) parts.unshift(values.length === 1 ? "Prints:" : `Prints, ${values.length} times:`);
  if (stoppedBy) {
    const { file, line, message } = stoppedBy;
    const place = file === undefined ? "" : `${path.basename(file)}:${line ?? 1}: `;
    const lead = values.length > 0 ? "Then the code stops" : "The code, run with restricted rights, stops";
    parts.push(`${lead}:`, codeBlock("text", place + message));
  }
  return parts.join("\n\n") || "Prints nothing: the code does not get here.";
}

/** Markdown that says what `fragment` prints, with the files as the editor has them. */
export async function describeOutput(
  outline: Outline,
  template: Template,
  fragment: Fragment,
  cancelled: AbortSignal,
): Promise<string> {
  // The restriction rests on Node's permission model, which the Electron of a desktop editor does not promise.
  const node = process.versions.electron ? await which("node", { nothrow: true }) : process.execPath;
  if (!node) return "To see what this prints, put `node` on the editor's PATH.";
  const main = outline.main.file.file;
  const unsaved = Object.fromEntries([...outline.chapters].map(([file, chapter]) => [file, chapter.file.text]));
  unsaved[template.source.file] = withProbe(template, fragment);
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "ejstex-hover-"));
  try {
    const outcome = await run(node, { main, unsaved, scratch }, cancelled);
    // A build would have its assets beside the document.
    const prefix = `${relativeName(path.dirname(main), scratch)}/`;
    return markdownOf({ ...outcome, values: outcome.values.map((value) => value.replaceAll(prefix, "")) });
  } finally {
    await fs.promises.rm(scratch, { recursive: true, force: true, maxRetries: 5 });
  }
}
