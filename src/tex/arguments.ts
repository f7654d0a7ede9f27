// TeX's command line: options, then a first line of input.
import { familyOf, optionNamed } from "./options.ts";

export interface GivenOption {
  name: string;
  value: string | undefined;
  /** The arguments that spell it are `args.slice(start, end)`. */
  start: number;
  end: number;
}

/** What the words after the options ask TeX to read. */
export type CommandLineInput =
  | { kind: "none" }
  /** A file, named by `args[index]` between `before` and `after`. Unless it `isWhole`, a blank in it needs quotes. */
  | { kind: "file"; name: string; index: number; before: string; after: string; isWhole: boolean }
  /** A line of TeX, made of all the arguments from `index` on. */
  | { kind: "code"; line: string; index: number };

export interface Invocation {
  engine: string;
  args: string[];
  options: GivenOption[];
  /** The index of the first argument after the options and their `--`. */
  inputStart: number;
  input: CommandLineInput;
}

// `*` asks for e-TeX's extensions and `&name` for a format. mylatexformat takes the document as the next word.
const PREFIX = /^\*?(&\S*(\s+|$))?("?mylatex(format)?\.ltx"?(\s+|$))?/;

function inputOf(args: string[], start: number): CommandLineInput {
  for (let index = start; index < args.length; index++) {
    const word = args[index] as string;
    const [before = ""] = PREFIX.exec(word) ?? [];
    const rest = word.slice(before.length);
    if (rest === "") continue;
    if (rest.trimStart().startsWith("\\")) return { kind: "code", line: args.slice(index).join(" "), index };
    const isWhole = index === start && before === "";
    const [name = ""] = isWhole ? [rest] : (/^("[^"]*"|\S)*/.exec(rest) ?? []);
    return { kind: "file", name: name.replaceAll('"', ""), index, before, after: rest.slice(name.length), isWhole };
  }
  return { kind: "none" };
}

export function parseArguments(engine: string, args: string[]): Invocation {
  const family = familyOf(engine);
  const options: GivenOption[] = [];
  let index = 0;
  for (let word = args[0]; word !== undefined && /^-./.test(word) && word !== "--"; word = args[index]) {
    const start = index++;
    const [, typed = "", attached] = /^--?([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    const option = optionNamed(typed, family);
    if (!option || (option.arity === "flag" && attached !== undefined)) continue;
    const value = option.arity === "value" ? (attached ?? args[index++]) : attached;
    if (option.arity !== "value" || value !== undefined) options.push({ name: option.name, value, start, end: index });
  }
  const inputStart = Math.min(index + Number(args[index] === "--"), args.length);
  return { engine, args, options, inputStart, input: inputOf(args, inputStart) };
}

export function hasOption({ options }: Invocation, ...names: string[]): boolean {
  return options.some(({ name }) => names.includes(name));
}

/** The last repeat wins. */
export function optionValue({ options }: Invocation, name: string): string | undefined {
  return options.findLast((option) => option.name === name)?.value;
}

/** The arguments, with another file in the document's place, or with another line of TeX. */
export function withInput({ args, input }: Invocation, replacement: string): string[] {
  if (input.kind === "none") return args;
  if (input.kind === "code") return [...args.slice(0, input.index), replacement];
  const name = !input.isWhole && replacement.includes(" ") ? `"${replacement}"` : replacement;
  return args.with(input.index, input.before + name + input.after);
}

/** Whether its interaction mode lets TeX stop at an error and ask what to do. */
export const mayAsk = (invocation: Invocation): boolean =>
  !/^(nonstop|batch)mode$/.test(optionValue(invocation, "interaction") ?? "");
