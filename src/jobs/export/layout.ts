// Where each file goes in the tree. A place is a path from the document's folder, with `/` between its parts.
import path from "node:path";
import { isInside, relativeName } from "../../base/files.ts";
import type { Plan } from "../../document/plan.ts";

/** `name`, `name-2`, `name-3` and so on. */
export const numbered = (name: string, number: number): string => (number === 1 ? name : `${name}-${number}`);

/** The first numbered name that `taken` lacks, which then has it. Names there are in lower case, as some systems ignore case. */
export function freeName(stem: string, extension: string, taken: Set<string>): string {
  let number = 1;
  while (taken.has(`${numbered(stem, number)}${extension}`.toLowerCase())) number++;
  const name = numbered(stem, number) + extension;
  taken.add(name.toLowerCase());
  return name;
}

export interface Assets {
  /** New names for some. */
  names: Map<string, string>;
  /** The work directory of the author's last build, by whose paths its kept values name them. */
  lender: string | undefined;
}

export class TreePlaces {
  /** The author's folder that the top of the tree stands for. */
  readonly top: string;
  /** The files that do not lie below `top`, and that no code made. */
  private readonly outside: string[];
  /** Other folders and renamed files with their places, the innermost first. */
  private readonly homes: [folder: string, place: string][] = [];

  /** With a `climb` above 0, the document lies that deep in the tree, and names with `../` hold as they are. */
  constructor(
    private readonly plan: Plan,
    private readonly files: string[],
    climb: number,
    private readonly assets: Assets,
  ) {
    const { cwd, job, workDirectory } = plan;
    this.top = path.resolve(cwd, "../".repeat(climb));
    this.outside = files.filter((file) => !isInside(this.top, file) && !isInside(job.outputDirectory, file));
    const taken = new Set(files.map((file) => relativeName(cwd, file).replace(/\/.*/, "").toLowerCase()));
    const free = (name: string): string => freeName(name, "", taken);
    const [made, place] = [path.join(workDirectory, "assets"), free("assets")];
    for (const [old, name] of assets.names) this.homes.push([path.join(made, old), `${place}/${name}`]);
    this.homes.push([made, place], [workDirectory, place], [job.outputDirectory, "."]);
    let left = this.outside;
    for (let folder = path.dirname(this.top); left.length > 0; folder = path.dirname(folder)) {
      // On Windows, what is left at the root lies on another drive.
      if (folder === path.dirname(folder)) folder = path.parse(left[0] as string).root;
      const above = left.filter((file) => !isInside(folder, file));
      if (above.length < left.length) this.homes.push([folder, free("external")]);
      left = above;
    }
  }

  /** For a folder too. */
  placeOf(file: string): string {
    const { cwd, job } = this.plan;
    const isOwn = isInside(this.top, file) && !isInside(job.outputDirectory, file);
    const home = isOwn ? undefined : this.homes.find(([folder]) => isInside(folder, file));
    return home ? path.posix.join(home[1], relativeName(home[0], file)) : relativeName(cwd, file) || ".";
  }

  /** What an absolute name or one with `../` becomes. It may be only the start of a file's name, as in `../plots/a-`. */
  rename(name: string): string {
    const slash = name.endsWith("/") ? "/" : "";
    const start = path.resolve(this.plan.cwd, name);
    const prefix = slash ? path.join(start, path.sep) : start;
    const moved = path.isAbsolute(name) ? this.files : this.outside;
    return moved.some((file) => file.startsWith(prefix)) ? this.placeOf(start) + slash : name;
  }

  /** Puts places for the paths that `asset` and `job.outputDirectory` gave. */
  withoutScratch(text: string): string {
    const { cwd, job, workDirectory } = this.plan;
    const { lender } = this.assets;
    const ours = relativeName(cwd, workDirectory);
    const lent = (part: string): string =>
      lender ? part.replaceAll(`${relativeName(cwd, lender)}/assets/`, `${ours}/assets/`) : part;
    return this.homes
      .filter(([folder]) => isInside(job.outputDirectory, folder))
      .reduce(
        (rest, [folder, place]) => rest.replaceAll(relativeName(cwd, folder), place).replaceAll(folder, place),
        // Our own path may end in the lender's.
        text.split(ours).map(lent).join(ours),
      );
  }
}
