// Ruby's exceptions in our form.
import path from "node:path";
import { decode } from "../../base/encoding.ts";
import { type Place, type Problem, shortened, toProblem } from "../../base/error.ts";
import { isFile, readBytes } from "../../base/files.ts";
import type { RubyProgram } from "../../template/ruby/compile.ts";
import { lineAt } from "../../template/source.ts";
import { timeoutError } from "../limits.ts";

/** What backtraces call runtime.rb. */
export const RUNTIME_NAME = "(ejstex)";

export interface Raised {
  type: "raised";
  /** The exception's class; `null` when the time is up. */
  name: string | null;
  message: string;
  /** Without the frames of Ruby's library and of gems. */
  trace: string[];
  /** For a syntax error in a template. */
  unclosed?: [line: number, opener: string, closer: string] | null;
}

// /home/doc.tex:17:in `block in <main>'
const FRAME = /^(.+?):(\d+)(?::in [`'](.*)')?$/s;
// /home/doc.tex:17: syntax error, unexpected ')'
const SYNTAX_ERROR = /^(.+?):(\d+): (?:syntax error, )?(.*)/;
// Since Ruby 3.4, the cause stands under a piece of the program:     |    ^~~ unexpected ')'
const UNDERLINED = /^ +\| +\^~* (.*)/m;
const LACKS_CLOSER = /end-of-input|expect(ing|ed) (an? |a matching )?[`'](end|[)\]}])/;

const HINTS: [RegExp, string][] = [
  [/^NameError: .*[`']_buf'/, "A method cannot hold text. Use a lambda: `row = ->(x) do` … `end`, then `row.(1)`."],
  [/^SystemExit/, "The document was not complete. To stop the build with a message, use `raise`."],
  [/^LoadError/, "Ruby looks in the document's folder, its own library and the installed gems."],
  [
    /^SyntaxError/,
    "A fragment ends at the first closing tag. Put text that only looks like one between `% !ejstex off` and `% !ejstex on`.",
  ],
];

type Programs = Map<string, RubyProgram>;

function placeOf(file: string, line: number, programs: Programs): Place {
  const lines = programs.get(file)?.lines;
  return { file, line: lines ? (lines[line - 1] ?? lines.at(-1)) : line };
}

/** The author's frames, the innermost first, as far as the template that was running. */
function placesOf(trace: string[], programs: Programs): Place[] {
  const places: Place[] = [];
  for (const frame of trace) {
    const [, file = "", line, label = ""] = FRAME.exec(frame) ?? [];
    if (file === RUNTIME_NAME && /\beval$/.test(label)) break;
    if (!programs.has(file) && !isFile(file)) continue;
    const place = placeOf(path.resolve(file), Number(line), programs);
    if (place.file !== places.at(-1)?.file || place.line !== places.at(-1)?.line) places.push(place);
  }
  return places;
}

/** Ruby's own message goes on to quote the generated program. */
function syntaxError({ message, unclosed }: Raised, programs: Programs): { cause: string; place: Place } | undefined {
  const [, file, line, words = ""] = SYNTAX_ERROR.exec(message) ?? [];
  if (file === undefined) return undefined;
  const cause = (/^syntax errors? found/.test(words) && UNDERLINED.exec(message)?.[1]) || words;
  if (!unclosed || unclosed[0] > Number(line) || !LACKS_CLOSER.test(cause)) {
    return { cause, place: placeOf(file, Number(line), programs) };
  }
  return {
    cause: `this line's \`${unclosed[1]}\` has no \`${unclosed[2]}\``,
    place: placeOf(file, unclosed[0], programs),
  };
}

export function problemOf(raised: Raised, programs: Programs, timeout: number): Problem {
  const syntax = raised.name === "SyntaxError" ? syntaxError(raised, programs) : undefined;
  const places = placesOf(raised.trace, programs);
  const [place, ...callers] = syntax && path.isAbsolute(syntax.place.file) ? [syntax.place, ...places] : places;
  const isLibrary = place !== undefined && !programs.has(place.file) && isFile(place.file);
  const excerpt = isLibrary ? lineAt(decode(readBytes(place.file)).text, place.line ?? 1) : undefined;
  const where = { ...place, excerpt, frames: shortened(callers.map((caller) => ({ label: "from", ...caller }))) };
  if (raised.name === null) return { ...toProblem(timeoutError(timeout)), ...where };
  const message = `${raised.name}: ${syntax?.cause ?? raised.message}`;
  return { message, ...where, hint: isLibrary ? undefined : HINTS.find(([pattern]) => pattern.test(message))?.[1] };
}
