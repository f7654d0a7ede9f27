// What one build of a job leaves for the next, in `JOB.etx.d/state`. It only saves work: a file that is missing,
// damaged or of another version is as good as none. Restricted code can write there, so readers check what they get.
import fs from "node:fs";
import path from "node:path";
import { messageOf } from "../base/error.ts";
import { contentOf } from "../base/files.ts";
import { jsonFields } from "../base/json.ts";
import { writeWorkFile } from "../runtime/work-files.ts";
import type { Plan } from "./plan.ts";

const VERSION = 1;

export const STATE_FOLDER = "state";

const fileOf = ({ workDirectory }: Plan, name: string): string =>
  path.join(workDirectory, STATE_FOLDER, `${name}.json`);

export function readState(plan: Plan, name: string): Record<string, unknown> {
  const { version, state } = jsonFields(contentOf(fileOf(plan, name))?.toString());
  return version === VERSION && typeof state === "object" ? { ...state } : {};
}

/** An empty state leaves no file. */
export function writeState(plan: Plan, name: string, state: object): void {
  const file = fileOf(plan, name);
  try {
    if (Object.keys(state).length > 0)
      writeWorkFile(plan.workDirectory, file, Buffer.from(`${JSON.stringify({ version: VERSION, state })}\n`));
    else if (Object.keys(readState(plan, name)).length > 0) fs.rmSync(file);
  } catch (error) {
    plan.reporter.debug(`${file} is not kept: ${messageOf(error)}`);
  }
}
