// The folders that the user has trusted: `{ "version": 1, "folders": [real paths] }` in the configuration directory.
import fs from "node:fs";
import path from "node:path";
import { statOf, writeAtomically } from "../base/files.ts";
import { type ConfigurationFile, configurationPath, readConfiguration, writeConfiguration } from "./configuration.ts";

const isPath = (folder: unknown): boolean => typeof folder === "string" && path.isAbsolute(folder);

const TRUST_LIST: ConfigurationFile<string[]> = {
  name: "trust.json",
  version: 1,
  title: "trust list",
  command: "ejstex trust",
  valueIn: ({ folders }) => (Array.isArray(folders) && folders.every(isPath) ? folders : undefined),
};

export const readTrustList = (env: NodeJS.ProcessEnv): string[] => readConfiguration(TRUST_LIST, env) ?? [];

const stampPath = (env: NodeJS.ProcessEnv): string => configurationPath("trust.stamp", env);

/**
 * A file that changes whenever `ejstex trust` changes the list, for latexmk to follow. The list itself would leave
 * its size and digest in the document's folder. The file is made here, since latexmk reports a missing one as a fault.
 */
export function trustStamp(env: NodeJS.ProcessEnv): string[] {
  const file = stampPath(env);
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (!statOf(file)) writeAtomically(file, "");
    return [file];
  } catch {
    // Where that cannot be written, neither can the list.
    return [];
  }
}

export function writeTrustList(folders: string[], env: NodeJS.ProcessEnv): void {
  writeConfiguration(TRUST_LIST, { folders }, env);
  if (statOf(stampPath(env))) writeAtomically(stampPath(env), `${crypto.randomUUID()}\n`);
}
