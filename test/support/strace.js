// The kernel's account of which paths a command used, as an oracle for what a build must notice.
import fs from "node:fs";
import path from "node:path";

// `-y` gives the path of each descriptor, and `-xx` writes every string in hexadecimal, so no name needs unquoting.
const OPTIONS = ["-f", "-qq", "-y", "-xx", "--seccomp-bpf", "-e", "signal=none"];
const CALLS = "trace=%file,%process,fchdir,/^getdents";
const WRITING = /^(creat|link|mkdir|mknod|rename|rmdir|symlink|truncate|unlink)/;
/** A name, after the folder that it is relative to, if the call takes one. */
const NAME = /(?:<([\\x\da-f]*)>, )?"([\\x\da-f]*)"/g;

const decode = (hex) => Buffer.from(hex.replaceAll("\\x", ""), "hex").toString();

/** The calls in the order in which they began. strace splits one in two lines when another process interrupts it. */
function callsIn(log) {
  const [calls, unfinished] = [[], new Map()];
  for (const [, pid, name, text] of log.matchAll(/^(\d+) +(?:(\w+)\(|<\.\.\. \w+ resumed>)(.*)$/gm)) {
    if (name) calls.push({ pid, name, text });
    if (name) unfinished.set(pid, calls.at(-1));
    else if (unfinished.has(pid)) unfinished.get(pid).text += text;
  }
  return calls;
}

function useOf({ name, text }) {
  if (WRITING.test(name) || (name.startsWith("open") && /O_(WRONLY|TRUNC|EXCL)/.test(text))) return "written";
  return /^(open|exec)/.test(name) && !/O_DIRECTORY|O_PATH/.test(text) ? "opened" : "asked";
}

/** Yields `[use, absolute path]`. Each process's folder is followed, since older calls do not name it. */
function* usesIn(log, start) {
  const folders = new Map();
  for (const call of callsIn(log)) {
    const { pid, name, text } = call;
    if (!folders.has(pid)) folders.set(pid, { cwd: start });
    const own = folders.get(pid);
    const descriptor = decode(/^\d+<([\\x\da-f]*)>/.exec(text)?.[1] ?? "");
    if (/^(clone|v?fork)/.test(name)) {
      folders.set(/= (\d+)$/.exec(text)?.[1], text.includes("CLONE_FS") ? own : { ...own });
    } else if (name === "fchdir") own.cwd = descriptor;
    else if (name.startsWith("getdents")) yield ["listed", descriptor];
    else if (name !== "getcwd") {
      const names = [...text.matchAll(NAME)];
      // Other strings are a program's arguments or a link's target. An empty name stands for an open descriptor.
      const chosen = /^(rename|link)/.test(name) ? names : [names.at(name.startsWith("symlink") ? -1 : 0)];
      for (const [, folder, file] of chosen.filter((match) => match?.[2])) {
        const absolute = path.resolve(folder ? decode(folder) : own.cwd, decode(file));
        yield [useOf(call), absolute];
        if (name === "chdir" && text.endsWith("= 0")) own.cwd = absolute;
      }
    }
  }
}

/**
 * Runs a command of the project `p` under strace, with the shims first on PATH, and waits for all of its children.
 * To the result of `p.run` it adds sorted lists of paths inside `options.within`, relative to the project's folder:
 * `opened` for reading, `listed`, `asked` about, and `written` (also made, renamed or removed). Failed calls count too.
 * `inputs` holds those of the first three that were not written.
 */
export function traced(p, argv, { within = p.dir, ...options } = {}) {
  const log = path.join(p.top, "strace.log");
  // libuv's io_uring would read files without a system call of their own.
  const env = { UV_USE_IO_URING: "0", ...options.env };
  const result = p.run(["strace", ...OPTIONS, "-e", CALLS, "-o", log, ...argv], { ...options, env });
  const text = fs.existsSync(log) ? fs.readFileSync(log, "latin1") : "";
  fs.rmSync(log, { force: true });
  if (!text.includes("execve(")) throw new Error(`strace could not follow ${argv[0]}: ${result.stderr}`);
  const found = { opened: new Set(), listed: new Set(), asked: new Set(), written: new Set() };
  for (const [use, file] of usesIn(text, p.path(options.cwd ?? "."))) {
    if (`${file}/`.startsWith(`${within}/`)) found[use].add(path.relative(p.dir, file) || ".");
  }
  const inputs = [...found.opened, ...found.listed, ...found.asked].filter((file) => !found.written.has(file));
  const lists = Object.entries({ ...found, inputs: new Set(inputs) }).map(([use, files]) => [use, [...files].sort()]);
  return { ...result, ...Object.fromEntries(lists) };
}
