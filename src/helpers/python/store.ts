// Python's kept results, in JOB.etx.d/cache/python: one file for all calls, and one for each pickle and drawing.
import fs from "node:fs";
import path from "node:path";
import { version } from "../../../package.json";
import { contentOf } from "../../base/files.ts";
import { sha256 } from "../../base/fingerprint.ts";
import type { SnapshotEntry } from "../../base/snapshot.ts";
import { readChecksummed, writeChecksummed, writeWorkFile } from "../../runtime/work-files.ts";
import type { Wire } from "./protocol.ts";

const FORMAT = `ejstex-python 2 ${version}`;
const RESULTS = "results";

export interface KeptFigure {
  hasSize: boolean;
  /** A blob's digest. Not every figure can be pickled. */
  pickle?: string;
  /** A blob's digest for each size and format, the latest last. */
  drawings: [variant: string, digest: string][];
}

export interface KeptCall {
  /** The digest of its code, its values and its folder. */
  key: string;
  value: Wire;
  figures: KeptFigure[];
  /** See `PythonReply`. */
  names?: string[];
  /** See `Observed`. */
  read: SnapshotEntry[];
  named: SnapshotEntry[];
  asked: SnapshotEntry[];
  dated: SnapshotEntry[];
  sought: SnapshotEntry[];
  strings: string[];
  folders: string[];
  /** Of the files that those strings and the call's values name. */
  digest?: string;
}

export interface Results {
  /** The digest of the interpreter's path and of the environment variables that steer it. */
  setting: string;
  calls: KeptCall[];
  /** These three hold for all calls together. */
  installed: SnapshotEntry[];
  written: SnapshotEntry[];
  variables: SnapshotEntry[];
}

export class Store {
  private readonly folder: string;
  private readonly unsaved = new Map<string, Buffer>();

  constructor(private readonly workDirectory: string) {
    this.folder = path.join(workDirectory, "cache", "python");
  }

  /** Nothing if the file is missing, damaged or of another format. */
  read(): Results | undefined {
    const body = readChecksummed(path.join(this.folder, RESULTS), FORMAT);
    return body && JSON.parse(String(body));
  }

  /** Gives the blob's digest. It reaches the disk with the results that name it. */
  addBlob(content: Buffer): string {
    const digest = sha256(content);
    this.unsaved.set(digest, content);
    return digest;
  }

  blob(digest: string | undefined): Buffer | undefined {
    if (digest === undefined) return undefined;
    const content = this.unsaved.get(digest) ?? contentOf(path.join(this.folder, digest));
    return content && sha256(content) === digest ? content : undefined;
  }

  write(results: Results): void {
    const figures = results.calls.flatMap((call) => call.figures);
    const used = new Set(figures.flatMap(({ pickle, drawings }) => [pickle, ...drawings.map(([, digest]) => digest)]));
    for (const [digest, content] of this.unsaved)
      if (used.has(digest)) writeWorkFile(this.workDirectory, path.join(this.folder, digest), content);
    writeChecksummed(this.workDirectory, path.join(this.folder, RESULTS), FORMAT, Buffer.from(JSON.stringify(results)));
    for (const name of fs.readdirSync(this.folder)) {
      if (/^[\da-f]{64}$/.test(name) && !used.has(name)) fs.rmSync(path.join(this.folder, name), { force: true });
    }
  }
}
