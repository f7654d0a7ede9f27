// A Python exception in our error form.
import { EjstexError, type StackFrame, shortened } from "../../base/error.ts";
import { showPath } from "../../base/files.ts";
import type { Run } from "../../runtime/context.ts";
import { shellWord } from "../sh.ts";
import { CHOOSE_HINT, type Interpreter } from "./interpreter.ts";
import type { PythonFailure } from "./protocol.ts";

const HINTS: Record<PythonFailure["kind"], string | undefined> = {
  exception: undefined,
  exit: "To stop the build, raise an exception.",
  "misplaced value": "Look the name up by its value, as in getattr(np, ${name}) or f(**{${name}: 1}).",
  "changed figure": "Print the figure before other Python code changes it, or make a new figure for each call.",
  worker:
    "Define functions before their workers start, and give them files, queues and locks as arguments.\nWhere that is not enough, move the code to a .py file beside the document, and import it.",
};

/** The packages whose names differ from those of their modules. */
const PACKAGES: Record<string, string> = {
  PIL: "pillow",
  cv2: "opencv-python",
  skimage: "scikit-image",
  sklearn: "scikit-learn",
  yaml: "pyyaml",
};

function installHint(module: string, { file, description }: Interpreter): string {
  const name = Object.hasOwn(PACKAGES, module) ? PACKAGES[module] : module;
  const command = `${shellWord(showPath(file))} -m pip install ${name}`;
  return `The interpreter is ${description}. If the name is right, install it, as with \`${command}\`.\n${CHOOSE_HINT}`;
}

/** Call it while the fragment's call is on the stack. */
export function errorFor(failure: PythonFailure, run: Run, interpreter: Interpreter): EjstexError {
  const { kind, message, missingModule } = failure;
  const hint = missingModule ? installHint(missingModule.replace(/\..*/, ""), interpreter) : HINTS[kind];
  const [first, ...rest] = failure.frames.map(
    ({ file, line, name }): StackFrame => ({ file, line, label: /^[^<]/.test(name) ? `at ${name} in` : "at" }),
  );
  const error = run.locate(new EjstexError(message, { hint, ...(first && { file: first.file, line: first.line }) }));
  // The first of JavaScript's frames is the call itself, which Python's last frame shows more exactly.
  if (first) error.frames = shortened([...rest, ...(error.frames ?? []).slice(1)]);
  return error;
}
