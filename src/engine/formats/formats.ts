// The formats of one batch, each for a head that several rows share.
import path from "node:path";
import { sha256 } from "../../base/fingerprint.ts";
import type { PassRequest } from "../pass.ts";
import { type DumpedFormat, dump } from "./dump.ts";

/** What is known of one head. */
export interface Head {
  /** Settles when the first build that had it is over. */
  first?: Promise<void>;
  /** Set once a dump has begun. */
  format?: Promise<DumpedFormat | undefined>;
  /** Whether a run from the format equals a normal one. Unset until one has been tried. */
  isSound?: boolean;
}

/** Making and proving a format costs about what this many rows save by it. */
const MIN_ROWS = 4;
/** Each takes some 20 MB of disk. */
const MAX_FORMATS = 8;
const MAX_HEADS = 256;

export function refuse(head: Head, reason: string, { plan }: PassRequest): undefined {
  plan.reporter.debug(`the preamble gets no format: ${reason}`);
  head.isSound = false;
}

export class Formats {
  private readonly heads = new Map<string, Head>();
  private count = 0;

  /** `rowsLeft` counts the rows that are not yet begun. */
  constructor(
    private readonly folder: string,
    private readonly rowsLeft: () => number,
  ) {}

  headFor(text: string): Head | undefined {
    const key = sha256(text);
    if (!this.heads.has(key) && this.heads.size < MAX_HEADS) this.heads.set(key, {});
    return this.heads.get(key);
  }

  /** Dumps a head that a second row has, unless that has been done or would not pay. Says whether it did. */
  async dumpIfWorthwhile(head: Head, text: string, request: PassRequest): Promise<boolean> {
    if (head.format || head.isSound === false || this.count >= MAX_FORMATS || this.rowsLeft() < MIN_ROWS) return false;
    const dumped = dump(request, text, path.join(this.folder, `head-${++this.count}.fmt`));
    head.format = dumped.then((format) => (typeof format === "string" ? refuse(head, format, request) : format));
    await head.format;
    return true;
  }
}
