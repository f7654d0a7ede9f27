// Where ejstex itself is, and how it starts its other processes. Only here does the single binary differ.
import fs from "node:fs";
import path from "node:path";

/** The single binary's loader (scripts/binary-entry.js) names its bundles as if they lay in this folder. */
export const isSingleBinary: boolean = __dirname === path.join(`${process.execPath}.contents`, "dist");

/** The folder of our bundles. Unbundled, this file lies in src/base. */
export const distFolder: string = __filename.endsWith(".ts") ? path.join(__dirname, "../../dist") : __dirname;

/** A text file that the package ships, such as `shims/launcher.sh`. */
export function readOwnFile(name: string): string {
  if (!isSingleBinary) return fs.readFileSync(path.join(distFolder, "..", name), "utf8");
  const sea: typeof import("node:sea") = require("node:sea");
  return sea.getAsset(name, "utf8");
}

export interface ProcessCommand {
  command: string;
  args: string[];
  env: NodeJS.ProcessEnv;
}

/**
 * In a single executable, Node reads a short flag of `--node-options` from freed memory, and on Windows finds it empty.
 * A flag of this length is stored elsewhere, and a switch ignores the value that lengthens it.
 */
const lengthened = (flag: string): string => (flag.includes("=") ? flag : `${flag}=`.padEnd(24, "1"));

/** What starts the evaluator under the given Node flags. */
export function evaluatorCommand(nodeFlags: string[], env: NodeJS.ProcessEnv): ProcessCommand {
  const quoted = (flag: string): string => `"${flag.replace(/["\\]/g, "\\$&")}"`;
  const args = isSingleBinary
    ? [`--node-options=${nodeFlags.map(lengthened).map(quoted).join(" ")}`, "--as-evaluator"]
    : [...nodeFlags, path.join(distFolder, "evaluator.js")];
  return { command: process.execPath, args, env };
}

/** What a launcher records in order to start ejstex. The single binary needs no Node. */
export function ownProgram(): { node: string; program: string } {
  if (isSingleBinary) return { node: "", program: process.execPath };
  return { node: process.execPath, program: path.join(distFolder, "main.js") };
}
