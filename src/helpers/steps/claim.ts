// Mutual exclusion between builds, also on other machines. Node has no file locks, so each build makes an empty file
// under a name of its own, and goes on only if it then sees no other. Anyone may safely remove a dead build's file.
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { tryCall } from "../../base/error.ts";
import { entryAt, writing } from "../../base/files.ts";
import { sha256 } from "../../base/fingerprint.ts";
import { allEntriesOf } from "../../base/folders.ts";
import { machineName } from "../../base/machine.ts";
import { isRunning, sleep } from "../../base/signals.ts";

const CLAIM = /^\.ejstex-claim-(\w+)-(\w+)-(\d+)-\w+$/;
const POLL_MS = 100;
/** A file that is not touched for this many polls is a dead build's. That needs no common clock. */
const SILENT_POLLS = 600;
/** In a thread, since the main one is blocked while a command runs. */
const HEARTBEAT = `
const { workerData: file } = require("node:worker_threads");
setInterval(() => require("node:fs").utimes(file, new Date(), new Date(), () => {}), 5000);`;

const remove = (file: string): void => tryCall(() => fs.unlinkSync(file));

/** Runs `body` while no other build runs one for the same `subject` in `folder`. `onWait` is called at most once. */
export function whileClaimed<T>(folder: string, subject: string, body: () => T, onWait?: () => void): T {
  const [key, machine] = [sha256(subject).slice(0, 16), machineName()];
  const own = path.join(folder, `.ejstex-claim-${key}-${machine}-${process.pid}-${randomUUID().slice(0, 8)}`);
  const firstSeen = new Map<string, number>();
  const isTaken = (poll: number): boolean =>
    allEntriesOf(folder).some(({ name }) => {
      const [, itsKey, itsMachine, pid] = CLAIM.exec(name) ?? [];
      const file = path.join(folder, name);
      if (itsKey === undefined || file === own) return false;
      const beat = `${name} ${entryAt(file)?.mtimeMs}`;
      const since = firstSeen.get(beat) ?? poll;
      firstSeen.set(beat, since);
      const isDead = poll - since > SILENT_POLLS || (itsMachine === machine && !isRunning(Number(pid)));
      if (isDead) remove(file);
      return !isDead && itsKey === key;
    });
  for (let poll = 0; ; poll++) {
    if (!isTaken(poll)) {
      writing(own, () => fs.writeFileSync(own, "", { flag: "wx" }));
      if (!isTaken(poll)) break;
      remove(own);
    }
    if (poll === 1) onWait?.();
    // Two builds that have given way to each other must not do so again.
    sleep(POLL_MS * (0.5 + Math.random()));
  }
  let heartbeat: Worker | undefined;
  try {
    heartbeat = new Worker(HEARTBEAT, { eval: true, execArgv: [], env: {}, workerData: own });
    heartbeat.unref();
    return body();
  } finally {
    void heartbeat?.terminate();
    remove(own);
  }
}
