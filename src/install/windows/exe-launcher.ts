// The launcher for Windows, where a caller that uses no shell finds only an .exe. It does what shims/launcher.sh does.
// It is assembled at each install, so it needs neither a compiler nor a binary in the package.

import { jsonFields } from "../../base/json.ts";
import type { LauncherTarget } from "../launcher.ts";
import { type Address, Assembler, type Operand } from "./assembler.ts";
import { link } from "./linker.ts";

/** Its second line is the mark of a shim: see src/engine/shim-mark.ts. */
const MARK = "MZ\n# ejstex shim, format ";
/** Raise it when the record, or the call of ejstex, changes its form. Installed launchers outlive upgrades. */
const FORMAT = 1;
const RECORD = /\nejstex target: (.*)\n/;

/** The most UTF-16 units in a path, a variable or a command line. */
const LONGEST = 32768;
const [TAB, SPACE, QUOTE] = [9, 32, 34];
const NO_FILE = -1;
const [FILE_READ_DATA, SHARE_ALL, OPEN_EXISTING] = [1, 7, 3];
const [STANDARD_ERROR, UTF_8, FOR_EVER] = [-12, 65001, -1];
const JOB_LIMITS = { kind: 9, size: 144, flagsAt: 16, killOnClose: 0x2000, childrenBreakAway: 0x1000 };

class Launcher {
  readonly code = new Assembler();
  private readonly windows = this.code.library("kernel32.dll");
  private readonly c = this.code.library("msvcrt.dll");
  /** The launcher's own path, and that of the program to start. */
  private readonly own = this.code.variable(2 * LONGEST);
  private readonly file = this.code.variable(2 * LONGEST);
  /** A command line or a message: at most four strings of the longest kind, and a few words. */
  private readonly line = this.code.variable(10 * LONGEST);
  /** Points at the caller's arguments, which are handed on as they are, quotes and all. */
  private readonly rest = this.code.variable();

  constructor({ name, node, program }: LauncherTarget) {
    const { code, windows, own, file, rest } = this;
    const gone = code.variable();
    const [startEjstex, withoutEjstex, noEngine, start] = [{}, {}, {}, {}];
    this.findArguments();
    windows("GetModuleFileNameW", 0, own, LONGEST);

    code.load(program).store(gone);
    windows("GetFileAttributesW", program).jumpIf(NO_FILE, withoutEjstex);
    this.c("wcscpy", file, node || program);
    if (node) {
      windows("GetFileAttributesW", node).jumpUnless(NO_FILE, startEjstex);
      code.load(node).store(gone);
      this.findOnPath("node.exe", withoutEjstex);
    }
    code.label(startEjstex);
    this.join('"', file, `"${node && ` "${program}"`} --as-shim ${name} "`, own, '"', { contentsOf: rest });
    code.jump(start);

    // Without ejstex, TeX must still work.
    const sayGone = (result: string): void =>
      this.say({ contentsOf: gone }, ` is gone, ${result}. Install ejstex again, or delete `, own);
    code.label(withoutEjstex);
    this.findOnPath(`${name}.exe`, noEngine);
    sayGone(`so ${name} runs without templates`);
    this.join('"', file, '"', { contentsOf: rest });
    code.label(start);
    this.runAndExit();

    code.label(noEngine);
    sayGone(`and PATH leads to no real ${name}`);
    windows("ExitProcess", 127);
  }

  /** The program's name ends at the first blank outside quotes. */
  private findArguments(): void {
    const { code, rest } = this;
    const [outside, done] = [{}, {}];
    const advance = (): Assembler => code.load({ contentsOf: rest }).add(2).store(rest);
    this.windows("GetCommandLineW").store(rest);
    code.jump(outside);
    const next = code.label();
    advance();
    code.label(outside);
    code.loadCharacter(rest).jumpIf(0, done).jumpIf(SPACE, done).jumpIf(TAB, done).jumpUnless(QUOTE, next);
    const inside = code.label();
    advance().loadCharacter(rest).jumpIf(QUOTE, next).jumpUnless(0, inside);
    code.label(done);
  }

