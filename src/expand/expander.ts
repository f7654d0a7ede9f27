// Expands a document and its inputs, in memory.
import path from "node:path";
import type { Generated } from "../base/line-map.ts";
import { copiesFolder, isTypable, markFor, nameForTeX } from "../document/generated-files.ts";
import type { Plan } from "../document/plan.ts";
import { syntaxIn, varsIn } from "../document/settings.ts";
import { Sources } from "../document/sources.ts";
import { type Trust, trustFor } from "../document/trust.ts";
import { EvaluatorClient } from "../evaluate/client.ts";
import type { LayoutSetup } from "../evaluate/protocol.ts";
import type { Spawner } from "../evaluate/spawn.ts";
import type { Question } from "../runtime/questions.ts";
import type { Syntax } from "../template/syntax.ts";
import type { FileCommand } from "../tex/inputs/commands.ts";
import type { Found } from "../tex/lookup.ts";
import { readLayoutState } from "./answers.ts";
import type { Chapters } from "./chapters.ts";
import { type LateText, rewriteArguments } from "./command-line.ts";
import { Copies } from "./copies.ts";
import type { ExpandedFile } from "./expanded-file.ts";
import type { Findings } from "./findings.ts";
import { InputWalker, TOP } from "./input-walker.ts";
import { checkPlaces } from "./write.ts";

export interface ExpandOptions {
  /** In place of those in the environment. */
  syntax?: Syntax;
  /** Beside those in the environment. */
  vars?: Record<string, unknown>;
  /** Those of `vars` that came from a data file. */
  loaded?: string[];
  seed?: string;
  /** In place of what the command line, the environment and the trust list say. */
  trust?: Trust;
  /** Gives an expansion even for a document without any template. */
  always?: boolean;
  /** See `Sources`. */
  writtenAfter?: number;
  /** For a caller that starts evaluators ahead of time. */
  spawner?: Spawner;
  /** Keeps what `SpanMaps` needs. */
  traces?: boolean;
  /** Texts that take the place of sources on disk, by their paths. */
  unsaved?: Record<string, string>;
  /** Without answers, those count that the last build has stored. */
  layout?: Partial<LayoutSetup>;
  /** In place of `EvaluatorClient`. */
  Client?: typeof EvaluatorClient;
}

export interface Expansion {
  /** `JOB.etx` first, then the copies of inputs. None if TeX is to read the document as it is. */
  files: (Generated & { expanded: ExpandedFile })[];
  /** TeX's arguments, with our files in the author's place. */
  args: string[];
  /** The files that have run as templates, each with how often. */
  templates: Map<string, number>;
  /** Those that no command led us to, and that ran after all the others. */
  hidden: string[];
  /** Whether some input command names a file that only TeX can work out. */
  hasUnknownInput: boolean;
}

/** The names by which a copy on TEXINPUTS would take the place of `file`. */
export function namesLeadingTo(file: string, { lookup }: Plan): Found[] {
  const parts = file.split(path.sep);
  return parts
    .flatMap((_, index) => lookup.find(parts.slice(index).join("/"), true) ?? [])
    .filter((found) => found.canBeShadowed && found.path === file);
}

