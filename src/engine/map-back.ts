// After TeX has run: makes its log, recording and SyncTeX file speak of the author's files.
import fs from "node:fs";
import { isInside, showPath, statOf } from "../base/files.ts";
import type { Generated } from "../base/line-map.ts";
import type { Plan } from "../document/plan.ts";
import { hasOption, type Invocation, optionValue, parseArguments } from "../tex/arguments.ts";
import { type MapperOptions, mapLog } from "../tex/log/mapper.ts";
import { mendRecording } from "../tex/recorder.ts";
import { settingOf } from "../tex/settings.ts";
import { mapSynctexFile } from "../tex/synctex.ts";
import type { Pass } from "./pass.ts";

/** What the mappers need to know of a run with these arguments. */
export function mappingFor({ invocation, cwd, lookup }: Plan, generated: Generated[], args: string[]): MapperOptions {
  const firstLine = (words: string[]): string =>
    words.slice(parseArguments(invocation.engine, words).inputStart).join(" ");
  const { searcher } = lookup;
  const askWidth = (): number | undefined => Number(settingOf("max_print_line", searcher)) || undefined;
  const width = searcher.env.max_print_line || searcher.env.TEXMFCNF ? askWidth() : undefined;
  const lines = { given: firstLine(args), typed: firstLine(invocation.args) };
  return { generated, cwd, width, askWidth, firstLine: lines, compressesSynctex: compressesSynctex(invocation) };
}

/** What a recording is to list of all that an expansion rests on. */
export function recordable(dependencies: string[]): string[] {
  return dependencies.filter((file) => !statOf(file)?.isDirectory());
}

/** Lines for the log. latexmk drops a missing file from a recording, but awaits one that the log reports in LaTeX's words. */
export function missingFileNotes({ invocation, cwd, workDirectory }: Plan, dependencies: string[]): string {
  if (!hasOption(invocation, "recorder")) return "";
  const missing = dependencies.filter(
    (file) => !statOf(file) && !isInside(workDirectory, file) && !/[\r\n]/.test(file),
  );
  // The blank line ends a note that happens to fill its row.
  return missing.map((file) => `\nNo file ${showPath(file, cwd)}.\n`).join("");
}

const compressesSynctex = (invocation: Invocation): boolean => optionValue(invocation, "synctex") === "1";

/** Has TeX leave its SyncTeX file uncompressed: to pack it, unpack it and pack it again would add a third to its time. */
export function withPlainSynctex(invocation: Invocation, args: string[]): string[] {
  const option = invocation.options.findLast(({ name }) => name === "synctex");
  if (!option || !compressesSynctex(invocation)) return args;
  return args.toSpliced(option.start, option.end - option.start, "-synctex=-1");
}

export function mapBack(
  plan: Plan,
  { outputs, log, recording }: Pass,
  mapping: MapperOptions,
  dependencies: string[],
): void {
  outputs.rewrite(".log", () => {
    const mapped = mapLog(log, mapping);
    return mapped === log ? undefined : [mapped, Buffer.from(missingFileNotes(plan, dependencies))];
  });
  const compress = compressesSynctex(plan.invocation);
  outputs.rewrite(".synctex.gz", (file) => mapSynctexFile(file, true, mapping));
  outputs.rewrite(".synctex", (file) => mapSynctexFile(file, compress, mapping), compress ? ".gz" : "");
  outputs.rewrite(".fls", (file) => {
    const isCopy = (input: string): boolean => mapping.generated.some((one) => one.path === input);
    const assets = recording.inputs.filter((input) => isInside(plan.workDirectory, input) && !isCopy(input));
    return mendRecording(fs.readFileSync(file), { ...mapping, inputs: recordable(dependencies), outputs: assets });
  });
}
