// The small programs that stand in for the engines. The templates of the scripts are in shims/.
import path from "node:path";
import { readOwnFile } from "../base/self.ts";
import { exeLauncher, recordedInExe } from "./windows/exe-launcher.ts";

/** What a launcher records. `node` is empty for the single binary. */
export interface LauncherTarget {
  name: string;
  node: string;
  program: string;
}

export const quoteForSh = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** cmd.exe reads scripts in the console's code page, so a user name outside ASCII survives only as a variable. */
function quoteForCmd(text: string): string {
  const home = process.env.USERPROFILE;
  if (home && text.startsWith(`${home}\\`)) return `%USERPROFILE%${quoteForCmd(text.slice(home.length))}`;
  return text.replaceAll("%", "%%");
}

const sh = {
  template: "shims/launcher.sh",
  lineEnd: "\n",
  quote: quoteForSh,
  assignment: /^_ejstex_(name|node|program)='((?:[^']|'\\'')*)'$/gm,
  unquote: (text: string): string => text.replaceAll("'\\''", "'"),
};

const cmd: typeof sh = {
  template: "shims/launcher.cmd",
  lineEnd: "\r\n",
  quote: quoteForCmd,
  assignment: /^set "_ejstex_(name|node|program)=(.*)"$/gm,
  unquote: (text) => text.replace(/%(\w*)%/g, (_, name: string) => (name ? (process.env[name] ?? "") : "%")),
};

const isWindows = process.platform === "win32";
const kind = isWindows ? cmd : sh;

export const launcherPath = (folder: string, name: string): string =>
  path.join(folder, isWindows ? `${name}.exe` : name);

/** The first release wrote .cmd scripts on Windows. One that exists is kept, since an editor may have its path. */
export const cmdLauncherPaths = (folder: string, name: string): string[] =>
  isWindows ? [path.join(folder, `${name}.cmd`)] : [];

export const isCmdLauncher = (file: string): boolean => isWindows && /\.cmd$/i.test(file);

/** What belongs in the launcher at this path. */
export function launcherBytes(file: string, target: LauncherTarget): Buffer {
  return isWindows && !isCmdLauncher(file) ? exeLauncher(target) : Buffer.from(launcherText(target));
}

export function launcherText(target: LauncherTarget): string {
  return readOwnFile(kind.template)
    .replace(/\r?\n/g, kind.lineEnd)
    .replace(/\{\{(name|node|program)\}\}/g, (_, key: keyof LauncherTarget) => kind.quote(target[key]));
}

/** What a launcher records, if it is of a format that we can read. */
export function targetOf(text: string): LauncherTarget | undefined {
  const found = [...text.matchAll(kind.assignment)].map(([, key, value = ""]) => [key, kind.unquote(value)]);
  const { name, node, program }: Partial<LauncherTarget> = text.startsWith("MZ")
    ? recordedInExe(text)
    : Object.fromEntries(found);
  return name && program && node !== undefined ? { name, node, program } : undefined;
}