/** One expansion, and what it has read so far: that counts when it fails, too. */
export class Expander {
  readonly sources: Sources;
  /** The template from `Findings.hidden` that is running, or that has failed. */
  runningHidden: string | undefined;
  private readonly syntax: Syntax;
  private readonly walker: InputWalker;
  private client: EvaluatorClient | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly options: ExpandOptions,
    private readonly findings: Findings,
  ) {
    if (findings.asksKpsewhich) plan.lookup.askKpsewhich();
    this.syntax = options.syntax ?? syntaxIn(plan.env);
    this.sources = new Sources(plan, this.syntax, options.writtenAfter, options.unsaved);
    this.walker = new InputWalker(plan, this.sources, () => this.openClient(), findings);
  }

  get hasMetTemplate(): boolean {
    return this.client !== undefined;
  }

  get questions(): Question[] {
    return this.client?.questions ?? [];
  }

  get chapters(): Chapters {
    return this.walker.chapters;
  }

  /** Sources, data and modules, with those that were looked for in vain. */
  get dependencies(): string[] {
    return [...new Set([this.plan.document.path, ...this.sources.paths, ...(this.client?.reads ?? [])])];
  }

  /** The data, modules and included templates among them. */
  get readByCode(): Set<string> {
    return this.client?.reads ?? new Set();
  }

  async expand(abort?: AbortSignal): Promise<Expansion> {
    const stop = async (): Promise<void> => this.client?.stop();
    abort?.addEventListener("abort", stop);
    try {
      const expansion = await this.walk();
      await this.client?.finish();
      return expansion;
    } catch (error) {
      throw this.client?.quote(error) ?? error;
    } finally {
      abort?.removeEventListener("abort", stop);
      await stop();
    }
  }

  private async walk(): Promise<Expansion> {
    const { plan, walker } = this;
    const { document, etx } = plan;
    let main: ExpandedFile | undefined;
    const onDocument = async (): Promise<LateText> => {
      main = await walker.read(document, TOP);
      return () => {
        const name = nameForTeX(etx, plan);
        copies.placeInputsOf(main as ExpandedFile);
        // Only -jobname gives such a name, and then that of the file does not matter.
        return isTypable(name) ? name : copies.addApart(document, main as ExpandedFile);
      };
    };
    const onOther = async (command: FileCommand): Promise<LateText> => {
      const reads = await walker.follow(command, TOP);
      return () => copies.commandFor({ command, reads });
    };
    const makeArguments = await rewriteArguments(plan, walker.macros, onDocument, onOther);
    const late = await this.runHidden();
    const { templates } = walker;
    const facts = { templates, hidden: [...late.keys()], hasUnknownInput: walker.macros.hasUnknownInput };
    if (!main || (templates.size === 0 && !this.options.always))
      return { ...facts, files: [], args: plan.invocation.args };

    const copies = new Copies(this.sources.listed, walker.isLaTeX);
    const args = makeArguments();
    for (const [file, expanded] of late) {
      copies.placeInputsOf(expanded);
      for (const found of namesLeadingTo(file, plan)) copies.add(found, expanded);
    }
    main.addLine(markFor(document.path));
    const file = (at: string, found: Found, expanded: ExpandedFile): Expansion["files"][number] => {
      return { path: at, source: found.path, shownAs: found.shownAs, map: expanded.map, expanded };
    };
    const folder = copiesFolder(plan.workDirectory);
    const others = copies.all.map(({ name, found, expanded }) => file(path.join(folder, name), found, expanded));
    return { ...facts, files: [file(etx, document, main), ...others], args };
  }

  private async runHidden(): Promise<Map<string, ExpandedFile>> {
    const { plan, walker, sources } = this;
    const late = new Map<string, ExpandedFile>();
    for (const file of this.findings.hidden) {
      const [found] = walker.templates.has(file) || sources.listed.has(file) ? [] : namesLeadingTo(file, plan);
      this.runningHidden = file;
      const expanded =
        found && sources.get(file)?.syntax && (await walker.read(found, { ...TOP, open: [plan.document.path] }));
      if (expanded) late.set(file, expanded);
    }
    this.runningHidden = undefined;
    return late;
  }

  private openClient(): EvaluatorClient {
    if (this.client) return this.client;
    const { cwd, env, job, workDirectory, reporter } = this.plan;
    const { loaded, spawner, traces, unsaved, seed = job.name } = this.options;
    const { trusted, reason, hint: trustHint } = this.options.trust ?? trustFor(this.plan);
    reporter.debug(`the code is ${trusted ? "trusted" : "restricted"}: ${reason}`);
    const { layout: given, Client = EvaluatorClient } = this.options;
    const layout = { ...given, answers: given?.answers ?? readLayoutState(this.plan).answers };
    this.client = new Client({
      layout: job.engine?.includes("latex") ? layout : undefined,
      ...{ cwd, env, source: job.source, workDirectory, trusted, trustHint, spawner, traces, unsaved },
      ...{ job, seed, loaded, vars: { ...varsIn(env), ...this.options.vars }, syntax: this.syntax },
      onWarning: reporter.warn,
      onConsole: reporter.console,
    });
    checkPlaces(this.plan, [job.source]);
    return this.client;
  }
}
