import path from "node:path";
import type { CommandModule } from "yargs";
import { EjstexError } from "../base/error.ts";
import { isInside, realPathOf, statOf } from "../base/files.ts";
import { readTrustList, writeTrustList } from "../document/trust-list.ts";
import { say, UsageError } from "./usage.ts";

function grant(folder: string, folders: string[]): void {
  if (!statOf(folder)?.isDirectory()) {
    throw new EjstexError(`${folder} is no folder`, { hint: "Name the folder that holds the document." });
  }
  if (!folders.includes(folder)) writeTrustList([...folders, folder], process.env);
  say(`Documents in ${folder} and below it now run with your full rights.`);
}

function revoke(folder: string, folders: string[]): void {
  const others = folders.filter((one) => one !== folder);
  if (others.length < folders.length) writeTrustList(others, process.env);
  const above = others.find((one) => isInside(one, folder));
  if (above !== undefined) {
    throw new EjstexError(`${folder} is still trusted, as a part of ${above}`, { hint: "Revoke that folder too." });
  }
  say(others.length < folders.length ? `${folder} is no longer trusted.` : `${folder} was not trusted.`);
  for (const below of others.filter((one) => isInside(folder, one))) say(`${below} still is.`);
}

export const trust: CommandModule<object, { dir?: string; revoke?: boolean; list?: boolean }> = {
  command: "trust [dir]",
  describe: "Let the documents in a folder run with your full rights",
  builder: (parser) =>
    parser
      .positional("dir", { type: "string", describe: "The folder", defaultDescription: "the current one" })
      .option("revoke", { type: "boolean", describe: "Take the trust away again" })
      .option("list", { type: "boolean", describe: "Print the trusted folders" })
      .example("$0 trust ~/thesis", "Its code may now run programs, write files and use the network")
      .example("$0 trust --revoke ~/thesis", "It is restricted again"),
  handler({ dir, revoke: revokes, list }) {
    if (dir === "") throw new UsageError("the folder's name is empty", { hint: "For the current folder, write `.`." });
    if (list && (revokes || dir)) throw new UsageError("--list stands alone", { hint: "Write `ejstex trust --list`." });
    const folders = readTrustList(process.env);
    if (list) for (const folder of folders) say(folder);
    else (revokes ? revoke : grant)(realPathOf(path.resolve(dir ?? ".")), folders);
  },
};
