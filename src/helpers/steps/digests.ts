// Keeps files' digests from one build to the next, so that a step's data is read only after it has been written to.
import path from "node:path";
import { EjstexError } from "../../base/error.ts";
import { contentOf } from "../../base/files.ts";
import { knownDigests } from "../../base/fingerprint.ts";
import { jsonFields } from "../../base/json.ts";
import { isRecord } from "../../runtime/arguments.ts";
import type { Context, Run } from "../../runtime/context.ts";
import { unobserved, writeWorkFile } from "../../runtime/work-files.ts";

const VERSION = 1;
const begun = new WeakSet<Run>();

export function keepDigests(context: Context): void {
  const { run } = context;
  if (!run.seesReads || begun.has(run)) return;
  begun.add(run);
  const file = path.join(run.workDirectory, "cache", "digests.json");
  const text = contentOf(file)?.toString();
  const { version, digests } = jsonFields(text);
  for (const [name, kept] of Object.entries(version === VERSION && isRecord(digests) ? digests : {})) {
    if (isRecord(kept) && !knownDigests.has(name))
      knownDigests.set(name, { status: String(kept.status), digest: String(kept.digest) });
  }
  run.atEnd(() => {
    const now = JSON.stringify({ version: VERSION, digests: Object.fromEntries(knownDigests) });
    if (now === text || knownDigests.size === 0) return;
    try {
      unobserved(context, () => writeWorkFile(run.workDirectory, file, Buffer.from(now)));
    } catch (error) {
      // The file only saves work.
      if (!(error instanceof EjstexError)) throw error;
    }
  });
}
