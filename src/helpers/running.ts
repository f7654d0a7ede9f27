// `job` and `vars` for modules, which outlive a run: each look goes to the run that is calling.
import { type Job, optionalContext } from "../runtime/context.ts";

function viewOf<Value extends object>(key: "job" | "vars"): Readonly<Value> {
  const current = (): object => optionalContext()?.run[key] ?? {};
  return new Proxy({} as Value, {
    get: (_, name) => Reflect.get(current(), name),
    has: (_, name) => name in current(),
    ownKeys: () => Reflect.ownKeys(current()),
    getOwnPropertyDescriptor: (_, name) => Reflect.getOwnPropertyDescriptor(current(), name),
    set: () => false,
  });
}

/** The build that the running template is part of. */
export const job: Readonly<Job> = viewOf("job");
/** The caller's variables. */
export const vars: Readonly<Record<string, unknown>> = viewOf("vars");
