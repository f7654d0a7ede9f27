// Glossaries, which makeglossaries makes. It puts what it finds in an .aux file on a shell's command line, so it gets
// one of ours: the files have our names, and each setting is a plain word.
import { argumentsOf, withChapters } from "../../tex/aux.ts";
import { ignored, makeindexOptions, report } from "./indexes.ts";
import { nameFrom, type Tool, type ToolJob, wordsOf } from "./tool.ts";
import { isOnlyData, moduleSource, modulesFrom, requiredBy } from "./xindy.ts";

const isWord = (text: string): boolean => /^\w[\w-]*$/.test(text);
const isGlossary = (text: string): boolean => /^(\\null)?\s*$|^\\glossarysection/.test(text);
/** A module with another name has no place in the empty folder. */
const isBelow = (name: string): boolean => /^(?!\.\.|\/|job(-style)?\.)[^\\:]+\.xdy$/.test(name);

export const glossaries: Tool = {
  jobsAfter({ jobName, written, read }) {
    const aux = withChapters(read(`${jobName}.aux`), (name) => read(nameFrom(name)));
    const setting = (command: string, type?: string): string =>
      argumentsOf(aux, command)
        .findLast(([first]) => type === undefined || first === type)
        ?.at(-1) ?? "";
    const style = nameFrom(setting("@istfilename"));
    const isXindy = style.endsWith(".xdy");
    const copy = isXindy ? "job-style.xdy" : "job-style.ist";
    const modules = isXindy ? modulesFrom(requiredBy(read(style)), read) : new Map<string, string>();
    const own = [...modules].filter(([name, text]) => text !== "" && isBelow(name));
    const styles = [read(style), ...own.map(([, text]) => text)];
    const isData = isXindy && written.includes(style) && styles.every((text) => isOnlyData(text, true));

    return argumentsOf(aux, "@newglossary").flatMap(([type, log = "", extension = "", input]): ToolJob[] => {
      const [name, product] = [`${jobName}.${input}`, `${jobName}.${extension}`];
      if (style === "" || !written.includes(name) || !isWord(log) || !isWord(extension)) return [];
      const {
        args,
        style: other,
        warnings = [],
      } = makeindexOptions(wordsOf(setting("@gls@extramakeindexopts")), product);
      if (other) warnings.push(ignored(`the style ${other}`, product, "Name the style with \\setStyleFile."));
      const lines = [
        `\\@newglossary{main}{${log}}{${extension}}{entries}`,
        `\\@istfilename{${copy}}`,
        `\\@glsorder{${setting("@glsorder") === "letter" ? "letter" : "word"}}`,
        `\\@gls@extramakeindexopts{${args.filter((flag) => flag !== "-q").join(" ")}}`,
      ];
      for (const command of isXindy ? ["@xdylanguage", "@gls@codepage"] : []) {
        const value = setting(command, type).trim();
        const hint = "Give xindy's name for the language or code page, such as german or din5007-utf8.";
        if (isWord(value) || value === "") lines.push(`\\${command}{main}{${value}}`);
        else warnings.push(ignored(`the setting \`${nameFrom(value)}\``, product, hint));
      }
      return [
        {
          product,
          program: isXindy ? "xindy" : "makeindex",
          script: { name: "makeglossaries", withoutPerl: "makeglossaries-lite" },
          args: ["job"],
          files: { ...Object.fromEntries(own), "job.aux": `${lines.join("\n")}\n`, "job.entries": read(name) },
          sources: [
            { name: style, copy, variable: isXindy ? "TEXINPUTS" : "INDEXSTYLE" },
            ...[...modules.keys()].map(moduleSource),
          ],
          logExtension: `.${log}`,
          // As makeglossaries does for a glossary without entries.
          ready: read(name) === "" ? "\\null\n" : undefined,
          isProduct: isGlossary,
          // A style could require an output with the extension of a module, whose text nobody has checked.
          needsTrust: isXindy && !(isData && isOnlyData(read(name), false) && !/xdy/i.test(`${log} ${extension}`)),
          warnings,
        },
      ];
    });
  },
  report,
};
