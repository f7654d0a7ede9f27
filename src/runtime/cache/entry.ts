// A result of `cached`: a checksummed file that holds a line of JSON, and then the packed value.
import type { SnapshotEntry } from "../../base/snapshot.ts";
import { readChecksummed, writeChecksummed } from "../work-files.ts";
import type { Name } from "./names.ts";
import type { LogPart } from "./read-log.ts";

const FORMAT = "ejstex-cache 2";

export interface CacheEntry {
  /** The orders of columns that the function loaded, which `table` needs after a hit too. */
  orders?: (readonly string[])[];
  /** What the function itself has read, and the paths whose status it has asked for. */
  reads: SnapshotEntry[];
  statuses: SnapshotEntry[];
  /** All that the run had read when the function ended. */
  log: LogPart;
  /** What the function and its key name, and the digest of those files. */
  names: Name[];
  named: string;
  assets: SnapshotEntry[];
  /** Whether the function gave a promise, as a hit must then do. */
  isAsync: boolean;
  packed: Buffer;
}

/** Nothing for a file that is missing, damaged or of another format. */
export function readEntry(file: string): CacheEntry | undefined {
  const body = readChecksummed(file, FORMAT);
  if (!body) return undefined;
  const end = body.indexOf("\n");
  return { ...JSON.parse(body.toString("utf8", 0, end)), packed: body.subarray(end + 1) };
}

export function writeEntry(workDirectory: string, file: string, { packed, ...facts }: CacheEntry): void {
  const body = Buffer.concat([Buffer.from(`${JSON.stringify(facts)}\n`), packed]);
  writeChecksummed(workDirectory, file, FORMAT, body);
}
