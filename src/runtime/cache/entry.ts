// A cache file: a line with the format's version and the digest of the rest, a line of JSON, and the packed value.
import fs from "node:fs";
import { sha256 } from "../../base/fingerprint.ts";
import type { SnapshotEntry } from "../../base/snapshot.ts";
import { writeWorkFile } from "../work-files.ts";

const FORMAT = "ejstex-cache 1";

export interface CacheEntry {
  /** The orders of columns that the function loaded, which `table` needs after a hit too. */
  orders?: (readonly string[])[];
  reads: SnapshotEntry[];
  assets: SnapshotEntry[];
  /** Whether the function gave a promise, as a hit must then do. */
  isAsync: boolean;
  packed: Buffer;
}

/** Nothing for a file that is missing, damaged or of another format. */
export function readEntry(file: string): CacheEntry | undefined {
  try {
    const bytes = fs.readFileSync(file);
    const body = bytes.subarray(bytes.indexOf("\n") + 1);
    if (bytes.toString("latin1", 0, bytes.length - body.length) !== `${FORMAT} ${sha256(body)}\n`) return undefined;
    const end = body.indexOf("\n");
    return { ...JSON.parse(body.toString("utf8", 0, end)), packed: body.subarray(end + 1) };
  } catch {
    return undefined;
  }
}

export function writeEntry(workDirectory: string, file: string, { packed, ...facts }: CacheEntry): void {
  const body = Buffer.concat([Buffer.from(`${JSON.stringify(facts)}\n`), packed]);
  writeWorkFile(workDirectory, file, Buffer.concat([Buffer.from(`${FORMAT} ${sha256(body)}\n`), body]));
}
