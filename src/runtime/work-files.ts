// Files that helpers keep below JOB.etx.d.
import fs from "node:fs";
import path from "node:path";
import { EjstexError } from "../base/error.ts";
import { contentOf, showPath, writeAtomically, writing } from "../base/files.ts";
import { sha256 } from "../base/fingerprint.ts";
import { type Context, within } from "./context.ts";

/** Runs our own file work, on which the document does not depend. */
export function unobserved<T>(context: Context, body: () => T): T {
  return within({ ...context, onRead() {}, onStatus: undefined }, body);
}

/** Writes `file`, which lies below `workDirectory`, unless it has this content already. */
export function writeWorkFile(workDirectory: string, file: string, content: Uint8Array): void {
  writing(file, () => {
    fs.mkdirSync(workDirectory, { recursive: true });
    // Node's permission model follows links, and a downloaded project can bring its own.
    for (let folder = path.dirname(file); folder.length > workDirectory.length; folder = path.dirname(folder)) {
      if (!fs.lstatSync(folder, { throwIfNoEntry: false })?.isSymbolicLink()) continue;
      throw new EjstexError(`cannot write ${showPath(file)}: ${showPath(folder)} is a link`, {
        hint: "Delete the link.",
      });
    }
    const stats = fs.lstatSync(file, { throwIfNoEntry: false });
    if (stats?.isFile() && stats.size === content.length && fs.readFileSync(file).equals(content)) return;
    fs.mkdirSync(path.dirname(file), { recursive: true });
    writeAtomically(file, content);
  });
}

const headerFor = (format: string, body: Uint8Array): string => `${format} ${sha256(body)}\n`;

/** Writes a work file whose first line has the name and version of its format, and the digest of `body`. */
export function writeChecksummed(workDirectory: string, file: string, format: string, body: Uint8Array): void {
  writeWorkFile(workDirectory, file, Buffer.concat([Buffer.from(headerFor(format, body)), body]));
}

/** The body of such a file. Nothing if it is missing, damaged or of another format. */
export function readChecksummed(file: string, format: string): Buffer | undefined {
  const bytes = contentOf(file);
  if (!bytes) return undefined;
  const start = bytes.indexOf("\n") + 1;
  const body = bytes.subarray(start);
  return bytes.toString("latin1", 0, start) === headerFor(format, body) ? body : undefined;
}
