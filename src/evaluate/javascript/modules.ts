// `import` and `require` for a template, as if it were a module in its own folder.
import fs from "node:fs";
import Module, { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { codeOf, EjstexError } from "../../base/error.ts";
import { isFile } from "../../base/files.ts";
import * as helpers from "../../helpers/index.ts";
import { syntaxFaultOf } from "../../template/javascript/compile.ts";
import { parseBody, stripTypes } from "../../template/javascript/transform.ts";
import { PACKAGE, providePackage } from "./own-package.ts";

type Namespace = Record<string, unknown>;
type Importer = (specifier: string, options?: object) => Promise<Namespace>;

/** Node's loader has had `_compile` since its first releases, though its types leave it out. */
type Compilable = NodeJS.Module & { _compile(code: string, file: string, format?: string): void };

export interface Loader {
  require: NodeJS.Require;
  /** Like `import()`, with `import.meta` as its `meta`. */
  import: Importer & { meta: object };
}

function syntaxErrorIn(file: string, error: unknown): EjstexError {
  const { message, line, column } = syntaxFaultOf(error);
  return new EjstexError(`SyntaxError: ${message}`, { file, line, column });
}

// Node 20 loads no TypeScript, and its hooks for ES modules need a worker thread, which restricted code lacks.
function loadTypeScript(module: NodeJS.Module, file: string): void {
  const source = fs.readFileSync(file, "utf8");
  let code: string;
  try {
    code = stripTypes(source, true);
  } catch (error) {
    throw syntaxErrorIn(file, error);
  }
  (module as Compilable)._compile(code, file, "commonjs");
}

/** The function that imports for a template. Its frames bear the template's path, and are none of the author's. */
export const IMPORTER = "$ejsImport";

const TYPESCRIPT = [".ts", ".cts", ".mts"];

/** Node tells nobody which module did not parse, so the ones read last are parsed again to find it. */
export function findSyntaxError(files: string[]): EjstexError | undefined {
  for (const file of files.filter((name) => /\.[cm]?js$/.test(name)).reverse()) {
    try {
      if (isFile(file)) parseBody(fs.readFileSync(file, "utf8"), file.endsWith(".cjs") ? "script" : "module");
    } catch (error) {
      if (error instanceof SyntaxError) return syntaxErrorIn(file, error);
    }
  }
  return undefined;
}

function namespaceOf(exports: unknown): Namespace {
  const isModule = (exports as Namespace | null | undefined)?.__esModule === true;
  return isModule ? (exports as Namespace) : { ...(typeof exports === "object" && exports), default: exports };
}

/**
 * `onRead` hears of each local module that is asked for, also one that is missing or already loaded.
 * `isAuthorsCode` tells a template's imports from those of a program that uses the library.
 */
export function loaderFor(file: string, onRead: (file: string) => void, isAuthorsCode: () => boolean): Loader {
  const folder = path.dirname(file);
  let base: NodeJS.Require | undefined;
  const nodeRequire = (): NodeJS.Require => {
    base ??= createRequire(file);
    for (const extension of TYPESCRIPT) base.extensions[extension] ??= loadTypeScript;
    return base;
  };
  const prepare = (specifier: string): boolean => {
    if (specifier !== PACKAGE && !Module.isBuiltin(specifier)) providePackage(isAuthorsCode);
    const isLocal = /^\.\.?[\\/]/.test(specifier) || path.isAbsolute(specifier);
    if (isLocal && path.extname(specifier) !== "") onRead(path.resolve(folder, specifier));
    return isLocal;
  };
  const load = (specifier: string): unknown => {
    prepare(specifier);
    return specifier === PACKAGE ? helpers : nodeRequire()(specifier);
  };

  let nativeImport: Importer | undefined;
  const importModule: Importer = async (given, options) => {
    const specifier = String(given);
    const isLocal = prepare(specifier);
    if (specifier === PACKAGE || (isLocal && [...TYPESCRIPT, ".json"].includes(path.extname(specifier)))) {
      return namespaceOf(load(specifier));
    }
    if (!nativeImport) {
      const module = new Module(file) as Compilable;
      module._compile(`module.exports = function ${IMPORTER}(a, b) { return import(a, b); };`, file, "commonjs");
      nativeImport = module.exports as Importer;
      nodeRequire();
    }
    try {
      return await nativeImport(isLocal ? pathToFileURL(path.resolve(folder, specifier)).href : specifier, options);
    } catch (error) {
      // As bundlers allow, `./lib` may stand for `./lib.js`, `./lib.ts` or `./lib/index.js`.
      const isShort = isLocal && path.extname(specifier) === "" && /NOT_FOUND|DIR_IMPORT/.test(codeOf(error) ?? "");
      if (!isShort) throw error;
      return importModule(nodeRequire().resolve(specifier), options);
    }
  };

  const resolve = (specifier: string): string => nodeRequire().resolve(specifier);
  const meta = { url: pathToFileURL(file).href, filename: file, dirname: folder };
  return { require: Object.assign(load, { resolve }) as NodeJS.Require, import: Object.assign(importModule, { meta }) };
}
