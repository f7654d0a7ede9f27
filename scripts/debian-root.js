// A Debian 13 in a folder, entered with chroot: a whole newer TeX, Node, Python and Ruby beside this machine's own.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { cache } from "./conda.js";
import { root as checkout, fail, run } from "./run.js";
import { ensureSystemPackages, onPath, packagesOf } from "./system-packages.js";

const SUITE = "trixie";
const debian = path.join(cache, `debian-${SUITE}`);
/** Lists the packages. It is written last, so a root without it is half made. */
const record = path.join(debian, ".installed");
const SYSTEM_PATH = "/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin";
const OTHERWISE = "Or run `npm test` on a system that has a current TeX, such as a container of Debian 13.";

const output = (command, ...args) => spawnSync(command, args, { cwd: checkout, encoding: "utf8" }).stdout ?? "";

/** The address from which this machine's apt takes Debian's packages. */
function findMirror() {
  const ask = () => output("apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian").split("\n")[0];
  // apt knows a source's label only once it has the source's index.
  if (!ask()) spawnSync("apt-get", ["update"], { stdio: ["ignore", 2, 2] });
  return ask() || fail(`apt has no Debian mirror among its sources. Add one, then try again.\n${OTHERWISE}`);
}

/** Mounts the paths before `--` at the same place in the root, then runs the rest there. */
const ENTER = `
root=$1 folder=$2; shift 2
mount -t proc proc "$root/proc"
while [ "$1" != -- ]; do
  if [ -d "$1" ]; then mkdir -p "$root$1"; elif [ ! -e "$root$1" ]; then install -D /dev/null "$root$1"; fi
  mount --rbind "$1" "$root$1"; shift
done
shift
exec chroot "$root" env --chdir="$folder" "$@"`;

/** The mounts are in a namespace of their own, so no other process sees them and they end with the command. */
function enter(command, { shared = [], cwd = "/", env = {}, ...options }) {
  const mounts = ["/dev", "/etc/resolv.conf", "/etc/hosts", ...shared];
  const settings = Object.entries({ PATH: SYSTEM_PATH, ...env }).map(([name, value]) => `${name}=${value}`);
  run(["unshare", "--mount", "sh", "-ec", ENTER, "sh", debian, cwd, ...mounts, "--", ...settings, ...command], options);
}

/** Makes the root unless it is there, and installs the packages that it lacks. */
export async function ensureDebianRoot() {
  if (!onPath("apt-get")) fail(`Making a Debian 13 root needs Debian's apt-get and debootstrap.\n${OTHERWISE}`);
  if (process.getuid() !== 0) fail(`Only root can use chroot. Run this again with sudo.\n${OTHERWISE}`);
  if (spawnSync("unshare", ["--mount", "true"]).status !== 0) {
    fail(`\`unshare --mount\` fails here. A container needs the capability SYS_ADMIN for it.\n${OTHERWISE}`);
  }
  const wanted = packagesOf("bare");
  const installed = fs.existsSync(record) ? fs.readFileSync(record, "utf8").split("\n") : [];
  if (wanted.every((name) => installed.includes(name))) return;
  const stdio = ["ignore", 2, 2];
  if (installed.length === 0) {
    const mirror = findMirror();
    await ensureSystemPackages("current-tex");
    console.error(`Making a Debian 13 root in ${debian}`);
    fs.rmSync(debian, { recursive: true, force: true });
    fs.mkdirSync(debian, { recursive: true });
    // debootstrap mounts /proc. In a namespace of its own, not even an interrupted run leaves that behind.
    run(["unshare", "--mount", "debootstrap", "--variant=minbase", SUITE, debian, mirror], { stdio });
    // With a record, an installation that is cut short goes on next time, and the root is not made again.
    fs.writeFileSync(record, "");
  }
  const install =
    'dpkg --configure -a && apt-get update && apt-get install -y --no-install-recommends "$@" && apt-get clean';
  const env = { DEBIAN_FRONTEND: "noninteractive", LC_ALL: "C.UTF-8", TMPDIR: "/tmp" };
  enter(["sh", "-c", install, "sh", "-o", "Dpkg::Options::=--force-unsafe-io", ...wanted], { env, stdio });
  fs.writeFileSync(record, [...new Set([...installed, ...wanted])].join("\n"));
}

/** Runs a command in the root. The checkout, `cwd`, and the home, cache and temporary folders keep their paths there. */
export function runInDebianRoot(command, cwd = checkout) {
  const git = path.resolve(checkout, output("git", "rev-parse", "--git-common-dir").trim());
  const own = [checkout, path.join(checkout, "node_modules"), git, cwd, os.homedir(), os.tmpdir(), cache];
  // npm must reach its registry as it does outside.
  const network = [process.env.NODE_EXTRA_CA_CERTS, process.env.SSL_CERT_FILE];
  const existing = [...own, ...network].filter((place) => place && fs.existsSync(place));
  // A system folder would hide the root's own, and a folder inside another comes with it.
  const shared = [...new Set(existing.map((place) => fs.realpathSync(place)))]
    .filter((place) => !/^\/(etc|usr|var|usr\/(s?bin|lib|share))?$/.test(place))
    .filter((place, _, all) => !all.some((parent) => place.startsWith(`${parent}/`)));
  enter(command, { shared, cwd });
}
