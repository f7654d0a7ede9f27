// A named pipe that TeX takes for one of the document's files. It reads what has been sent and waits for the rest, so
// it needs no command to pause, and its lines and its state are those of any other run.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { tryCall } from "../../base/error.ts";
import { releaseWithUs } from "../../base/watchdog.ts";

/** TeX opens a file several times, and may read a little and close it. So each opening gets a pipe of its own. */
const PIPES = 8;
const POLL = { quickMs: 4, slowMs: 40, quickForMs: 400 };
const BYTE_ORDER_MARK = Buffer.from("\ufeff");
const { O_RDONLY, O_WRONLY, O_NONBLOCK } = fs.constants;

/** Says whether it could: some systems and some disks have no named pipes. */
export function makePipes(files: string[]): boolean {
  return process.platform !== "win32" && spawnSync("mkfifo", files, { stdio: "ignore" }).status === 0;
}

export class InputPipe {
  /** All that TeX has been sent. */
  sent: Buffer = Buffer.alloc(0);
  /** TeX has opened it more often than there are pipes. */
  isUsedUp = false;
  private hasEnded = false;
  private readonly streams: net.Socket[] = [];
  private readonly ownReaders: number[] = [];
  private activeAt = Date.now();
  private timer: NodeJS.Timeout | undefined;

  /** `folder` is for the pipes themselves. XeTeX `needsMark`: it rewinds a file without one, which a pipe cannot. */
  static at(file: string, folder: string, needsMark: boolean): InputPipe | undefined {
    const pipes = Array.from({ length: PIPES }, (_, index) => path.join(folder, `pipe-${index}`));
    return makePipes(pipes) ? new InputPipe(file, pipes, needsMark) : undefined;
  }

  private constructor(
    private readonly file: string,
    private readonly pipes: string[],
    private readonly needsMark: boolean,
  ) {
    this.offerNext();
    releaseWithUs(file);
    this.poll();
  }

  /** `text` must start with what has been sent. */
  sendUpTo(text: Buffer): void {
    for (const stream of this.streams) stream.write(text.subarray(this.sent.length));
    this.sent = text;
  }

  /** Sends the rest. Whoever opens the file from now on gets an ordinary one. */
  finish(text: Buffer): void {
    this.sendUpTo(text);
    this.hasEnded = true;
    for (const stream of this.streams) stream.end();
    this.putInPlace((next) => fs.writeFileSync(next, text));
    this.activeAt = Date.now();
    this.poll();
  }

  close(): void {
    clearTimeout(this.timer);
    for (const stream of this.streams) stream.destroy();
    for (const descriptor of this.ownReaders.splice(0)) fs.closeSync(descriptor);
  }

  private putInPlace(make: (file: string) => void): void {
    const next = `${this.pipes[0]}-next`;
    make(next);
    fs.renameSync(next, this.file);
  }

  private offerNext(): void {
    const pipe = this.pipes[this.streams.length];
    if (pipe === undefined) this.isUsedUp = true;
    else if (!this.hasEnded) this.putInPlace((next) => fs.linkSync(pipe, next));
  }

  /** A blocking open would hold one of Node's threads for ever if TeX died first. */
  private poll(): void {
    clearTimeout(this.timer);
    const pipe = this.pipes[this.streams.length];
    if (pipe === undefined) return;
    // This fails until TeX has opened the pipe for reading.
    const descriptor = tryCall(() => fs.openSync(pipe, O_WRONLY | O_NONBLOCK));
    if (descriptor !== undefined) this.serve(pipe, descriptor);
    const isQuick = Date.now() - this.activeAt < POLL.quickForMs;
    this.timer = setTimeout(() => this.poll(), isQuick ? POLL.quickMs : POLL.slowMs);
  }

  private serve(pipe: string, fd: number): void {
    // TeX may close the pipe unread and open it again at once. A reader of our own keeps it usable in between.
    this.ownReaders.push(fs.openSync(pipe, O_RDONLY | O_NONBLOCK));
    const stream = new net.Socket({ fd, readable: false }).on("error", () => {});
    this.streams.push(stream);
    // Before the first byte, so that nobody who has read from this pipe can open it again.
    this.offerNext();
    if (this.needsMark && !this.sent.subarray(0, 3).equals(BYTE_ORDER_MARK)) stream.write(BYTE_ORDER_MARK);
    stream.write(this.sent);
    if (this.hasEnded) stream.end();
    this.activeAt = Date.now();
  }
}
