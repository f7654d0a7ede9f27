// Looks at processes through Linux's /proc.
import fs from "node:fs";
import { until } from "./project.js";

function statusOf(pid) {
  try {
    const fields = fs.readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1).split(" ");
    return { state: fields[0], parent: Number(fields[1]), userSeconds: Number(fields[11]) / 100 };
  } catch {
    return undefined;
  }
}

/** A process that has ended but was not yet waited for does not count. */
export const isAlive = (pid) => ![undefined, "Z"].includes(statusOf(pid)?.state);

const isBusy = (pid) => ["R", "D"].includes(statusOf(pid)?.state);

export function descendantsOf(pid) {
  const all = fs.readdirSync("/proc").map(Number).filter(Boolean);
  const parents = new Map(all.map((one) => [one, statusOf(one)?.parent]));
  const below = (top) => all.filter((one) => parents.get(one) === top).flatMap((one) => [one, ...below(one)]);
  return below(pid);
}

/** Waits until a process and all that it has started have had nothing to do for a while. */
export async function untilIdle(pid) {
  let calm = 0;
  await until(() => {
    calm = [pid, ...descendantsOf(pid)].some((one) => isBusy(one)) ? 0 : calm + 1;
    return calm > 5;
  }, `process ${pid} and its descendants to be idle`);
}

/** Waits until a descendant has used a second of CPU time, which in a small document only an endless loop does. */
export function untilLooping(pid) {
  const isLooping = (one) => statusOf(one)?.userSeconds >= 1;
  return until(() => descendantsOf(pid).some(isLooping), `an endless loop in a descendant of process ${pid}`);
}

/** Empty for a process that has ended. */
export function commandOf(pid) {
  try {
    return fs.readFileSync(`/proc/${pid}/cmdline`, "utf8");
  } catch {
    return "";
  }
}

/** The paths of a process's open files. Linux adds " (deleted)" to one that was removed. */
export function openFilesOf(pid) {
  try {
    return fs.readdirSync(`/proc/${pid}/fd`).map((fd) => fs.readlinkSync(`/proc/${pid}/fd/${fd}`));
  } catch {
    return [];
  }
}
