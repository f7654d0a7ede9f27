// Closes every part of Node that allowed.ts does not name. The paths of files are checked in files.ts.
import Module from "node:module";
import { runInNewContext } from "node:vm";
import { refusal } from "../../../runtime/refusal.ts";
import type { Hookable, ResolveHook } from "../own-package.ts";
import { VISIBLE_VARIABLE } from "../rights.ts";
import { ALIASES, GLOBALS, LANGUAGE, LEFT_TO_NODE, MEMBERS, namesIn, WHOLE_MODULES } from "./allowed.ts";
import { closeMembers } from "./close-members.ts";
import { intercept } from "./intercept.ts";

/** Code can reach these without importing them. */
const ALWAYS_AT_HAND = "fs module net process";
/** A Node without hooks for imports gets no new features, and these are its other modules that can do harm. */
const CLOSED_WITHOUT_HOOKS = "dgram dns os sqlite trace_events v8";

const { getBuiltinModule } = process;
const openModules = namesIn(`${WHOLE_MODULES} ${LEFT_TO_NODE}`);
/** For each module that has been closed, the members that could not be replaced. */
const closed = new Map<string, string[]>();

function close(id: string): string[] {
  const known = closed.get(id);
  if (known) return known;
  const stuck: string[] = [];
  const exports = Module.isBuiltin(`node:${id}`) ? getBuiltinModule(`node:${id}`) : undefined;
  for (const [part, allowed] of Object.entries(MEMBERS)) {
    if (part !== id && !part.startsWith(`${id}.`)) continue;
    const [, ...keys] = part.split(".");
    const owner = keys.reduce<object | undefined>((parent, key) => parent && Reflect.get(parent, key), exports);
    if (owner) stuck.push(...closeMembers(owner, `${part}.`, namesIn(allowed)));
  }
  closed.set(id, stuck);
  return stuck;
}

/** Most modules are closed only when they are first asked for, since loading them all would slow every start. */
function beforeImport(specifier: string): void {
  if (!Module.isBuiltin(specifier)) return;
  const name = specifier.replace(/^node:/, "");
  if (openModules.has(name)) return;
  const id = ALIASES[name] ?? name;
  if (!Object.hasOwn(MEMBERS, id)) throw refusal(`import node:${name}`);
  const isNew = !closed.has(id);
  const [stuck] = close(id);
  if (isNew) Module.syncBuiltinESMExports();
  if (stuck) throw refusal(`import node:${name}, since ejstex cannot guard ${stuck} in this version of Node`);
}

function closeImports(): void {
  intercept(process, "getBuiltinModule", ([specifier]) => beforeImport(String(specifier)));
  const hookable = Module as Hookable;
  if (!hookable.registerHooks) {
    for (const id of namesIn(CLOSED_WITHOUT_HOOKS)) close(id);
    return;
  }
  const resolve: ResolveHook = (specifier, context, next) => {
    const resolved = next(specifier, context);
    beforeImport(resolved.url);
    return resolved;
  };
  const register = hookable.registerHooks;
  register({ resolve });
  // The hook that was registered last sees the final answer, so ours follows each one of the document's.
  hookable.registerHooks = (hooks) => {
    const registered = register(hooks);
    register({ resolve });
    return registered;
  };
}

function closeGlobals(): void {
  const allowed = namesIn(`${GLOBALS} ${LANGUAGE}`);
  if (Object.getOwnPropertyNames(globalThis).some((name) => !allowed.has(name) && name !== "fetch")) {
    for (const name of runInNewContext("Object.getOwnPropertyNames(globalThis)")) allowed.add(name);
  }
  closeMembers(globalThis, "", allowed);
}

export function lockDown(): void {
  for (const name of Object.keys(process.env)) if (!VISIBLE_VARIABLE.test(name)) delete process.env[name];
  for (const id of namesIn(ALWAYS_AT_HAND)) close(id);
  closeGlobals();
  closeImports();
}
