import type { Argv, CommandModule } from "yargs";
import { version } from "../../package.json";
import { isFile } from "../base/files.ts";
import { batch } from "./batch.ts";
import { clean } from "./clean.ts";
import { completion } from "./completion.ts";
import { doctor } from "./doctor.ts";
import { exec, markCommand } from "./exec.ts";
import { explainCommand } from "./explain.ts";
import { exportCommand } from "./export.ts";
import { install } from "./install.ts";
import { render } from "./render.ts";
import { syncCommand } from "./sync.ts";
import { trust } from "./trust.ts";
import { uninstall } from "./uninstall.ts";
import { nearest, reportingErrors, UsageError } from "./usage.ts";
import { warm } from "./warm.ts";
import { watch } from "./watch.ts";

/** In the order that `--help` lists them. */
const commands = [
  exec,
  render,
  warm,
  watch,
  batch,
  exportCommand,
  syncCommand,
  explainCommand,
  clean,
  trust,
  install,
  uninstall,
  doctor,
  completion,
] as CommandModule[];

const commandNames = commands.map(({ command }) => String(command).replace(/[ ,].*/, ""));
const notFiles = [...commandNames, "help", "--help", "-h", "--version", "--get-yargs-completions"];

/** `ejstex FILE` is `ejstex render FILE`, unless there is no such file and the word looks like a mistyped command. */
function withCommand(args: string[]): string[] {
  const [first, ...rest] = args;
  if (first === undefined)
    throw new UsageError("name a command or a file", { hint: "`ejstex --help` lists the commands." });
  if (first === "exec") return [first, ...markCommand(rest)];
  if (first === "help") return [...rest, "--help"];
  if (notFiles.includes(first)) return args;
  const meant = /^\w+$/.test(first) && !isFile(first) && nearest(first, commandNames);
  if (meant)
    throw new UsageError(`no command or file is named ${first}`, { hint: `Did you mean \`ejstex ${meant}\`?` });
  return ["render", ...args];
}

/** The options of the command being parsed. yargs has this method, but its types leave it out. */
function optionsOf(parser: Argv): { key: Record<string, boolean>; array: string[]; string: string[] } {
  return (parser as Argv & { getOptions(): ReturnType<typeof optionsOf> }).getOptions();
}

function usageError(message: string, args: string[], parser: Argv): UsageError {
  const help = `\`ejstex ${args[0]} --help\` shows the usage.`;
  const unknown = /^Unknown arguments?: (.*)/.exec(message)?.[1]?.split(", ") ?? [];
  const flags = args.filter((word) => word.startsWith("-")).map((word) => word.replace(/=.*/s, ""));
  const flag = flags.find(
    (word) => unknown.includes(word.replace(/^--(no-)?/, "")) || unknown.includes(word.charAt(1)),
  );
  if (flag === undefined)
    return new UsageError(
      message.replace(/^./, (first) => first.toLowerCase()),
      { hint: help },
    );
  const known = Object.keys(optionsOf(parser).key).filter((name) => name.length > 1);
  const meant = nearest(flag.replace(/^-+/, ""), known);
  return new UsageError(`unknown option ${flag}`, { hint: meant ? `Did you mean --${meant}?` : help });
}

/** yargs makes a list of an option that is given twice. Where one value is wanted, the last wins. */
function keepLastValues(options: Record<string, unknown>, parser: Argv): void {
  const { key, array } = optionsOf(parser);
  for (const name of Object.keys(key).filter((name) => !array.includes(name))) {
    const value = options[name];
    if (!Array.isArray(value)) continue;
    const aliases = parser.parsed === false ? [] : (parser.parsed.aliases[name] ?? []);
    if (aliases.some((alias) => array.includes(alias))) continue;
    for (const spelling of [name, ...aliases]) options[spelling] = value.at(-1);
  }
}

/** yargs reads `--no-dir` as the value `false`, even where text is wanted. */
function refuseNegatedText(options: Record<string, unknown>, parser: Argv): void {
  const negated = optionsOf(parser).string.find((name) => [options[name]].flat().includes(false));
  if (negated)
    throw new UsageError(`unknown option --no-${negated}`, { hint: `Leave it out, or give --${negated} a value.` });
}

/** yargs checks no word after `--`, and only `exec` and `render` read them. */
function refuseUnreadWords([command = "", ...args]: string[]): void {
  const word = args.includes("--") ? args[args.indexOf("--") + 1] : undefined;
  if (word === undefined || !commandNames.includes(command) || ["exec", "render"].includes(command)) return;
  throw new UsageError(`${command} takes nothing after \`--\`, but was given ${word}`, {
    hint: `Leave out the \`--\`. \`ejstex ${command} --help\` lists the options; no others are passed on to TeX.`,
  });
}

async function parse(args: string[]): Promise<void> {
  const { default: yargs }: { default: (args: string[]) => Argv } = require("yargs");
  const parser = yargs(args);
  await parser
    .scriptName("ejstex")
    .usage("$0 COMMAND\n\nJavaScript inside TeX documents, built by the pdflatex you already run")
    .locale("en")
    .parserConfiguration({ "dot-notation": false, "greedy-arrays": false, "parse-positional-numbers": false })
    .middleware((options) => keepLastValues(options, parser), true)
    .middleware((options) => refuseNegatedText(options, parser), true)
    .middleware(() => refuseUnreadWords(args), true)
    .command(commands)
    .example("$0 exec pdflatex doc.tex", "Build a document, with nothing installed")
    .example("$0 install", "Make plain `pdflatex doc.tex` do the same")
    .strict()
    .version(version)
    .alias("help", "h")
    .wrap(Math.min(process.stdout.columns || 100, 100))
    .exitProcess(false)
    .fail((message, error) => {
      throw error && error.name !== "YError" ? error : usageError(message ?? error.message, args, parser);
    })
    .parseAsync();
}

export const run = (args: string[]): Promise<void> => reportingErrors(() => parse(withCommand(args)));
