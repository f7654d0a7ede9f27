// Runs one row's passes from a format, but only from one that has given the very PDF of a normal build.
import fs from "node:fs";
import { canStartEmpty } from "../../tex/aux.ts";
import type { Pass, PassRequest, PassRunner } from "../pass.ts";
import { tracingRunner } from "../traced-run.ts";
import { type DumpedFormat, fits, runFromFormat } from "./dump.ts";
import { type Formats, type Head, refuse } from "./formats.ts";
import { cutHead } from "./preamble.ts";

export class FormatRunner implements PassRunner {
  /** The format that the last pass came from. */
  format: DumpedFormat | undefined;
  private hasFailed = false;
  /** The last normal pass, if it can serve to prove a format. */
  private candidate: { head: Head; rest: string; request: PassRequest } | undefined;
  /** The heads that this row was the first to have. */
  private readonly begun = new Map<Head, () => void>();
  private readonly date = String(Math.floor(Date.now() / 1000));

  constructor(private readonly formats: Formats) {}

  async run(request: PassRequest): Promise<Pass> {
    const { plan, call } = request;
    this.format = this.candidate = undefined;
    // XeTeX cannot dump its fonts, and LuaTeX would lose all that packages keep in Lua.
    const canDump = plan.invocation.engine === "pdflatex" && !this.hasFailed;
    const cut = canDump ? cutHead(fs.readFileSync(request.mainFile, "latin1")) : undefined;
    const head = cut && this.formats.headFor(cut.head);
    if (!cut || !head) return tracingRunner.run(request);

    if (!head.first) head.first = new Promise((resolve) => this.begun.set(head, resolve));
    // Most often the first row is still being built, and will prove the format. A row that others wait for must not wait.
    else if (this.begun.size === 0 && (await this.formats.dumpIfWorthwhile(head, cut.head, request))) await head.first;
    if (head.isSound === undefined && (head.format || this.begun.has(head))) {
      // The proof compares bytes, so both runs need the same date.
      const dated = { ...request, call: { ...call, env: { SOURCE_DATE_EPOCH: this.date, ...call.env } } };
      this.candidate = { head, rest: cut.rest, request: dated };
      return tracingRunner.run(dated);
    }
    const format = head.isSound ? await head.format : undefined;
    if (!format || !fits(format, plan)) return tracingRunner.run(request);
    const pass = await runFromFormat(request, format, cut.rest);
    if (pass.status === 0) this.format = format;
    else {
      this.hasFailed = true;
      for (const file of pass.recording.outputs.filter(canStartEmpty)) fs.writeFileSync(file, "");
    }
    return this.hasFailed ? { ...pass, whyInvalid: "only a normal run gives the messages" } : pass;
  }

  /** If the row's head has a format that is not yet proven, repeats the last pass from it. That spoils the outputs. */
  async prove(expected: Buffer): Promise<void> {
    if (!this.candidate) return;
    const { head, rest, request } = this.candidate;
    const format = await head.format;
    if (!format || head.isSound !== undefined || !fits(format, request.plan)) return;
    const { status, outputs } = await runFromFormat(request, format, rest);
    if (status !== 0 || !outputs.read(".pdf")?.equals(expected))
      return refuse(head, "a build from it differs from a normal one", request);
    request.plan.reporter.debug("the preamble is now read from a format");
    head.isSound ??= true;
  }

  /** It must be called, however the row went: other rows may be waiting. */
  end(): void {
    for (const resolve of this.begun.values()) resolve();
  }
}
