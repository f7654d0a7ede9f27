// `ejstex.lock`: what each step has read, written and printed. docs/steps.md describes the format.
// It may come from anyone, so its commands and paths are only compared with the document's, and never run or opened.
import fs from "node:fs";
import { EjstexError } from "../../base/error.ts";
import { entryAt, isFile, readBytes, writeAtomically } from "../../base/files.ts";
import { jsonFields } from "../../base/json.ts";
import { isRecord } from "../../runtime/arguments.ts";

export const LOCK_NAME = "ejstex.lock";
const VERSION = 1;

/** The SHA-256 of each file, by its path from the lock's folder. */
export type Hashes = Record<string, string>;

/** What tells one call of `sh` from another. */
export interface StepCall {
  /** With `${}` in place of each value. */
  command: string;
  folder: string;
  /** A hash of the values and `stdin`, which may be secret. Unset without any. */
  values?: string;
}

export interface StepRecord extends StepCall {
  reads: Hashes;
  writes: Hashes;
  output: string;
}

export const isHash = (value: unknown): boolean => typeof value === "string" && /^[0-9a-f]{64}$/.test(value);

export const isSameCall = (one: StepCall, other: StepCall): boolean =>
  one.command === other.command && one.folder === other.folder && one.values === other.values;

function isStepRecord(value: unknown): value is StepRecord {
  if (!isRecord(value)) return false;
  const { command, folder, values = "", output, reads, writes } = value;
  return (
    [command, folder, values, output].every((text) => typeof text === "string") &&
    [reads, writes].every((hashes) => isRecord(hashes) && Object.values(hashes).every(isHash))
  );
}

/** A lock that cannot be used is an error, and not an empty one: hours of work may rest on it. */
export function readLock(file: string): StepRecord[] {
  if (!entryAt(file)) return [];
  // This throws the refusal where a link leads restricted code out of its project.
  fs.existsSync(file);
  const text = isFile(file) ? new TextDecoder().decode(readBytes(file)) : "";
  const { version, steps } = jsonFields(text);
  if (version === VERSION && Array.isArray(steps) && steps.every(isStepRecord)) return steps;
  if (typeof version === "number" && version > VERSION) {
    const message = `this lock file has version ${version}, and this ejstex reads only version ${VERSION}`;
    throw new EjstexError(message, { file, hint: "Install a later ejstex." });
  }
  const line = text.split("\n").findIndex((one) => one.startsWith("<<<<<<<")) + 1;
  if (line > 0) {
    const hint = `Keep the side whose results you keep, as with \`git checkout --ours ${LOCK_NAME}\`. A step that no longer matches runs again.`;
    throw new EjstexError("this lock file has a merge conflict", { file, line, hint });
  }
  const hint = `Restore it, as with \`git checkout ${LOCK_NAME}\`. Or delete it, and every step runs again.`;
  throw new EjstexError("this lock file is damaged", { file, hint });
}

/** Other documents and other rows share the lock, so a record goes only when a new one shows that it is out of date. */
function isReplaced(old: StepRecord, record: StepRecord): boolean {
  const written = Object.keys(old.writes);
  if (written.some((name) => Object.hasOwn(record.writes, name))) return true;
  const hasOldReads = Object.entries(old.reads).some(([name, hash]) => (record.reads[name] ?? hash) !== hash);
  return isSameCall(old, record) ? written.length === 0 || hasOldReads : written.length === 0 && hasOldReads;
}

const sortKey = ({ command, folder, values, writes }: StepRecord): string =>
  [command, folder, values, ...Object.keys(writes)].join("\0");

/** The caller must hold the lock's claim. */
export function addToLock(file: string, record: StepRecord): void {
  const steps = [...readLock(file).filter((old) => !isReplaced(old, record)), record];
  steps.sort((one, other) => (sortKey(one) < sortKey(other) ? -1 : 1));
  writeAtomically(file, `${JSON.stringify({ version: VERSION, steps }, null, 2)}\n`);
}
