// What a tree may hold. A recording does not say by which name a file was asked for, so each gets all that could be it.
import path from "node:path";
import { type Decoded, decode, encodeLike } from "../../base/encoding.ts";
import { isInside, readBytes } from "../../base/files.ts";
import type { Plan } from "../../document/plan.ts";
import type { Expansion } from "../../expand/expander.ts";
import { searchNames } from "../../tex/kpsewhich.ts";
import type { TreePlaces } from "./layout.ts";
import { renameFiles } from "./names.ts";
import { keptPlain, syntaxesFor } from "./plain.ts";
import { type TextVersion, TextVersions, versionName } from "./versions.ts";

export interface TreeEntry {
  /** The file that it comes from. */
  origin: string;
  /** Where that is not simply copied. */
  content?: Buffer;
  places: string[];
  /** Which of the origin's expansions it is, from 0. Unset for a file that is not expanded. */
  version?: number;
  /** Whether the author's build read it, so that the tree's must. */
  isRequired: boolean;
}

/** What the author's build has shown. */
export interface Material {
  expansion: Expansion;
  /** See `Survey`. */
  needed: Set<string>;
  /** The files that TeX shows as they are. */
  listed: Set<string>;
}

export const TEX_SOURCE = /\.(tex|ltx|tikz|pgf|pdf_tex|pdf_t|eps_tex)$/;
export const PACKAGE = /\.(sty|cls|clo|def|cfg)$/;

/** The author's files and the assets, in place of the expansion's files. */
export function originsOf({ expansion, needed }: Material): string[] {
  const generated = new Set(expansion.files.map((file) => file.path));
  return [...new Set([...expansion.files.map(({ source }) => source), ...needed])].filter((one) => !generated.has(one));
}

export function entriesFor(plan: Plan, material: Material, layout: TreePlaces): TreeEntry[] {
  const { expansion, needed, listed } = material;
  const origins = originsOf(material);
  const isMade = (file: string): boolean => isInside(plan.job.outputDirectory, file);
  const found = searchNames(
    origins.filter((file) => !isMade(file)),
    plan.lookup.searcher,
  );
  const versions = new TextVersions(expansion, listed, new Set(origins));
  const readVersions = new Set(
    expansion.files.filter((file) => needed.has(file.path)).map(({ expanded }) => versions.ofExpanded.get(expanded)),
  );
  const syntaxes = syntaxesFor(plan);

  const finish = (file: string, decoded: Decoded, isInput: boolean): Buffer => {
    const renamed = renameFiles(layout.withoutScratch(decoded.text), (name) => layout.rename(name));
    return encodeLike(isInput ? keptPlain({ file, text: renamed }, syntaxes) : renamed, decoded);
  };
  const contentOf = (file: string, version: TextVersion | undefined): Buffer | undefined => {
    if (version) return version.isListing ? undefined : finish(file, { ...version.source, ...version }, true);
    const isInput = versions.inputs.has(file) || TEX_SOURCE.test(file);
    if (listed.has(file) || !(isInput || PACKAGE.test(file))) return undefined;
    return finish(file, decode(readBytes(file)), isInput && isMade(file));
  };

  return origins.flatMap((origin) => {
    const isDocument = origin === plan.document.path;
    const names = isDocument ? [path.basename(origin)] : [layout.placeOf(origin), ...(found.get(origin) ?? [])];
    const all = versions.ofFile.get(origin) ?? [undefined];
    // A plain file that is listed and input has one text for both.
    const expanded = all.filter((one) => !(one?.isListing && one.source.syntax));
    return all.map((version) => ({
      origin,
      version: version && expanded.includes(version) ? expanded.indexOf(version) : undefined,
      content: contentOf(origin, version),
      places: [...new Set(names)].map((name) => versionName(name, origin, version?.number ?? 1)),
      // An `.aux` file of the author's may be read only because an older one names it.
      isRequired:
        (version !== undefined && readVersions.has(version)) ||
        (all.length === 1 && needed.has(origin) && !origin.endsWith(".aux")),
    }));
  });
}
