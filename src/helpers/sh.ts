import { codeOf, EjstexError } from "../base/error.ts";
import { MAX_FILE_BYTES } from "../base/limits.ts";
import { optionalContext } from "../runtime/context.ts";
import { refusal } from "../runtime/refusal.ts";
import { stringify } from "../runtime/value.ts";

export interface ShellOptions {
  /** Text for the command's standard input. */
  stdin?: string;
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

function runCommand(command: TemplateStringsArray, values: unknown[], { stdin = "" }: ShellOptions): string {
  // Values reach the shell as variables, so that it never parses them, whatever quotes stand around them.
  const words: string[] = [];
  const parts = command.raw.map((part) => part.replace(/\\(`|\$\{)/g, "$1"));
  let [script, display] = [parts[0] ?? "", parts[0] ?? ""];
  for (const [index, value] of values.entries()) {
    const items = (Array.isArray(value) ? value : [value]).map((item) =>
      stringify(item, `value ${index + 1} of this command`),
    );
    const quote = openQuote(script);
    const references = items.map((item) => `${quote}"\${ejstex_${words.push(item)}}"${quote}`);
    script += references.join(" ") + parts[index + 1];
    display += items.map((item) => (quote ? item : shellWord(item))).join(" ") + parts[index + 1];
  }
  const context = optionalContext();
  if (context && !context.run.trusted) throw refusal(`run \`${display}\``);

  const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
  const assignments = words.map((_, index) => `ejstex_${index + 1}=\${${index + 1}}; `).join("");
  const { status, signal, stdout, stderr, error } = spawnSync("sh", ["-c", assignments + script, "sh", ...words], {
    cwd: context?.folder,
    input: stringify(stdin, "the stdin of this command"),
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
    hint: "If it may fail, end it with `|| true`.",
  });
}

function shellWith(options: ShellOptions): Shell {
  return ((first: TemplateStringsArray | ShellOptions, ...values: unknown[]) => {
    if (Array.isArray(first) && "raw" in first) return runCommand(first as TemplateStringsArray, values, options);
    if (typeof first === "object" && Object.keys(first).every((key) => key === "stdin"))
      return shellWith(first as ShellOptions);
    throw new EjstexError("sh is a tag, and its only option is stdin", {
      hint: "Write sh`wc -l ${file}` or sh({ stdin: text })`sort`.",
    });
  }) as Shell;
}

export const sh: Shell = shellWith({});
