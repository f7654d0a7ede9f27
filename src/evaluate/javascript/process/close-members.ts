// Replaces the members of one of Node's objects with stand-ins that refuse when they are used.
// They do not refuse to be imported or looked at: libraries do that to much that they never call.
import { refusal } from "../../../runtime/refusal.ts";

function connecting(args: unknown[]): string {
  const [first, second] = args.flat();
  const given = typeof first === "object" ? first : { port: first, host: typeof second === "string" ? second : "" };
  const { host, port, path } = (given ?? {}) as Record<string, unknown>;
  return `open a socket to ${path ?? `${host || "localhost"}:${port}`}`;
}

/** Plainer words for some refusals. This table decides nothing. */
const ATTEMPTS: [name: RegExp, attempt: (args: unknown[]) => string][] = [
  [/^net\.Socket\.prototype\.connect$/, connecting],
  [/^net\.(Server\.|_createServerHandle|BoundSocket)/, () => "open a socket to listen on"],
  [/^dgram\./, () => "open a UDP socket"],
  [/^dns\./, ([name]) => `look up ${name} on the network`],
  [/^fetch$/, ([resource]) => `fetch ${(resource as Request | undefined)?.url ?? resource}`],
  [/^process\.(_?kill|_debugProcess)$/, () => "signal a process"],
  [/^process\.report\./, () => "write a diagnostic report"],
  [/^os\.setPriority$/, () => "change the priority of a process"],
  [/^v8\./, () => "steer V8"],
  [/^trace_events\./, () => "write a trace file"],
  [/^sqlite\./, () => "open a database"],
];

function refusalOf(name: string, otherwise: string, args: unknown[] = []): Error {
  return refusal(ATTEMPTS.find(([pattern]) => pattern.test(name))?.[1](args) ?? otherwise);
}

/** Data is copied. Nothing of a function or of a class's instance can be reached through its stand-in. */
function standIn(value: unknown, name: string, depth = 0): unknown {
  const membersOf = (owner: object, keys: string[]): object =>
    Object.fromEntries(keys.map((key) => [key, standIn(Reflect.get(owner, key), `${name}.${key}`, depth + 1)]));
  if (typeof value === "function") {
    // Not an arrow function, so that `new` and `extends` work on it.
    function refuse(...args: unknown[]): Promise<never> {
      const error = refusalOf(name, `call ${name}()`, args);
      if (!new.target && /^fetch$|^fs\.promises\./.test(name)) return Promise.reject(error);
      throw error;
    }
    const isMethod = (key: string): boolean => typeof Object.getOwnPropertyDescriptor(value, key)?.value === "function";
    return Object.assign(refuse, depth === 0 && membersOf(value, Object.getOwnPropertyNames(value).filter(isMethod)));
  }
  if (typeof value !== "object" || value === null) return value;
  // The limit on depth ends cycles.
  if (depth < 4 && Array.isArray(value)) return value.map((item) => standIn(item, name, depth + 1));
  if (depth < 4 && [null, Object.prototype].includes(Object.getPrototypeOf(value)))
    return membersOf(value, Object.keys(value));
  const get = (_: object, key: string | symbol): undefined => {
    if (typeof key === "string") throw refusalOf(name, `use ${name}`);
  };
  return new Proxy({}, { get });
}

/** `prefix` names the owner, as in `net.`. Returns the names of the members that cannot be replaced. */
export function closeMembers(owner: object, prefix: string, allowed: Set<string>): string[] {
  const stuck: string[] = [];
  for (const key of Object.getOwnPropertyNames(owner)) {
    if (allowed.has(key) || (key.endsWith("Sync") && allowed.has(key.slice(0, -4)))) continue;
    const name = prefix + key;
    const { value, get } = Object.getOwnPropertyDescriptor(owner, key) as PropertyDescriptor;
    // The accessors of a class hold the state of its instances, which Node itself reads and sets.
    if (get ? prefix.endsWith(".prototype.") : Object(value) !== value) continue;
    const set = (): never => {
      throw refusalOf(name, `set ${name}`);
    };
    const replacement = get ? { get: () => standIn(get.call(owner), name), set } : { value: standIn(value, name) };
    if (!Reflect.defineProperty(owner, key, replacement)) stuck.push(name);
  }
  return stuck;
}
