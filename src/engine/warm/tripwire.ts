// Tells whether TeX has asked for a file or folder that its mirror leaves out. A symbolic link that leads nowhere stands
// in its place, and Linux sets a link's access time whenever a path goes through it, whichever program asks and how.
import fs from "node:fs";
import path from "node:path";
import { statOf } from "../../base/files.ts";

const wasFollowed = (link: string): boolean => Boolean(fs.lstatSync(link, { throwIfNoEntry: false })?.atimeMs);

function makeLink(target: string, link: string): void {
  fs.symlinkSync(target, link);
  fs.lutimesSync(link, 0, 0);
}

export class Tripwire {
  /** Other systems, and disks that are mounted with `noatime`, keep no such times. */
  readonly works: boolean;
  /** All links lead through this one, so that one look tells that none was followed. */
  private readonly hub: string;

  constructor(folder: string) {
    this.hub = path.join(folder, "left-out");
    // It leads to itself, so nothing can be created through it.
    makeLink(this.hub, this.hub);
    statOf(this.hub);
    this.works = wasFollowed(this.hub);
    fs.lutimesSync(this.hub, 0, 0);
  }

  layAt(link: string): void {
    makeLink(this.hub, link);
  }

  /** Those of `entries` whose link has been followed. */
  tripped(entries: Iterable<string>, linkOf: (entry: string) => string): string[] {
    return wasFollowed(this.hub) ? [...entries].filter((entry) => wasFollowed(linkOf(entry))) : [];
  }
}
