import { codeOf, EjstexError } from "../base/error.ts";

export const TRUST_HINT =
  "If you trust this document, run TeX with -shell-escape, set EJSTEX_TRUST=1, or run `ejstex trust` in its folder.";

/** `attempt` completes "restricted code may not …". */
export function refusal(attempt: string): EjstexError {
  return Object.assign(new EjstexError(`restricted code may not ${attempt}`, { hint: TRUST_HINT }), {
    code: "ERR_ACCESS_DENIED",
  });
}

const attempts: Record<string, string> = {
  FileSystemRead: "read",
  FileSystemWrite: "write",
  ChildProcess: "start a process",
  WorkerThreads: "start a worker thread",
  Inspector: "use the inspector",
  WASI: "use WASI",
  Net: "use the network",
};

/** The refusal that an error of Node's permission model stands for. */
export function refusalBehind(error: unknown): EjstexError | undefined {
  if (codeOf(error) === "ERR_DLOPEN_DISABLED") return refusal("load a native addon");
  if (codeOf(error) !== "ERR_ACCESS_DENIED") return undefined;
  const { permission = "", resource = "" } = error as { permission?: string; resource?: string };
  return refusal(`${attempts[permission] ?? "use this part of Node"} ${resource}`.trim());
}
