// Typesets what a helper returned with bare TeX.
import { expect } from "vitest";
import { splitDeferred } from "../../src/runtime/forms/deferred.ts";
import { Shaper } from "../../src/runtime/forms/shaper.ts";
import { Markup } from "../../src/runtime/markup.ts";
import { article, project } from "./project.js";

export const engines = ["pdflatex", "xelatex", "lualatex"];

/** `body` as pdflatex gets it after `preamble`, with a helper's result printed at each `@`. */
export function printed(body, value, preamble = "") {
  const shaper = new Shaper("pdflatex");
  shaper.add(`${preamble}\n`);
  return shaper.shape(splitDeferred(body.split("@").join(Markup.sourceOf(value))), () => ({})).join("");
}

/** Builds an article, and gives the project with TeX's `errors` and `log`. */
export function attempt(body, preamble, { engine = "pdflatex", passes = 1 } = {}) {
  const folder = project({ "doc.tex": article(body, preamble) });
  for (let pass = 0; pass < passes; pass++) {
    folder.bare([engine, "-interaction=nonstopmode", "doc.tex"], { env: { max_print_line: "10000" } });
  }
  const log = folder.read("doc.log");
  return { ...folder, log, errors: log.match(/^! .*/gm) ?? [] };
}

/** Builds an article that must give no error, lose no character, and put nothing odd into a bookmark. */
export function typeset(body, preamble, settings) {
  const built = attempt(body, preamble, settings);
  expect(built.errors).toEqual([]);
  expect(built.log.match(/^(Missing character|.*Token not allowed|.*invalid in math mode).*/gm)).toBeNull();
  return { ...built, text: built.pdfText("doc.pdf") };
}

/** The titles of the bookmarks that hyperref wrote, from its octal UTF-16. */
export function bookmarksOf(built) {
  return [...built.read("doc.out", "latin1").matchAll(/\{\\376\\377(.*)\}\{[^{}]*\}%/g)].map(([, title]) => {
    const bytes = title.replace(/\\(\d{3}|.)/g, (_, code) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : code,
    );
    return Buffer.from(bytes, "latin1").swap16().toString("utf16le");
  });
}

export { thrownBy } from "./run-context.js";
