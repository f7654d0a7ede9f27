import os from "node:os";
import { statOf } from "./files.ts";
import { sha256 } from "./fingerprint.ts";

/** Names the set of process numbers that ours belongs to. Containers may share a host name, but not those. */
export function machineName(): string {
  const namespace = statOf("/proc/self/ns/pid")?.ino;
  return sha256(`${os.hostname()} ${namespace}`).slice(0, 8);
}
