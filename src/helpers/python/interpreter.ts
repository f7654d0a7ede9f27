// Which Python runs a document's code.
import path from "node:path";
import which from "which";
import { EjstexError } from "../../base/error.ts";
import { ancestorsOf, showPath, statOf } from "../../base/files.ts";

/** The first with audit hooks. */
export const OLDEST_PYTHON = "3.8";

export const CHOOSE_HINT = "To use another Python, activate its environment or set EJSTEX_PYTHON to its path.";

export interface Choice {
  /** A path, or a name to look for on PATH. */
  name: string;
  origin: "EJSTEX_PYTHON" | "VIRTUAL_ENV" | "CONDA_PREFIX" | "the project's .venv" | "PATH";
}

export interface Interpreter {
  /** Absolute. Links are not resolved, since a virtual environment is known by the link's place. */
  file: string;
  /** The file and why it was chosen, for messages. */
  description: string;
}

const isWindows = process.platform === "win32";

/** A document's folder, and those above it if they belong to the same git work tree. */
function projectFolders(folder: string): string[] {
  const above = ancestorsOf(folder);
  const top = above.findIndex((one) => statOf(path.join(one, ".git")));
  return above.slice(0, Math.max(top, 0) + 1);
}

/** `folder` is that of the main document. */
export function chooseInterpreter(env: NodeJS.ProcessEnv, folder: string): Choice {
  const inVenv = (venv: string): string => path.resolve(venv, isWindows ? "Scripts/python.exe" : "bin/python");
  if (env.EJSTEX_PYTHON) return { name: env.EJSTEX_PYTHON, origin: "EJSTEX_PYTHON" };
  if (env.VIRTUAL_ENV) return { name: inVenv(env.VIRTUAL_ENV), origin: "VIRTUAL_ENV" };
  const venv = [...projectFolders(folder), process.cwd()]
    .map((one) => path.join(one, ".venv"))
    .find((one) => statOf(one)?.isDirectory());
  // By default, conda activates `base` in every terminal, so that one says nothing about this project.
  if (env.CONDA_PREFIX && !(venv && env.CONDA_DEFAULT_ENV === "base")) {
    return { name: path.resolve(env.CONDA_PREFIX, isWindows ? "python.exe" : "bin/python"), origin: "CONDA_PREFIX" };
  }
  if (venv) return { name: inVenv(venv), origin: "the project's .venv" };
  return { name: isWindows ? "python" : "python3", origin: "PATH" };
}

const REMEDIES: Record<Choice["origin"], string> = {
  EJSTEX_PYTHON: "Set EJSTEX_PYTHON to the path of a Python interpreter, or unset it.",
  VIRTUAL_ENV: `Make that environment again with \`python3 -m venv\`, or deactivate it. ${CHOOSE_HINT}`,
  CONDA_PREFIX: `Run \`conda install python\`, or deactivate that environment. ${CHOOSE_HINT}`,
  "the project's .venv": `Make it again with \`python3 -m venv --clear .venv\`. ${CHOOSE_HINT}`,
  PATH: `Install Python ${OLDEST_PYTHON} or later, as with \`apt install python3\` or from python.org. ${CHOOSE_HINT}`,
};

/** An interpreter that is missing is an error: the next choice would have other packages. */
export function findInterpreter({ name, origin }: Choice, env: NodeJS.ProcessEnv): Interpreter {
  const found = which.sync(name, { path: env.PATH ?? env.Path ?? "", nothrow: true });
  if (found === null) {
    const where = origin === "PATH" ? "on PATH" : `(from ${origin})`;
    throw new EjstexError(`there is no Python interpreter ${showPath(name)} ${where}`, { hint: REMEDIES[origin] });
  }
  const file = path.resolve(found);
  return { file, description: `${showPath(file)} (from ${origin})` };
}

/** The files by which pyenv, asdf and mise choose what one of their shims runs. */
export function versionFilesOf({ file }: Interpreter): string[] {
  if (path.basename(path.dirname(file)) !== "shims") return [];
  const names = [".python-version", ".tool-versions", "mise.toml"];
  const local = ancestorsOf(process.cwd()).flatMap((folder) => names.map((name) => path.join(folder, name)));
  return [...local, path.join(file, "../../version")];
}
