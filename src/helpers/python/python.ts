import { EjstexError } from "../../base/error.ts";
import { aBoolean, checkOptions, isRecord } from "../../runtime/arguments.ts";
import { type Context, type Run, requireContext } from "../../runtime/context.ts";
import { refusal } from "../../runtime/refusal.ts";
import { unobserved } from "../../runtime/work-files.ts";
import { Figure } from "./figure.ts";
import { Session } from "./session.ts";
import { fromWire, toWire } from "./values.ts";

export interface PythonOptions {
  /** `false` runs the code in every build. */
  cache?: boolean;
}

/** Runs Python, and gives the value of its last expression. All calls of a build share one namespace. */
export interface Python {
  <Value = unknown>(code: TemplateStringsArray, ...values: unknown[]): Value;
  /** The same tag with options: ``python({ cache: false })`time.time()` ``. */
  (options: PythonOptions): Python;
}

// On the run itself, since a module may import the project's own copy of the package.
const SESSION = Symbol.for("ejstex.python.1");

function sessionOf(context: Context): Session {
  const run: Run & { [SESSION]?: Session } = context.run;
  if (run[SESSION]) return run[SESSION];
  const session = unobserved(context, () => new Session(run));
  run.atEnd(() => session.end(context));
  run[SESSION] = session;
  run.hintForName = (name) =>
    session.hasVariable(name) ? `${name} is a Python variable. To get its value, write python\`${name}\`.` : undefined;
  return session;
}

function runPython(code: TemplateStringsArray, values: unknown[], { cache = true }: PythonOptions): unknown {
  const context = requireContext("python");
  const { run } = context;
  if (!run.trusted) throw refusal("run Python");
  context.onUncacheable?.("calls python", "Call python outside cached(): it keeps its own results.");
  const wires = values.map((value, index) => toWire(value, `value ${index + 1} of this code`));
  const trace = new EjstexError("");
  const place = () => {
    const { file = run.job.source, line } = run.locate(trace);
    return { file, line };
  };
  const session = sessionOf(context);
  const { number, value } = session.call(context, { raw: code.raw, values: wires, cache, place });
  const texts: string[] = [];
  const result = fromWire(value, {
    figure: (index) => new Figure(session, number, index),
    // A backslash or a brace shows that the string is meant as TeX, as that of sympy.latex() is.
    onString: (text) => /[\\{]/.test(text) || texts.push(text),
  });
  if (session.hasReadData) run.noteLoaded(texts);
  return result;
}

function pythonWith(options: PythonOptions): Python {
  return ((first: TemplateStringsArray | PythonOptions, ...values: unknown[]) => {
    if (Array.isArray(first) && "raw" in first) return runPython(first as TemplateStringsArray, values, options);
    if (!isRecord(first)) {
      throw new EjstexError("python is a tag", { hint: "Write python`2 ** ${n}`, with backticks and no parentheses." });
    }
    checkOptions("python", first, { cache: aBoolean });
    return pythonWith({ ...options, ...first });
  }) as Python;
}

export const python: Python = pythonWith({});
