// Which file an input command reads, given the imports that are under way.
import type { Found, Lookup } from "../lookup.ts";
import type { FileRequest } from "./commands.ts";

export interface Resolved {
  found: Found;
  /** The name by which `\includeonly` knows it. */
  includeName: string;
  /** The import folders for the file's own inputs, innermost first, each with its closing slash. */
  folders: string[];
}

const withSlash = (folder: string): string => (folder === "" || folder.endsWith("/") ? folder : `${folder}/`);

/** `inputPath` is that of `Macros`. */
export function resolveRequest(
  request: FileRequest,
  folders: string[],
  lookup: Pick<Lookup, "find">,
  inputPath: string[] = [],
): Resolved | undefined {
  const { kind, isBare } = request;
  const [, pathFolder = "", base = ""] = /^(.*\/)?(.*)$/s.exec(request.name) ?? [];
  const name = kind.takes === "path" ? base : request.name;
  const own = kind.takes === "path" ? pathFolder : withSlash(request.folder);
  const current = kind.takes === "folder" ? own : (folders[0] ?? "") + own;
  const inner = kind.takes === "name" ? folders : [current, ...folders];
  // The import package tries its folders before the name alone.
  for (const folder of isBare || name.startsWith("/") ? [""] : [...inner, "", ...inputPath.map(withSlash)]) {
    const found = lookup.find(folder + name, kind.isInclude === true);
    if (found) return { found, includeName: (kind.takes === "name" ? "" : current) + name, folders: inner };
  }
  return undefined;
}
