// The user's own settings: JSON files with a version, in the configuration directory.
import fs from "node:fs";
import path from "node:path";
import { codeOf, EjstexError } from "../base/error.ts";
import { fileError, realPathOf, writeAtomically, writing } from "../base/files.ts";
import { jsonFields } from "../base/json.ts";

export interface ConfigurationFile<Value> {
  name: string;
  version: number;
  /** What messages call it. */
  title: string;
  /** What to run after deleting a damaged one. */
  command: string;
  /** Nothing if the fields are not as they must be. */
  valueIn(fields: Record<string, unknown>): Value | undefined;
}

/** A relative setting is ignored, since it would put the file in whatever folder is being built. */
export function configurationPath(name: string, env: NodeJS.ProcessEnv): string {
  const [chosen, usual] =
    process.platform === "win32" ? [env.APPDATA, "AppData/Roaming"] : [env.XDG_CONFIG_HOME, ".config"];
  const home = (): string => {
    if (env.HOME && path.isAbsolute(env.HOME)) return env.HOME;
    const os: typeof import("node:os") = require("node:os");
    return os.userInfo().homedir;
  };
  return path.join(chosen && path.isAbsolute(chosen) ? chosen : path.join(home(), usual), "ejstex", name);
}

/** Nothing if there is no such file. */
export function readConfiguration<Value>(kind: ConfigurationFile<Value>, env: NodeJS.ProcessEnv): Value | undefined {
  const file = configurationPath(kind.name, env);
  let fields: Record<string, unknown>;
  try {
    if (!fs.statSync(file, { throwIfNoEntry: false })) return undefined;
    fields = jsonFields(fs.readFileSync(file, "utf8").replace(/^\ufeff/, ""));
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw fileError("read", file, error);
  }
  if (typeof fields.version === "number" && fields.version > kind.version) {
    throw new EjstexError(`this ${kind.title} is from a later release of ejstex`, { file, hint: "Upgrade ejstex." });
  }
  const value = fields.version === kind.version ? kind.valueIn(fields) : undefined;
  if (value !== undefined) return value;
  const hint = `Mend it, or delete it and run \`${kind.command}\` again.`;
  throw new EjstexError(`this ${kind.title} is damaged`, { file, hint });
}

export function writeConfiguration(
  { name, version }: ConfigurationFile<unknown>,
  fields: object,
  env: NodeJS.ProcessEnv,
): void {
  // People link their configuration files into a repository.
  const file = realPathOf(configurationPath(name, env));
  writing(file, () => fs.mkdirSync(path.dirname(file), { recursive: true }));
  writeAtomically(file, `${JSON.stringify({ version, ...fields }, null, 2)}\n`, 0o600);
}
