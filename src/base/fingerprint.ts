import fs from "node:fs";
import { codeOf, tryCall } from "./error.ts";
import { entryAt, realPathOf, statOf, withDescriptor } from "./files.ts";
import { listingOf } from "./folders.ts";
import { MiB } from "./limits.ts";

/** Digests made by this process, with the status that the file had. */
export const knownDigests = new Map<string, { status: string; digest: string }>();

/** The coarsest file systems count time in steps of two seconds, within which a file can change unseen. */
const SETTLED_MS = 2500;

export function sha256(content: string | Uint8Array): string {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  return createHash("sha256").update(content).digest("hex");
}

/** For telling few texts apart, where loading node:crypto would cost more than that is worth. */
export function checksum(texts: string[]): number {
  let sum = 0;
  for (const text of texts)
    for (let at = 0; at < text.length; at++) sum = (Math.imul(sum, 31) + text.charCodeAt(at)) >>> 0;
  return sum;
}

/** A new one for each of many small files would cost more than reading them. */
let sharedBlock: Buffer | undefined;

function digestOf(file: string): string {
  const { createHash }: typeof import("node:crypto") = require("node:crypto");
  const hash = createHash("sha256");
  sharedBlock ??= Buffer.allocUnsafe(MiB);
  const block = sharedBlock;
  withDescriptor(file, "r", (descriptor) => {
    for (let size = fs.readSync(descriptor, block); size > 0; size = fs.readSync(descriptor, block)) {
      hash.update(block.subarray(0, size));
    }
  });
  return hash.digest("hex");
}

const statusOf = ({ ino, size, mtimeMs, ctimeMs }: fs.Stats): string => [ino, size, mtimeMs, ctimeMs].join();

/** A text that changes with every write to a file, of the same bytes too. Nothing is read. Empty for what is no file. */
export function stampOf(file: string): string {
  const stats = statOf(file);
  return stats?.isFile() ? statusOf(stats) : "";
}

/** What a question such as "is this a folder?" can learn: a path's kind and permissions, and where it leads. */
export function kindOf(file: string): string {
  const entry = entryAt(file);
  if (!entry) return "";
  const target = entry.isSymbolicLink() ? tryCall(() => fs.readlinkSync(file)) : "";
  return [entry.mode, statOf(file)?.mode, target, realPathOf(file)].join();
}

/** Like `kindOf`, with the size and the date. */
export function datedKindOf(file: string): string {
  const stats = statOf(file);
  return [kindOf(file), stats?.size, stats?.mtimeMs].join();
}

/** A text that changes when a file's content, a folder's list of names, or the reason for having neither does. */
export function fingerprint(file: string): string {
  try {
    const stats = fs.statSync(file);
    if (stats.isDirectory()) return `folder ${sha256(listingOf(file).join("/"))}`;
    // A pipe or a device gives something else each time, and reading it here would take that away.
    if (!stats.isFile()) return `stream ${crypto.randomUUID()}`;
    const status = statusOf(stats);
    const before = knownDigests.get(file);
    if (before?.status === status) return before.digest;
    const isSettled = Date.now() - stats.ctimeMs > SETTLED_MS;
    const digest = digestOf(file);
    if (isSettled) knownDigests.set(file, { status, digest });
    return digest;
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined) throw error;
    return code;
  }
}
