// The commands that make TeX read a file.

export interface InputKind {
  /** `folder` starts from the current directory and `subfolder` from the import that is under way. */
  takes: "name" | "folder" | "subfolder" | "path";
  /** Whether it goes through `\include`, with an `.aux` file of its own and subject to `\includeonly`. */
  isInclude?: true;
  /** Whether an optional argument may stand before the name. */
  hasOptions?: true;
  /** Whether it is TeX's own `\input`, which needs no braces. */
  mayBeBare?: true;
  /** Whether it shows the file's text, and does not read it as TeX. */
  isListing?: true;
}

export const INPUT_COMMANDS: Record<string, InputKind> = {
  input: { takes: "name", mayBeBare: true },
  "@@input": { takes: "name", mayBeBare: true },
  "@input": { takes: "name" },
  "@input@": { takes: "name" },
  includestandalone: { takes: "name", hasOptions: true },
  loadglsentries: { takes: "name", hasOptions: true },
  InputIfFileExists: { takes: "name" },
  include: { takes: "name", isInclude: true },
  import: { takes: "folder" },
  inputfrom: { takes: "folder" },
  includefrom: { takes: "folder", isInclude: true },
  subimport: { takes: "subfolder" },
  subinputfrom: { takes: "subfolder" },
  subincludefrom: { takes: "subfolder", isInclude: true },
  subfile: { takes: "path" },
  subfileinclude: { takes: "path", isInclude: true },
};

/** Commands that show a file's text, as it is on disk. */
export const LISTING_COMMANDS =
  "lstinputlisting verbatiminput verbatimtabinput VerbatimInput BVerbatimInput LVerbatimInput tcbinputlisting".split(
    " ",
  );

/** Commands that take a list of names, with the extension that they add. */
export const LOADING_COMMANDS: Record<string, string> = {
  documentclass: ".cls",
  LoadClass: ".cls",
  LoadClassWithOptions: ".cls",
  usepackage: ".sty",
  RequirePackage: ".sty",
  RequirePackageWithOptions: ".sty",
  bibliography: ".bib",
  addbibresource: "",
};

/** Matches text that may hold an input command, or one of the further control words. */
export function inputPattern(further: string[] = []): RegExp {
  const words = [...Object.keys(INPUT_COMMANDS), ...Object.keys(LOADING_COMMANDS), ...further];
  return new RegExp(`\\\\(?:${words.join("|")})(?![a-zA-Z])`);
}

/** A file that the text asks for. */
export interface FileRequest {
  kind: InputKind;
  /** For imports; else empty. */
  folder: string;
  name: string;
  /** `\input name`, which is TeX's own and knows nothing of LaTeX's search. */
  isBare: boolean;
}

export type FileCommand = { text: string } & (
  | {
      type: "input";
      requests: FileRequest[];
      /** Where `text` spells out the one file's name, if another can simply take its place. */
      nameSpan?: [start: number, end: number];
    }
  /** `\documentclass[main]{subfiles}`, which reads the preamble of `main`. */
  | { type: "parent"; name: string }
  | { type: "only"; names: string[] }
  /** Classes, packages or databases, each with its extension. */
  | { type: "load"; names: string[] }
  /** A file that TeX writes: its text is not ours to expand. */
  | { type: "write"; name: string }
  | { type: "begin-document" }
);

/** A stretch of a file. The parts' texts, joined, are the file. */
export type Part = string | FileCommand;
