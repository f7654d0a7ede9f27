import path from "node:path";
import { version } from "../../package.json";
import { EjstexError, messageOf } from "../base/error.ts";
import { sha256 } from "../base/fingerprint.ts";
import { Snapshot } from "../base/snapshot.ts";
import { type CacheEntry, readEntry, writeEntry } from "../runtime/cache/entry.ts";
import { describe, describeKey, pack, unpack } from "../runtime/cache/values.ts";
import { keepOrder, notedOrders } from "../runtime/column-order.ts";
import { type Context, optionalContext, type Run, within } from "../runtime/context.ts";
import { withoutMarks } from "../runtime/marks.ts";
import type { Markup } from "../runtime/markup.ts";
import { isPromise } from "../runtime/value.ts";
import { unobserved } from "../runtime/work-files.ts";

type Files = Pick<CacheEntry, "reads" | "assets">;

/** For each run, the function that first asked for each cache file. */
const callers = new WeakMap<Run, Map<string, unknown>>();

/** The file is named by all that the value may depend on, other than files. */
function fileFor({ run, folder }: Context, key: string, compute: () => unknown): string {
  const { TZ, LANG, LC_ALL } = process.env;
  const setting = [version, process.versions.v8, TZ, LANG, LC_ALL, process.cwd(), run.trusted];
  // An export has an output folder of its own, and borrows these results.
  const job = { ...run.job, outputDirectory: undefined };
  const facts = [key, String(compute), folder, describe(run.vars), job, run.seed, setting];
  return path.join(run.workDirectory, "cache", sha256(JSON.stringify(facts)).slice(0, 32));
}

/** A closure's variables cannot be seen, but a new closure with the same key and text is the mark of a loop. */
function warnOfSharedKey(run: Run, file: string, compute: () => unknown): void {
  const first = callers.get(run) ?? new Map<string, unknown>();
  callers.set(run, first);
  if (!first.has(file)) first.set(file, compute);
  if (first.get(file) === compute) return;
  run.warn(
    "cached() was called again with the same key, and gives the first call's value",
    'Put each variable that the function uses into the key, as in cached(["fit", year], () => fit(year)).',
  );
}

function isFresh(entry: CacheEntry, run: Run): boolean {
  const files = new Snapshot([...entry.reads, ...entry.assets]);
  return [...run.dataFiles()].every((file) => files.has(file)) && files.firstChanged() === undefined;
}

function replay(context: Context, entry: CacheEntry): unknown {
  for (const [file] of entry.reads) context.onRead(file);
  for (const [file] of entry.assets) context.onAsset?.(file);
  for (const names of entry.orders?.toReversed() ?? []) keepOrder([], names);
  const value = unpack(entry.packed);
  return entry.isAsync ? Promise.resolve(value) : value;
}

/** A context that notes each file's fingerprint before it is read, so that an edit made meanwhile shows next time. */
function observer(outer: Context): { context: Context; seen(): Files } {
  const [reads, assets] = [new Snapshot(), new Snapshot()];
  const note = (files: Snapshot, file: string): void => unobserved(outer, () => files.add(file));
  // The function may use data or modules that were loaded before it, and importing a module again reads nothing.
  const noteOthers = (): void => {
    for (const file of [...outer.run.dataFiles()]) note(reads, file);
  };
  noteOthers();
  const context: Context = {
    ...outer,
    onRead(file) {
      note(reads, file);
      outer.onRead(file);
    },
    onAsset(file) {
      note(assets, file);
      outer.onAsset?.(file);
    },
    include(file, vars, scope) {
      context.onRead(path.resolve(outer.folder, file));
      return outer.include(file, vars, scope);
    },
  };
  const seen = (): Files => {
    noteOthers();
    return { reads: reads.entries, assets: assets.entries };
  };
  return { context, seen };
}

function computeAndStore(outer: Context, file: string, compute: () => unknown): unknown {
  const { run, printer } = outer;
  const { context, seen } = observer(outer);
  let obstacle: [reason: string, hint: string] | undefined;
  context.onUncacheable = (...cause) => {
    obstacle = cause;
    outer.onUncacheable?.(...cause);
  };
  const earlier = notedOrders();
  let result: unknown;
  const output = printer.capture(() => {
    // A capture brings a context of its own, of which only the printer is wanted.
    result = within({ ...context, printer: optionalContext()?.printer ?? printer }, compute);
    return isPromise(result) ? result : undefined;
  });
  const store = (value: unknown, hasPrinted: boolean): unknown => {
    const packed = pack(value);
    if (hasPrinted) obstacle = ["prints", "Return the text instead, and print that."];
    if (obstacle) {
      run.warn(`nothing was cached, because the function ${obstacle[0]}`, obstacle[1]);
      return value;
    }
    try {
      const orders = notedOrders().filter((names) => !earlier.includes(names));
      const entry = { ...seen(), orders, isAsync: isPromise(result), packed };
      unobserved(outer, () => writeEntry(run.workDirectory, file, entry));
    } catch (error) {
      run.warn(`nothing was cached: ${messageOf(error)}`, error instanceof EjstexError ? error.hint : undefined);
    }
    // The copy that a hit would give, so that the first build and the later ones cannot differ.
    return unpack(packed);
  };
  const finish = (value: unknown, printed: Markup | Promise<Markup>): unknown => {
    const hasPrinted = isPromise(printed) || withoutMarks(String(printed)) !== "";
    if (hasPrinted || printed.length > 0) printer.print(printed, "what the cached function printed");
    return store(value, hasPrinted);
  };
  if (!isPromise(result)) return finish(result, output);
  return Promise.all([result, output]).then(([value, printed]) => finish(value, printed));
}

/**
 * The result of `compute`, kept across builds until the key, the function's text, a variable from the caller, or a
 * file read so far changes. Whatever else the function uses belongs in the key.
 */
export function cached<Value>(key: unknown, compute: () => Value): Value {
  if (key === undefined || typeof compute !== "function" || /\{\s*\[native code\]\s*\}$/.test(String(compute))) {
    throw new EjstexError("cached() needs a key, and a function whose text it can read", {
      hint: 'Write cached("fit", () => fit(points)).',
    });
  }
  const keyText = describeKey(key);
  const context = optionalContext();
  if (!context?.run.seesReads) return compute();
  const file = fileFor(context, keyText, compute);
  warnOfSharedKey(context.run, file, compute);
  const entry = unobserved(context, () => {
    const found = readEntry(file);
    return found && isFresh(found, context.run) ? found : undefined;
  });
  return (entry ? replay(context, entry) : computeAndStore(context, file, compute)) as Value;
}
