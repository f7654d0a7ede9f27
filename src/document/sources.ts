// Reads the author's files, and says which are templates.
import { type Decoded, decode } from "../base/encoding.ts";
import { canRead, contentOf, fileHolds, readBytes, showPath, statOf } from "../base/files.ts";
import { MAX_FILE_BYTES } from "../base/limits.ts";
import { detect } from "../template/detect.ts";
import { applyDirectives, asksToBeExpanded } from "../template/directives.ts";
import { type Syntax, tagsOf } from "../template/syntax.ts";
import { isAuxiliary } from "../tex/aux.ts";
import { Dialect } from "../tex/syntax/dialect.ts";
import { isGeneratedFile, isInWorkDirectory } from "./generated-files.ts";
import type { Plan } from "./plan.ts";

export interface SourceFile extends Decoded {
  file: string;
  /** Set for a template: how to read it. */
  syntax: Syntax | undefined;
}

/** Packages are full of odd signs, so one is a template only if it says so. */
export const isPackage = (file: string): boolean => /\.(sty|cls|clo|def|cfg|fd|ldf|[bcl]bx)$/i.test(file);

export class Sources {
  /** The files that TeX writes. */
  readonly written = new Set<string>();
  /** The files that TeX shows as they are. */
  readonly listed = new Set<string>();
  /** What the files so far have declared. */
  readonly dialect = new Dialect();
  private readonly known = new Map<string, SourceFile | undefined>();
  private hasTemplate = false;

  /** What was changed after `writtenAfter`, in a run that TeX itself started, is TeX's work. */
  constructor(
    private readonly plan: Plan,
    private readonly syntax: Syntax,
    private readonly writtenAfter = Infinity,
    private readonly unsaved: Record<string, string> = {},
  ) {}

  /** The files that were read. */
  get paths(): string[] {
    return [...this.known.keys()];
  }

  /** Their texts. */
  get texts(): string[] {
    return [...this.known.values()].flatMap((source) => source?.text ?? []);
  }

  /** Nothing for a file that is not ours to look into. */
  get(file: string): SourceFile | undefined {
    if (this.known.has(file)) return this.known.get(file);
    const { cwd, reporter } = this.plan;
    const reason = this.reasonToSkip(file);
    if (reason) {
      reporter.debug(`${showPath(file, cwd)} is left as it is: ${reason}`);
      return undefined;
    }
    // Noted first: a build that fails on this file depends on it.
    this.known.set(file, undefined);
    const decoded = decode(file in this.unsaved ? (contentOf(file) ?? Buffer.of()) : readBytes(file));
    decoded.text = this.unsaved[file] ?? decoded.text;
    const source = { file, text: decoded.text };
    const verdict =
      isPackage(file) && !asksToBeExpanded(source.text)
        ? { isTemplate: false, reason: "it is a package without a `% !ejstex` line" }
        : detect(source, this.syntax, this.hasTemplate, this.dialect);
    this.hasTemplate ||= verdict.isTemplate;
    reporter.debug(`${showPath(file, cwd)} is ${verdict.isTemplate ? "a template" : "plain"}: ${verdict.reason}`);
    this.known.set(file, {
      ...decoded,
      file,
      syntax: verdict.isTemplate ? applyDirectives(source, this.syntax) : undefined,
    });
    return this.known.get(file);
  }

  private reasonToSkip(file: string): string | undefined {
    if (this.plan.lookup.isInDistribution(file)) return "it is part of the TeX distribution";
    if (isInWorkDirectory(file) || isGeneratedFile(file)) return "ejstex generated it";
    if (this.written.has(file)) return "TeX writes it";
    const stats = statOf(file);
    if (isAuxiliary(file) || (stats?.mtimeMs ?? 0) > this.writtenAfter) return "TeX wrote it";
    if (!canRead(file) && !(file in this.unsaved)) return "it cannot be read";
    const isTooLarge = (stats?.size ?? 0) > MAX_FILE_BYTES;
    return isTooLarge && !fileHolds(file, tagsOf(this.syntax).code.open)
      ? "it is very large, and has no tag"
      : undefined;
  }
}
