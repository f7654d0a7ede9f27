// The simple macros that hide file names: `\def\dir{chapters}` and `\newcommand{\chap}[1]{\include{\dir/#1}}`.

import type { Cursor } from "../syntax/cursor.ts";
import { Dialect } from "../syntax/dialect.ts";
import type { FileRequest } from "./commands.ts";

interface Signature {
  name: string;
  count: number;
  /** The first argument's default, if it is optional. */
  fallback: string | undefined;
}

export class Macros {
  /** The folders of `\input@path`, which LaTeX tries when a name alone leads nowhere. */
  inputPath: string[] = [];
  /** Whether an input command has named a file that only TeX can work out. */
  hasUnknownInput = false;
  private readonly constants = new Map<string, string>();
  private readonly wrappers = new Map<string, Signature & { requests: FileRequest[] }>();
  /** The last definition with parameters: an input command that holds `#1` is part of its body. */
  private defining: Signature | undefined;

  constructor(
    jobName?: string,
    readonly dialect = new Dialect(),
  ) {
    if (jobName !== undefined) this.constants.set("jobname", jobName);
  }

  /** The macros that input a file named by their arguments. */
  get wrapperNames(): string[] {
    return [...this.wrappers.keys()];
  }

  get wrapperCount(): number {
    return this.wrappers.size;
  }

  /** Reads the head of a definition, and leaves the cursor before its body. */
  define(definer: string, cursor: Cursor): void {
    cursor.take("*");
    const name = cursor.name();
    let count = 0;
    let fallback: string | undefined;
    if (definer.endsWith("def")) while (cursor.take(`#${count + 1}`)) count++;
    else if (definer === "NewDocumentCommand") count = cursor.group()?.value.match(/m/g)?.length ?? 0;
    else {
      count = Math.min(Number(cursor.group("[]")?.value ?? 0), 9);
      fallback = cursor.group("[]")?.value;
    }
    if (name === undefined || !/^[a-zA-Z@]+$/.test(name)) return;
    const { position } = cursor;
    if (count > 0) this.defining = { name, count, fallback };
    else if (name === "input@path") this.setInputPath(cursor.group()?.value ?? "");
    else {
      const body = cursor.group()?.value;
      const value = body === undefined || /[{#]/.test(body) ? undefined : this.expand(body);
      if (value === undefined) this.constants.delete(name);
      else this.constants.set(name, value);
    }
    cursor.position = position;
  }

  /** `list` is the new body of `\input@path`, such as `\input@path{figures/}{tables/}`. */
  setInputPath(list: string): void {
    const items = [...list.matchAll(/\\input@path|\{([^{}]*)\}/g)];
    this.inputPath = items.flatMap(([, folder]) =>
      folder === undefined ? this.inputPath : (this.expand(folder) ?? []),
    );
  }

  /** A name as TeX will see it, if we know all the macros in it. */
  expand(written: string): string | undefined {
    const name = written
      .replace(/\\detokenize\s*\{\s*([^{}]*)\}/g, (_, inner: string) => inner.trim())
      .replace(/\\([a-zA-Z@]+)\s*/g, (whole, word: string) => this.constants.get(word) ?? whole)
      .replaceAll('"', "");
    return /[\\{}#]/.test(name) ? undefined : name;
  }

  /** The requests whose names are known now. One that waits for a macro's argument is kept for that macro's uses. */
  resolve(requests: FileRequest[]): FileRequest[] {
    return requests.flatMap((request) => {
      const hasParameter = /#\d/.test(request.folder + request.name);
      if (hasParameter && this.defining) {
        const known = this.wrappers.get(this.defining.name)?.requests ?? [];
        const others = known.filter(({ folder, name }) => folder !== request.folder || name !== request.name);
        this.wrappers.set(this.defining.name, { ...this.defining, requests: [...others.slice(-20), request] });
      }
      const [folder, name] = [this.expand(request.folder), this.expand(request.name)];
      if (folder !== undefined && name !== undefined) return { ...request, folder, name };
      this.hasUnknownInput ||= !hasParameter && !request.kind.isListing;
      return [];
    });
  }

  /** Reads the arguments of a wrapper, and gives its requests with those filled in. */
  call(word: string, cursor: Cursor): FileRequest[] {
    const wrapper = this.wrappers.get(word);
    if (!wrapper) return [];
    const values = wrapper.fallback === undefined ? [] : [cursor.group("[]")?.value ?? wrapper.fallback];
    while (values.length < wrapper.count) {
      const argument = cursor.group();
      if (!argument) return [];
      values.push(argument.value);
    }
    const fill = (text: string): string => text.replace(/#(\d)/g, (whole, digit) => values[Number(digit) - 1] ?? whole);
    return wrapper.requests.map((request) => ({ ...request, folder: fill(request.folder), name: fill(request.name) }));
  }
}
