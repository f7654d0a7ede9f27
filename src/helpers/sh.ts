import { codeOf, EjstexError } from "../base/error.ts";
import { sha256 } from "../base/fingerprint.ts";
import { MAX_FILE_BYTES } from "../base/limits.ts";
import { aString, checkOptions, isRecord, printable, type Rule } from "../runtime/arguments.ts";
import { optionalContext, requireContext } from "../runtime/context.ts";
import { refusal } from "../runtime/refusal.ts";
import { stringify } from "../runtime/value.ts";

export interface ShellOptions {
  /** Text for the command's standard input. */
  stdin?: string;
  /** The files, folders or patterns that the command reads. With this or `writes`, it runs only when they change. */
  reads?: string | string[];
  /** Those that it writes. */
  writes?: string | string[];
}

/** A command's output, without its final line end. An array gives one word for each item. */
export interface Shell {
  (command: TemplateStringsArray, ...values: unknown[]): string;
  /** The same tag with options: ``sh({ stdin: text })`sort` ``. */
  (options: ShellOptions): Shell;
}

/** A word as it is typed in a shell. */
export const shellWord = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/** The quote that is open at the end of `script`, counting from the innermost `$(`. */
function openQuote(script: string): string {
  const quotes = [""];
  for (let index = 0; index < script.length; index++) {
    const [quote, character] = [quotes.at(-1), script.charAt(index)];
    if (character === quote) quotes[quotes.length - 1] = "";
    else if (quote === "'") continue;
    else if (character === "\\") index++;
    else if (character === "(" && (quote === "" || script[index - 1] === "$")) quotes.push("");
    else if (character === ")" && quote === "" && quotes.length > 1) quotes.pop();
    else if (quote === "" && (character === '"' || character === "'")) quotes[quotes.length - 1] = character;
  }
  return quotes.at(-1) ?? "";
}

interface ShellCommand {
  /** The text around the values. */
  parts: string[];
  /** The words that each value gives. */
  values: string[][];
  script: string;
  display: string;
}

function commandFrom(command: TemplateStringsArray, given: unknown[]): ShellCommand {
  // Values reach the shell as variables, so that it never parses them, whatever quotes stand around them.
  let count = 0;
  const parts = command.raw.map((part) => part.replace(/\\(`|\$\{)/g, "$1"));
  let [script, display] = [parts[0] ?? "", parts[0] ?? ""];
  const values = given.map((value, index) =>
    (Array.isArray(value) ? value : [value]).map((item) => stringify(item, `value ${index + 1} of this command`)),
  );
  for (const [index, items] of values.entries()) {
    const quote = openQuote(script);
    const references = items.map(() => `${quote}"\${ejstex_${++count}}"${quote}`);
    script += references.join(" ") + parts[index + 1];
    display += items.map((item) => (quote ? item : shellWord(item))).join(" ") + parts[index + 1];
  }
  return { parts, values, script, display };
}

function execute(
  { script, values, display }: ShellCommand,
  input: string,
  cwd: string | undefined,
  hint: string,
): string {
  const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
  const words = values.flat();
  const assignments = words.map((_, index) => `ejstex_${index + 1}=\${${index + 1}}; `).join("");
  const { status, signal, stdout, stderr, error } = spawnSync("sh", ["-c", assignments + script, "sh", ...words], {
    cwd,
    input,
    encoding: "utf8",
    maxBuffer: MAX_FILE_BYTES,
  });
  if (status === 0) {
    if (stderr) console.error(stderr.trimEnd());
    return stdout.replace(/\r?\n$/, "");
  }
  if (codeOf(error) === "ENOENT") {
    throw new EjstexError(`cannot run \`${display}\`: sh needs a POSIX shell, and there is no \`sh\` on PATH`, {
      hint:
        process.platform === "win32"
          ? "Install Git for Windows, and add its `bin` folder to PATH. Or start the program with node:child_process."
          : "Add the folder that holds `sh`, usually /bin, to PATH.",
    });
  }
  const ending = status !== null ? `exit status ${status}` : (error?.message ?? signal);
  throw new EjstexError(`\`${display}\` failed with ${ending}${stderr ? `:\n${stderr.trimEnd()}` : ""}`, {
    hint,
  });
}

/** `stepFolder` is where the paths of `reads` and `writes` start. It is unset for a call that is no step. */
function runCommand(command: ShellCommand, options: ShellOptions, stepFolder: string | undefined): string {
  const { parts, values, display } = command;
  const { stdin = "", reads = [], writes = [] } = options;
  const input = stringify(stdin, "the stdin of this command");
  if (stepFolder === undefined) {
    const context = optionalContext();
    if (context && !context.run.trusted) throw refusal(`run \`${display}\``);
    return execute(command, input, context?.folder, "If it may fail, end it with `|| true`.");
  }
  const { Step } = require("./steps/step.ts") as typeof import("./steps/step.ts");
  return new Step(requireContext("a step"), {
    command: parts.join("${}"),
    folder: stepFolder,
    values: parts.length > 1 || input !== "" ? sha256(JSON.stringify([values, input])) : undefined,
    reads: [reads].flat().map(String),
    writes: [writes].flat().map(String),
    display,
    execute: () => execute(command, input, stepFolder, "The step is not recorded, so the next build runs it again."),
  }).output();
}

const isPath = (value: unknown): boolean => aString[1](value) && /^[^\0]+$/.test(String(value));
const somePaths: Rule = [
  'a path or a list of paths, such as ["fit.R", "data/*.csv"]',
  (value) => [value].flat().every(isPath),
];

function shellWith(options: ShellOptions, stepFolder?: string): Shell {
  return ((first: TemplateStringsArray | ShellOptions, ...values: unknown[]) => {
    if (Array.isArray(first) && "raw" in first)
      return runCommand(commandFrom(first as TemplateStringsArray, values), options, stepFolder);
    if (!isRecord(first))
      throw new EjstexError("sh is a tag", { hint: "Write sh`wc -l ${file}` or sh({ stdin: text })`sort`." });
    checkOptions("sh", first, { stdin: printable, reads: somePaths, writes: somePaths });
    const isStep = first.reads !== undefined || first.writes !== undefined;
    return shellWith({ ...options, ...first }, isStep ? requireContext("a step").folder : stepFolder);
  }) as Shell;
}

export const sh: Shell = shellWith({});
