// Leads the absolute paths of a call into a mirror. TeX breaks its lines by their length, so an alias is as long as
// the path that it stands for, and the text is a cold run's once the paths are put back.
import fs from "node:fs";
import path from "node:path";
import { isInside, realPathOf } from "../../base/files.ts";
import { escapeRegExp } from "../../base/regexp.ts";
import { optionValue, parseArguments } from "../../tex/arguments.ts";
import { bytesOf } from "../../tex/log/wrapping.ts";
import type { Mirror } from "./mirror.ts";
import type { WarmRequest } from "./request.ts";

/** With lines this long, the length of a path makes no difference. */
const UNBROKEN = 1000;
const MAX_PADDING = 250;
const OWN_FOLDER = "/proc/self/cwd";

/** The folders that the call names by an absolute path, as it spells them. */
export function absoluteFolders({ engineName, call }: WarmRequest): string[] {
  const { options, input } = parseArguments(engineName, call.args);
  const output = options.findLast(({ name }) => name === "output-directory")?.value?.replace(/(?<=.)\/+$/, "");
  const named =
    input.kind === "file" ? input.name : input.kind === "code" ? /[{"\s](\/[^{}"]*)/.exec(input.line)?.[1] : "";
  const folders = [output ?? "", path.dirname(named ?? "")].filter((folder) => path.isAbsolute(folder));
  return folders.filter(
    (folder, index) => !folders.some((other, at) => folder.startsWith(`${other}/`) || (other === folder && at < index)),
  );
}

export class Aliases {
  /** Why the engine's output could not be made a cold run's. */
  readonly obstacle: string | undefined;
  private readonly pairs: { alias: string; folder: string; pattern: RegExp }[];

  constructor(
    request: WarmRequest,
    private readonly mirror: Mirror,
  ) {
    this.pairs = absoluteFolders(request).map((folder, index) => {
      // Linux has a shorter way to a folder of ours.
      const isShort = folder.length < mirror.home.length + 2 && fs.existsSync(OWN_FOLDER);
      const start = isShort ? `${OWN_FOLDER}/.${index}` : path.join(mirror.home, String(index));
      const alias = start.padEnd(Math.min(Buffer.byteLength(folder), start.length + MAX_PADDING), "_");
      fs.symlinkSync(
        mirror.pathOf(path.resolve(folder)),
        isShort ? mirror.reserve(alias.replace(OWN_FOLDER, () => mirror.keyOf(request.call.cwd))) : alias,
      );
      const pattern = new RegExp([...bytesOf(alias)].map(escapeRegExp).join("\n?"), "g");
      return { alias, folder, pattern };
    });
    const isExact = this.pairs.every(({ alias, folder }) => alias.length === folder.length && /^[!-~]+$/.test(folder));
    const isUnbroken =
      Number(request.call.env.max_print_line) >= UNBROKEN && this.pairs.every(({ folder }) => !folder.includes(" "));
    if (!isExact && !isUnbroken) this.obstacle = "the call has an absolute path that is very short, or not plain ASCII";
    else if (!this.keepsJobInside(request))
      this.obstacle = "the job's files would lie outside a waiting engine's folder";
  }

  /** `openout_any` does not apply to the output directory and the job's name. */
  private keepsJobInside({ engineName, call, jobName }: WarmRequest): boolean {
    const cwd = this.mirror.pathOf(call.cwd);
    const invocation = parseArguments(
      engineName,
      call.args.map((word) => this.into(word)),
    );
    const output = (optionValue(invocation, "output-directory") ?? ".").replace(OWN_FOLDER, () => cwd);
    const folder = path.isAbsolute(output) ? output : `${cwd}/${output}`;
    return !path.isAbsolute(jobName) && isInside(this.mirror.pathOf("/"), realPathOf(`${folder}/${jobName}.log`));
  }

  /** Whether a text holds a path that a cold run would not know. */
  leaksInto(text: Buffer): boolean {
    return [this.mirror.home, ...this.pairs.map(({ alias }) => alias)].some((name) => text.includes(name));
  }

  /** An argument with aliases for the folders. */
  into(word: string): string {
    const lead = (text: string, { alias, folder }: (typeof this.pairs)[number]): string =>
      text.replace(new RegExp(`(?<=^|[={"\\s])${escapeRegExp(folder)}(?=/|$)`), () => alias);
    return this.pairs.reduce(lead, word);
  }

  /** TeX's output, read as Latin-1, with the folders' own names. Line breaks stay where they are. */
  restore(text: string): string {
    return this.pairs.reduce((rest, { folder, pattern }) => {
      const own = bytesOf(folder);
      return rest.replace(pattern, (found) => {
        let at = 0;
        return found.includes("\n") ? found.replace(/[^\n]/g, () => own.charAt(at++)) : own;
      });
    }, text);
  }

  /** The same for a recording or a SyncTeX file, which also name the engine's current directory. */
  restorePaths(text: string): string {
    return this.restore(text).replaceAll(this.mirror.root, "");
  }
}
