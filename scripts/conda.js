// Programs that Debian lacks, or has only in an old version, come from conda-forge.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fail, run } from "./run.js";

export const cache = path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache"), "ejstex-development");

/** Installs packages such as `nvim=0.12` in a folder of their own, unless they are there. Gives the folder. */
export function ensureCondaPackages(...specs) {
  const prefix = path.join(cache, specs.join("+").replaceAll("=", "-"));
  const done = path.join(prefix, ".installed");
  if (fs.existsSync(done)) return prefix;
  if (spawnSync("micromamba", ["--version"]).error)
    fail(`${specs.join(" and ")} must be installed with micromamba, which is not on PATH. Install it, then try again.`);
  console.error(`Installing ${specs.join(" and ")} from conda-forge in ${prefix}`);
  fs.rmSync(prefix, { recursive: true, force: true });
  const channel = ["--override-channels", "-c", "conda-forge"];
  run(["micromamba", "create", "--quiet", "--yes", "--prefix", prefix, ...channel, ...specs], {
    stdio: ["ignore", 2, 2],
  });
  fs.writeFileSync(done, "");
  return prefix;
}
