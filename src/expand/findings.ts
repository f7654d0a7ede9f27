// What TeX's runs have shown of a document's inputs, where our prediction was wrong. The next expansion goes by it.
import path from "node:path";
import { relativeName } from "../base/files.ts";
import type { Plan } from "../document/plan.ts";
import { readState, writeState } from "../document/state.ts";

export interface ChapterFindings {
  /** A checksum of the text up to `\includeonly`. With another text, the findings do not hold. */
  preamble: number;
  /** For chapters that an `\includeonly` omits, whether TeX reads them all the same. */
  isRead: Record<string, boolean>;
}

/** Paths are absolute. */
export interface Findings {
  /** The templates whose names only TeX can work out, in the order in which it reads them. */
  hidden: string[];
  chapters?: ChapterFindings;
  /** TeX searches folders that only kpsewhich knows of. */
  asksKpsewhich?: boolean;
  /** See `ShaperHelp`. */
  lacking?: string[];
}

const NAME = "inputs";

export function readFindings(plan: Plan): Findings {
  const { hidden, preamble, isRead, asksKpsewhich, lacking } = readState(plan, NAME);
  const absolute = (name: unknown): string => path.resolve(plan.cwd, String(name));
  const chapters = Object.entries(isRead ?? {}).map(([name, value]) => [absolute(name), value === true]);
  return {
    hidden: Array.isArray(hidden) ? hidden.map(absolute) : [],
    chapters: typeof preamble === "number" ? { preamble, isRead: Object.fromEntries(chapters) } : undefined,
    asksKpsewhich: asksKpsewhich === true,
    lacking: Array.isArray(lacking) ? lacking.map(String) : undefined,
  };
}

/** Paths are stored from the current directory, so that a project can move. */
export function writeFindings(plan: Plan, { hidden, chapters, asksKpsewhich, lacking }: Findings): void {
  const relative = (file: string): string => relativeName(plan.cwd, file);
  const isRead = Object.entries(chapters?.isRead ?? {}).map(([file, value]) => [relative(file), value]);
  writeState(plan, NAME, {
    ...(hidden.length > 0 && { hidden: hidden.map(relative) }),
    ...(isRead.length > 0 && { preamble: chapters?.preamble, isRead: Object.fromEntries(isRead) }),
    ...(asksKpsewhich && { asksKpsewhich }),
    ...(lacking?.length && { lacking }),
  });
}
