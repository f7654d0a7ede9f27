// The font files of xelatex and lualatex. XeTeX records none, and LuaTeX none that is in its cache, so both are asked
// to name each in the log.
import path from "node:path";
import { edgeOf, isFile, isInside } from "../../base/files.ts";
import type { Plan } from "../../document/plan.ts";
import { inBackground, type Pass, type PassRunner } from "../../engine/pass.ts";
import { kpsewhich } from "../../tex/kpsewhich.ts";

/** It writes the two lines that XeTeX does. */
const LUA_TRACER = `if luaotfload then luatexbase.add_to_callback("luaotfload.patch_font", function(font)
  local asked, file = font.specification, font.resources and font.resources.filename or font.filename
  if asked and file then
    texio.write_nl("log", 'Requested font "' .. tostring(asked.specification) .. '"')
    texio.write_nl("log", " -> " .. file)
    texio.write_nl("log", "")
  end
end, "ejstex") end`.replace(/\s+/g, " ");

const TRACERS: Record<string, string> = {
  xelatex: "\\XeTeXtracingfonts=1 ",
  lualatex: `\\directlua{${LUA_TRACER}}`,
};

export const tracingFonts: PassRunner = {
  run(request) {
    const { plan, call, mainFile } = request;
    const tracer = TRACERS[plan.invocation.engine];
    // TeX heeds `%&format` only in a file that starts its command line.
    if (!tracer || edgeOf(mainFile, "start", 2) === "%&") return inBackground.run(request);
    const args = call.args.with(-1, `${tracer}\\input "${call.args.at(-1)?.replaceAll('"', "")}"`);
    return inBackground.run({ ...request, call: { ...call, args } });
  },
};

export interface Fonts {
  /** Those that the document names by their files, or that lie in its folder. */
  files: string[];
  /** The names of the others, which the machine's list of fonts has resolved. */
  installed: string[];
}

export function fontsOf({ log }: Pass, { cwd, lookup }: Plan): Fonts {
  const text = log.toString();
  // Without a trace there is fontspec's report, as in `"[./fonts/Sample.otf]/OT:script=latn"`.
  const reported = [...text.matchAll(/\[([^[\]\n]+\.(?:otf|tt[fc]))(?::\d+)?\]/gi)].map(([, name = ""]) => name);
  const [files, installed] = [new Set(kpsewhich([...new Set(reported)], lookup.searcher)), new Set<string>()];
  for (const [, request = "", name = ""] of text.matchAll(/^Requested font "(.*)".*\r?\n -> (.+)/gm)) {
    const file = path.resolve(cwd, name);
    // For a font that fontconfig has found, some versions of XeTeX print random bytes in place of the path.
    if (/^"?(\[|file:)/.test(request) || (isInside(cwd, file) && isFile(file))) files.add(file);
    else installed.add(request.replace(/[:/].*/, ""));
  }
  return { files: [...files], installed: [...installed] };
}

/** What a pass has read. To fill its cache, luaotfload opens all the machine's fonts and fontconfig's settings. */
export function withoutFontSearch({ recording: { inputs, outputs } }: Pass, { cwd }: Plan): string[] {
  if (![...inputs, ...outputs].some((file) => file.includes("luatex-cache"))) return inputs;
  return inputs.filter((file) => isInside(cwd, file) || !/\.(otf|tt[fc]|conf)$/i.test(file));
}
