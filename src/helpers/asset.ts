import path from "node:path";
import { inspect } from "node:util";
import { EjstexError } from "../base/error.ts";
import { relativeName } from "../base/files.ts";
import { sha256 } from "../base/fingerprint.ts";
import { type Run, requireContext } from "../runtime/context.ts";
import { withoutMarks } from "../runtime/marks.ts";
import { Markup } from "../runtime/markup.ts";
import { isPromise } from "../runtime/value.ts";
import { unobserved, writeWorkFile } from "../runtime/work-files.ts";

/** For each run, the digest of each asset so far. Names are in lower case: macOS and Windows ignore case. */
const written = new WeakMap<Run, Map<string, string>>();

/** Names often come from data. One that TeX or a file system would misread is respelt, with a digest to keep it apart. */
function safeName(name: string): string {
  const safe = name.replace(/[^\w.-]+|\.$/g, "-").replace(/^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))/i, "_");
  if (safe === name) return name;
  const { name: stem, ext } = path.parse(safe);
  return `${stem.slice(0, 100)}-${sha256(name).slice(0, 8)}${ext}`;
}

function partsOf(name: unknown): string[] {
  const parts = typeof name === "string" || name instanceof String ? name.split("/") : [""];
  if (parts.every((part) => !["", ".", ".."].includes(part))) return parts.map(safeName);
  throw new EjstexError(`${inspect(name)} cannot be the name of an asset`, {
    hint: 'Use a relative name without "." or ".." in it, such as "points.dat" or "figures/logo.png".',
  });
}

function bytesOf(content: unknown): Uint8Array {
  if (typeof content === "string" || content instanceof String) return Buffer.from(withoutMarks(String(content)));
  if (ArrayBuffer.isView(content)) return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  if (content instanceof ArrayBuffer) return new Uint8Array(content);
  throw new EjstexError("the content of an asset must be text or bytes", {
    hint: isPromise(content) ? "Put `await` before it." : 'Make it a string, as with lines.join("\\n").',
  });
}

/** Writes a generated file under `JOB.etx.d/`, and returns its path for `\input`, `\includegraphics` and the like. */
export function asset(name: string, content: string | Markup | ArrayBufferView | ArrayBuffer): Markup {
  const context = requireContext("asset()");
  const { run } = context;
  const file = path.join(run.workDirectory, "assets", ...partsOf(name));
  const forTeX = relativeName(process.cwd(), file);
  const special = /[%#{}\\"]|\^\^/.exec(forTeX);
  if (special) {
    throw new EjstexError(`TeX cannot read the path ${forTeX}, because of the ${special[0]} in it`, {
      hint: "Rename the document or the output directory.",
    });
  }
  const bytes = bytesOf(content);
  const digest = sha256(bytes);
  const digests = written.get(run) ?? new Map<string, string>();
  if ((digests.get(file.toLowerCase()) ?? digest) !== digest) {
    throw new EjstexError(`the asset "${name}" was already written with other content`, {
      hint: "TeX starts after all code has run, and would see only the last one. Give each a name of its own.",
    });
  }
  unobserved(context, () => writeWorkFile(run.workDirectory, file, bytes));
  written.set(run, digests.set(file.toLowerCase(), digest));
  context.onAsset?.(file);
  return new Markup(forTeX);
}
