// Indexes and nomenclatures: lists that makeindex or xindy sorts.
import path from "node:path";
import { parseArgs } from "node:util";
import type { Problem } from "../../base/error.ts";
import { commandFor } from "./imakeidx.ts";
import {
  nameFrom,
  type PassFiles,
  type Tool,
  type ToolJob,
  type ToolReport,
  type ToolSource,
  withExtension,
} from "./tool.ts";
import { moduleSource, modulesFrom } from "./xindy.ts";

// !! Input index error (file = job.idx, line = 3):
//    -- Extra `@' at position 9 of first argument.
const REJECTED = /^!! Input index error .*\r?\n\s*-- (.*?)\r?$/gm;
// \indexentry[places]{Valley}{1}
const SPLIT_ENTRY = /^\\indexentry(?:\[([^\]\n]*)\])?/gm;

export function report(log: string): ToolReport {
  const hint = 'In an entry, write " before each ! @ or | that is meant as text.';
  const causes = new Set([...log.matchAll(REJECTED)].map(([, cause]) => cause));
  return {
    errors: [],
    warnings: [...causes].map((cause) => ({ message: `makeindex drops an entry: ${cause}`, hint })),
  };
}

export const ignored = (setting: string, product: string, hint: string): Problem => ({
  message: `${product} is made without ${setting}`,
  hint,
});

/** Those of makeindex's options that say how to sort. Any other could write elsewhere, or needs TeX's log. */
export function makeindexOptions(
  words: string[],
  product: string,
): Pick<ToolJob, "args" | "warnings"> & { style?: string } {
  const options = { s: { type: "string" }, p: { type: "string" } } as const;
  const [args, others]: [string[], string[]] = [[], []];
  let style: string | undefined;
  for (const token of parseArgs({ args: words, options, strict: false, tokens: true }).tokens) {
    const given = token.kind === "option" ? [token.rawName, token.value ?? []].flat() : [words[token.index] as string];
    if (given[0] === "-s") style = given[1];
    else (/^-([cglqrLT]|p \d+)$/.test(given.join(" ")) ? args : others).push(...given);
  }
  const hint = "ejstex gives makeindex only -c, -g, -l, -q, -r, -L, -T, -s STYLE and -p NUMBER.";
  return {
    args,
    style,
    warnings: others.length > 0 ? [ignored(`the option \`${others.join(" ")}\``, product, hint)] : [],
  };
}

type Sorting = Pick<ToolJob, "program" | "args" | "sources"> & Partial<ToolJob>;

function byMakeindex(words: string[], product: string, log: string, input: string): Sorting {
  const { args, style, warnings } = makeindexOptions(words, product);
  const { dir, name, ext } = path.posix.parse(product);
  // makeindex takes the style that is named after its input by itself.
  const source: ToolSource = style
    ? { name: style, copy: "style.ist", variable: "INDEXSTYLE" }
    : {
        name: `./${path.posix.join(dir, name)}.mst`,
        copy: input.replace(/idx$/, "mst"),
        variable: "INDEXSTYLE",
        isOptional: true,
      };
  const files = [...(style ? ["-s", "style.ist"] : []), "-t", `job${log}`, "-o", `job${ext}`, input];
  return { program: "makeindex", args: [...args, ...files], sources: [source], warnings };
}

/** Only for a trusted document, so xindy gets the options as they are. */
function byXindy(program: string, args: string[], input: string, read: PassFiles["read"]): Sorting {
  const options = { module: { type: "string", short: "M", multiple: true } } as const;
  const { module = [] } = parseArgs({ args, options, strict: false }).values;
  const names = module.map((name) => withExtension(String(name), ".xdy"));
  return {
    program,
    args,
    inPlace: (folder) => [
      "-t",
      path.join(folder, "job.ilg"),
      "-o",
      path.join(folder, "job.ind"),
      path.join(folder, input),
    ],
    sources: [...modulesFrom(names, read).keys()].map(moduleSource),
    needsTrust: true,
  };
}

export const index: Tool = {
  jobsAfter(pass) {
    const { written, read } = pass;
    /** `suffix` is what splitindex adds to the name. */
    const jobFor = (stem: string, suffix: string, entries: string): ToolJob => {
      const [program = "makeindex", ...words] = commandFor(`${stem}${suffix}.idx`, pass) ?? [];
      const [product, input] = [`${stem}${suffix}.ind`, `job${suffix}.idx`];
      const sorting =
        program === "makeindex" ? byMakeindex(words, product, ".ilg", input) : byXindy(program, words, input, read);
      return { ...sorting, product, files: { "job.idx": entries }, logExtension: ".ilg" };
    };
    return written
      .filter((name) => name.endsWith(".idx"))
      .flatMap((name): ToolJob[] => {
        const [stem, entries] = [name.slice(0, -".idx".length), read(name)];
        const parts = [...entries.matchAll(SPLIT_ENTRY)].map(([, part]) => part);
        if (entries === "") return [{ ...jobFor(stem, "", entries), ready: "" }];
        if (parts.every((part) => part === undefined)) return [jobFor(stem, "", entries)];
        // splitindex makes a file for each name, so it must not see one with a folder.
        const astray = parts.find((part) => /[/\\]/.test(part ?? ""));
        if (astray !== undefined) {
          const message = `splitindex cannot make an index named ${nameFrom(astray)}`;
          return [
            { ...jobFor(stem, "", ""), ready: "", warnings: [{ message, hint: "Choose a name without slashes." }] },
          ];
        }
        // With an empty -m, splitindex only splits. It would start makeindex through a shell.
        return [...new Set(parts)].map((part = "idx") => ({
          ...jobFor(stem, `-${nameFrom(part)}`, entries),
          before: ["splitindex", "-m", "", "job.idx"],
        }));
      });
  },
  report,
};

export const nomenclature: Tool = {
  jobsAfter: ({ written, read }) =>
    written
      .filter((name) => name.endsWith(".nlo"))
      .map((name) => {
        const product = name.replace(/nlo$/, "nls");
        const sorting = byMakeindex(["-s", "nomencl.ist"], product, ".nlg", "job.idx");
        return { ...sorting, product, files: { "job.idx": read(name) }, logExtension: ".nlg" };
      }),
  report,
};
