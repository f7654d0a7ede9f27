// Redirects an import on Node before 22.15, by changing the specifier in each module's text as Node's loader reads it.
// The only hooks of those versions need a worker thread, which restricted code may not start.
import fs from "node:fs";
import Module from "node:module";
import type { Token } from "acorn";

type Reader = (...args: unknown[]) => unknown;

function withSpecifier(text: string, name: string, url: string): string {
  const { tokenizer }: typeof import("acorn") = require("acorn");
  let tokens: Token[];
  try {
    tokens = [...tokenizer(text, { ecmaVersion: "latest" })];
  } catch {
    // Node reports the syntax error.
    return text;
  }
  const textOf = (token: Token | undefined): string => (token ? text.slice(token.start, token.end) : "");
  const specifiers = tokens.filter((token, index) => {
    if (token.type.label !== "string" || textOf(token).slice(1, -1) !== name) return false;
    const before = [3, 2, 1].map((distance) => textOf(tokens[index - distance])).join(" ");
    return / (from|import)$|(?<!\.) import \($/.test(before);
  });
  return specifiers.reduceRight((all, { start, end }) => `${all.slice(0, start)}"${url}"${all.slice(end)}`, text);
}

/** An author's code that reads a module, to list it for instance, must get the text as it is. */
function isCalledByLoader(callee: Reader): boolean {
  const trace = { stack: "" };
  Error.captureStackTrace(trace, callee);
  return /^.*\n.*\(node:internal\/modules\//.test(trace.stack);
}

export function rewriteImports(name: string, url: string, applies: () => boolean): void {
  const rewrite = (source: unknown): unknown => {
    const text = String(source);
    return text.includes(`"${name}"`) || text.includes(`'${name}'`) ? withSpecifier(text, name, url) : source;
  };
  for (const [owner, key] of [
    [fs, "readFileSync"],
    [fs.promises, "readFile"],
  ] as const) {
    const original: Reader = Reflect.get(owner, key);
    const read: Reader = (...args) => {
      const result = original(...args);
      // The loader of `import` gives a URL. That of `require` reads an .mjs file without `_compile`, in some versions.
      const mayBeModule = args[0] instanceof URL || String(args[0]).endsWith(".mjs");
      if (!(mayBeModule && applies() && isCalledByLoader(read))) return result;
      return result instanceof Promise ? result.then(rewrite) : rewrite(result);
    };
    Reflect.set(owner, key, read);
  }
  // All else that `require` loads comes through here.
  const compile: Reader = Reflect.get(Module.prototype, "_compile");
  Reflect.set(Module.prototype, "_compile", function (this: Module, source: string, ...rest: unknown[]) {
    return compile.call(this, applies() ? rewrite(source) : source, ...rest);
  });
}
