// The options that `install`, `uninstall` and `doctor` share.
import os from "node:os";
import path from "node:path";
import type { Argv } from "yargs";
import { ENGINE_NAMES, SHIM_NAMES } from "../engine/names.ts";
import { defaultShimFolder } from "../install/install.ts";
import { type ShellName, shells, usersShell } from "./shells.ts";
import { takesText, UsageError } from "./usage.ts";

export interface ShimOptions {
  dir?: string;
  names?: string[];
}

export function shimOptions(parser: Argv): Argv<ShimOptions> {
  return parser
    .option("dir", {
      ...takesText,
      describe: "The shims' folder",
      defaultDescription: defaultShimFolder().replace(os.homedir() + path.sep, `~${path.sep}`),
    })
    .option("names", {
      ...takesText,
      array: true,
      describe: "Only these engines, or erbtex, with commas between",
      defaultDescription: "the eleven usual ones",
    });
}

export interface ProfileOptions {
  shell: ShellName;
  "edit-profile"?: boolean;
}

export function profileOptions<T>(parser: Argv<T>, edit: string): Argv<T & ProfileOptions> {
  return parser.option("edit-profile", { type: "boolean", describe: edit }).option("shell", {
    choices: Object.keys(shells) as ShellName[],
    default: usersShell(),
    requiresArg: true,
    describe: "Your shell",
  });
}

export function chosenShims(
  { dir, names }: ShimOptions,
  usual = ENGINE_NAMES,
): { folder: string; names: readonly string[] } {
  if (dir === "") throw new UsageError("--dir is empty", { hint: "Name a folder, or leave the option out." });
  const chosen = names?.flatMap((list) => list.split(",")).map((name) => name.trim()) ?? usual;
  const unknown = chosen.find((name) => !SHIM_NAMES.includes(name));
  if (unknown !== undefined) {
    throw new UsageError(`--names: "${unknown}" is not an engine`, { hint: `Choose from ${SHIM_NAMES.join(", ")}.` });
  }
  // Shells leave the tilde in `--dir=~/bin` alone.
  const folder = path.resolve(dir?.replace(/^~(?=$|[/\\])/, () => os.homedir()) ?? defaultShimFolder());
  return { folder, names: [...new Set(chosen)] };
}
