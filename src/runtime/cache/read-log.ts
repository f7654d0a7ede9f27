// A result of `cached` rests on all that the run had read by then. To keep their size linear, each entry stores only
// the reads that were added since an earlier entry, and points to that one.
import { sha256 } from "../../base/fingerprint.ts";
import type { Run } from "../context.ts";
import { measureFor } from "./document-files.ts";

/** `version` counts the file's states in one run, since code may rewrite a file and read it again. */
export type LoggedRead = [file: string, measured: string, version: number];

export interface LogPart {
  /** Of all the reads, in whatever order. */
  digest: string;
  added: LoggedRead[];
  /** The entry that leads to the others, and the digest that it had. */
  earlier?: { entry: string; digest: string };
}

const keyOf = (read: LoggedRead): string => read.join("\0");

/** It reads files, so use it unobserved. */
export class ReadLog {
  private readonly reads: LoggedRead[] = [];
  private readonly keys = new Set<string>();
  private readonly latest = new Map<string, LoggedRead>();
  private sum = 0n;
  /** For each digest that the log has had, its length then. */
  private readonly lengths = new Map([["0", 0]]);
  /** The latest entry that stands for a start of this log. */
  private last: LogPart["earlier"];

  constructor(private readonly run: Run) {}

  /** Takes in the files that were read since the last call, as they are now. */
  update(): void {
    for (const file of this.run.takeReads()) {
      const [, before, version = 0] = this.latest.get(file) ?? [];
      const measured = measureFor(this.run)(file);
      if (measured !== before) this.add([file, measured, version + 1]);
    }
  }

  /** What an entry is to store. Call `noteStored` once it has. */
  part(): LogPart {
    const added = this.reads.slice(this.lengths.get(this.last?.digest ?? "0"));
    return { digest: this.digest, added, earlier: this.last };
  }

  noteStored(entry: string, { digest }: LogPart): void {
    if (digest === this.digest && digest !== this.last?.digest) this.last = { entry, digest };
  }

  /**
   * The reads of a stored part that this run has not made yet. Nothing if one of them has changed, or if this run has
   * read something more. `partOf` gives an earlier entry's part.
   */
  missingFrom(stored: LogPart, partOf: (entry: string) => LogPart | undefined): LoggedRead[] | undefined {
    const reads = new Map<string, LoggedRead>();
    const visited = new Set<string>();
    let [part, digest]: [LogPart | undefined, string] = [stored, stored.digest];
    while (!this.lengths.has(digest)) {
      if (part?.digest !== digest || visited.has(digest + part.earlier?.entry)) return undefined;
      visited.add(digest + part.earlier?.entry);
      for (const read of part.added) {
        if (!this.keys.has(keyOf(read)) && measureFor(this.run)(read[0]) !== read[1]) return undefined;
        reads.set(keyOf(read), read);
      }
      const earlier: LogPart["earlier"] = part.earlier;
      digest = earlier?.digest ?? "0";
      part = earlier && !this.lengths.has(digest) ? partOf(earlier.entry) : undefined;
    }
    if (!this.reads.slice(this.lengths.get(digest)).every((read) => reads.has(keyOf(read)))) return undefined;
    return [...reads.values()].filter((read) => !this.keys.has(keyOf(read)));
  }

  add(read: LoggedRead): void {
    const key = keyOf(read);
    if (this.keys.has(key)) return;
    this.keys.add(key);
    this.latest.set(read[0], read);
    this.sum ^= BigInt(`0x${sha256(key).slice(0, 32)}`);
    this.lengths.set(this.digest, this.reads.push(read));
  }

  private get digest(): string {
    return this.sum.toString(16);
  }
}
