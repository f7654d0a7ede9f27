// The flags of the commands that run TeX themselves.
const LATEX_ENGINES = ["pdflatex", "xelatex", "lualatex", "latex"] as const;

export interface EngineOptions {
  engine: string;
  var?: string[];
  "shell-escape"?: boolean;
}

export const engineOptions = {
  engine: { type: "string", requiresArg: true, choices: LATEX_ENGINES, default: "pdflatex", describe: "The engine" },
  var: { type: "string", requiresArg: true, array: true, describe: "A variable, as NAME=VALUE" },
  "shell-escape": { type: "boolean", describe: "Trust the document's code, and let TeX run programs" },
} as const;

/** TeX's own options for these flags. Trust follows from them, so `--no-shell-escape` overrules it here too. */
export function texOptionsFor({ "shell-escape": shellEscape }: EngineOptions): string[] {
  if (shellEscape === undefined) return [];
  return [shellEscape ? "-shell-escape" : "-no-shell-escape"];
}
