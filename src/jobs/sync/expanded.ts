// What the sources give, without running TeX: now, or as they would be after a merge.
import { muted } from "../../base/report.ts";
import type { MappedText } from "../../base/span-map.ts";
import { type Plan, renewed } from "../../document/plan.ts";
import { syntaxIn } from "../../document/settings.ts";
import type { ExpandedFile } from "../../expand/expanded-file.ts";
import { type Expansion, expandDocument } from "../../expand/expander.ts";
import { SpanMaps, traceOf } from "../../expand/spans.ts";
import { applyDirectives } from "../../template/directives.ts";
import type { Syntax } from "../../template/syntax.ts";
import { type ExportJob, withBuild } from "../export/export.ts";
import { TextVersions } from "../export/versions.ts";
import { isTeXSource } from "./kinds.ts";
import type { Replacement } from "./merge/edits.ts";
import { Target } from "./merge/rewrite.ts";

/** `sources` take the place of the files on disk. With them it gives only texts: spans would double the cost. */
export type Expand = (sources?: Map<string, string>) => Promise<Expanded>;

export class Expanded {
  /** For each source that TeX inputs, its different texts, in the order in which an export numbers them. */
  readonly texts = new Map<string, MappedText[]>();
  private readonly maps: SpanMaps;
  private readonly files = new Map<MappedText, ExpandedFile>();
  private readonly syntaxes = new Map<string, Syntax | undefined>();
  /** The files whose text `include()` has put into others. */
  private readonly included = new Set<string>();
  private readonly targets = new Map<string, Target>();
  private readonly forms = new Map<MappedText, Replacement[]>();
  private readonly plain = new Map<string, MappedText>();

  /** `readByCode` has the files that the code has opened, and `given` is the caller's syntax. */
  constructor(
    expansion: Expansion,
    unsaved: Record<string, string>,
    readByCode: Set<string>,
    private readonly given: Syntax,
  ) {
    this.maps = new SpanMaps(expansion, unsaved);
    const versions = new TextVersions(expansion, new Set(), new Set());
    for (const [expanded, { number }] of versions.ofExpanded) {
      const { file, syntax } = expanded.source;
      const texts = this.texts.get(file) ?? [];
      texts[number - 1] ??= this.maps.of(expanded);
      this.texts.set(file, texts);
      this.files.set(this.maps.of(expanded), expanded);
      this.syntaxes.set(file, syntax);
      for (const span of this.maps.of(expanded).spans) if (readByCode.has(span.file)) this.included.add(span.file);
    }
    // Code may have worked on such a text, so that no span leads to it.
    for (const file of readByCode) if (isTeXSource(file)) this.included.add(file);
  }

  /**
   * What turns one of `texts` into one with each value's data in place of its form, and without our definitions. An
   * edit may change those two and still be right, as where it puts a number in a formula.
   */
  readonly formsOf = (mapped: MappedText): Replacement[] => {
    const known = this.forms.get(mapped);
    if (known) return known;
    const { resized = [], inserted } = this.files.get(mapped) ?? {};
    const { offset = 0, text: lines = "" } = inserted ?? {};
    const values = resized.map(([at, growth, deferred]) => {
      const start = at < offset ? at : at + lines.length;
      const end = start + deferred.length + growth;
      // A table's own line ends may be empty, and then have no order with an insertion beside them.
      return { start, end, text: /^%?\n?$/.test(mapped.text.slice(start, end)) ? "" : deferred };
    });
    const all = [...values, { start: offset, end: offset + lines.length, text: "" }];
    this.forms.set(
      mapped,
      all.sort((a, b) => a.start - b.start || a.end - b.end),
    );
    return all;
  };

  /** `include()` takes any file for a template, whatever it holds. */
  targetOf(file: string): Target {
    const known = this.targets.get(file);
    if (known) return known;
    const source = { file, text: this.maps.sourceText(file) };
    const included = this.includes(file) ? applyDirectives(source, { ...this.given, lang: "javascript" }) : undefined;
    this.targets.set(file, new Target(file, source.text, this.syntaxes.get(file) ?? included));
    return this.targetOf(file);
  }

  /** The files that TeX inputs or that `include()` reads. */
  get sources(): string[] {
    return [...new Set([...this.texts.keys(), ...this.included])];
  }

  /** Whether the file's text is in the document by way of `include()`. */
  includes(file: string): boolean {
    return this.included.has(file);
  }

  /** The map of a file that is copied as it is. */
  asItIs(file: string): MappedText {
    const text = this.maps.sourceText(file);
    const whole = { text, spans: [{ ...traceOf(file, 0, text.length), start: 0, end: text.length }] };
    this.plain.set(file, this.plain.get(file) ?? whole);
    return this.plain.get(file) as MappedText;
  }
}

/** The export will show any warnings. */
const quiet = (plan: Plan): Plan => renewed(plan, { reporter: muted(plan.reporter) });

async function expand(job: ExportJob, plan: Plan, sources?: Map<string, string>, onDoubt?: () => void) {
  const unsaved = Object.fromEntries(sources ?? []);
  for (const file in unsaved) plan.lookup.unsaved.add(file);
  const options = { vars: job.options.vars, spawner: job.evaluator?.take, unsaved, always: true, traces: !sources };
  const { expander, expansion } = await expandDocument(plan, { ...options, triesFonts: true, onQuestion: onDoubt });
  if (expander.askedOfFont.size > 0) onDoubt?.();
  return new Expanded(expansion, unsaved, expander.readByCode, syntaxIn(plan.env));
}

/** See `Expand`. Some of `sources` may be files that the project is about to get. */
export const expandSources = (job: ExportJob, sources?: Map<string, string>): Promise<Expanded> =>
  expand(job, quiet(job.plan), sources);

/**
 * What the sources give now. TeX runs first only where it must: if the code asks `layout`, if a font may lack a
 * character, or if `isComplete` misses a template whose name only TeX can work out. A build leaves what it has learnt
 * for all later expansions.
 */
export async function expandAsBuilt(job: ExportJob, isComplete: (expanded: Expanded) => boolean): Promise<Expanded> {
  const { plan } = job;
  let hasAsked = false;
  const expanding = expand(job, quiet(plan), undefined, () => (hasAsked = true));
  const first = await expanding.catch((error) => (hasAsked ? undefined : Promise.reject(error)));
  if (first && !hasAsked && isComplete(first)) return first;
  return withBuild({ ...job, plan: quiet(plan) }, () => expandSources(job));
}
