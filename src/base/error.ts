/** A place in one of the author's files. Lines and columns count from 1. */
export interface Place {
  file: string;
  line?: number;
  column?: number;
}

/** One step of the way to a fault: a function call, an `include` or an `\input`. */
export interface StackFrame extends Place {
  /** The words before the place, such as `at total` or `included from`. */
  label: string;
}

/** An error or a warning as plain data, fit to cross a process boundary. */
export interface Problem extends Partial<Place> {
  message: string;
  /** The text of the line at fault. */
  excerpt?: string;
  /** What the author can do about it. */
  hint?: string;
  frames?: StackFrame[];
}

// A project's own copy of the package may meet the installed one, so `instanceof` goes by a shared symbol.
const brand = Symbol.for("ejstex.error");

/** Every failure that ejstex reports. One thrown by a helper without a place gets that of the calling fragment. */
export class EjstexError extends Error implements Problem {
  override name = "EjstexError";
  declare file?: string;
  declare line?: number;
  declare column?: number;
  declare excerpt?: string;
  declare hint?: string;
  declare frames?: StackFrame[];

  constructor(message: string, details: Omit<Problem, "message"> = {}) {
    super(message);
    Object.assign(this, details);
    Object.defineProperty(this, brand, { value: true });
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: subclasses inherit this method, and only `this` tells which one is asked
    const { prototype } = this;
    if (typeof value !== "object" || value === null) return false;
    return prototype === EjstexError.prototype ? brand in value : Object.prototype.isPrototypeOf.call(prototype, value);
  }
}

const MAX_FRAMES = 12;

/** A long chain keeps its two ends. */
export function shortened(frames: StackFrame[]): StackFrame[] {
  return frames.length > MAX_FRAMES ? frames.toSpliced(MAX_FRAMES / 2, frames.length - MAX_FRAMES) : frames;
}

/** The plain data of anything thrown. */
export function toProblem(error: unknown): Problem {
  if (!(error instanceof EjstexError)) return { message: messageOf(error) };
  const { message, file, line, column, excerpt, hint, frames } = error;
  return { message, file, line, column, excerpt, hint, frames };
}

export function fromProblem({ message, ...details }: Problem): EjstexError {
  return new EjstexError(message, details);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | null | undefined)?.code;
  return typeof code === "string" ? code : undefined;
}

/** The result of a call to the system, or nothing if it fails. An error without a `code` is a bug, and is thrown. */
export function tryCall<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return undefined;
  }
}

/** Like `tryCall`, for a call that has no result. */
export const succeeds = (call: () => void): boolean => tryCall(() => ({ result: call() })) !== undefined;