  /** Sets `file` to the first program of that name that is no shim. The current folder is not searched. */
  private findOnPath(name: string, otherwise: Address): void {
    const { code, windows, c, file, line } = this;
    const [folder, handle, count] = [code.variable(), code.variable(), code.variable()];
    const [opening, mark] = [code.variable(MARK.length), code.variable(Buffer.from(MARK))];
    const look = {};
    this.join("");
    windows("GetEnvironmentVariableW", "PATH", line, LONGEST);
    c("wcstok", line, ';"').jump(look);
    const next = code.label();
    c("wcstok", 0, ';"');
    code.label(look);
    code.jumpIf(0, otherwise).store(folder);
    windows("SearchPathW", { contentsOf: folder }, name, 0, LONGEST, file, 0).jumpIf(0, next);
    windows("CreateFileW", file, FILE_READ_DATA, SHARE_ALL, 0, OPEN_EXISTING, 0, 0).store(handle);
    code.load(0).store(opening);
    windows("ReadFile", { contentsOf: handle }, opening, MARK.length, count, 0);
    windows("CloseHandle", { contentsOf: handle });
    c("memcmp", opening, mark, MARK.length).jumpIf(0, next);
  }

  private join(...parts: Operand[]): void {
    for (const [index, part] of parts.entries()) this.c(index === 0 ? "wcscpy" : "wcscat", this.line, part);
  }

  private say(...parts: Operand[]): void {
    const { code, windows } = this;
    const [bytes, length, stream] = [code.variable(8 * LONGEST), code.variable(), code.variable()];
    this.join("ejstex: ", ...parts, ".\r\n");
    windows("WideCharToMultiByte", UTF_8, 0, this.line, -1, bytes, bytes.size, 0, 0).add(-1).store(length);
    windows("GetStdHandle", STANDARD_ERROR).store(stream);
    windows("WriteFile", { contentsOf: stream }, bytes, { contentsOf: length }, length, 0);
  }

  /** Runs `file` with `line` on our streams. It ends if the launcher is killed, and answers Ctrl-C by itself. */
  private runAndExit(): void {
    const { code, windows, file } = this;
    const [startup, child, job, status] = [code.variable(104), code.variable(24), code.variable(), code.variable()];
    const [ignoreControlKey, failed] = [{}, {}];
    const limits = Buffer.alloc(JOB_LIMITS.size);
    limits.writeUInt32LE(JOB_LIMITS.killOnClose | JOB_LIMITS.childrenBreakAway, JOB_LIMITS.flagsAt);
    windows("CreateJobObjectW", 0, 0).store(job);
    windows("SetInformationJobObject", { contentsOf: job }, JOB_LIMITS.kind, code.variable(limits), limits.length);
    windows("SetConsoleCtrlHandler", ignoreControlKey, 1);
    windows("GetStartupInfoW", startup);
    windows("CreateProcessW", file, this.line, 0, 0, 1, 0, 0, 0, startup, child).jumpIf(0, failed);
    windows("AssignProcessToJobObject", { contentsOf: job }, { contentsOf: child });
    windows("WaitForSingleObject", { contentsOf: child }, FOR_EVER);
    windows("GetExitCodeProcess", { contentsOf: child }, status);
    windows("ExitProcess", { contentsOf: status });

    code.label(failed);
    this.say("cannot run ", file, ". Run `ejstex doctor`");
    windows("ExitProcess", 126);
    code.label(ignoreControlKey);
    code.returnValue(1);
  }
}

export function exeLauncher(target: LauncherTarget): Buffer {
  const { code } = new Launcher(target);
  const { name, node, program } = target;
  code.variable(Buffer.from(`\nejstex target: ${JSON.stringify({ name, node, program })}\n`));
  return link(code, `${MARK}${FORMAT}\n`);
}

export const recordedInExe = (text: string): Partial<LauncherTarget> => jsonFields(RECORD.exec(text)?.[1]);
