import { EjstexError } from "../../base/error.ts";
import type { Compiled } from "../../template/javascript/compile.ts";
import { mayDeclare, type Scopes, scopesOf } from "../../template/javascript/scopes.ts";

/** An `eval` at some place inside a template's program. */
export type Evaluate = (code: string) => unknown;

/** A live view of a variable. */
export interface VariableView {
  get(): unknown;
  set(value: unknown): void;
}

/** The variables that a file sees beside the shared ones, because of where it is input. */
export type Locals = Map<string, VariableView>;

const UNSET = Symbol();

function viewsOf(names: string[], evaluate: Evaluate): [string, VariableView][] {
  const views = names.map(
    (name) => `["${name}", { get: () => ${name}, set: ($ejsValue) => { ${name} = $ejsValue; } }]`,
  );
  return evaluate(`[${views.join()}]`) as [string, VariableView][];
}

/** `UNSET` until the variable's declaration has run. */
function valueIn(view: VariableView): unknown {
  try {
    return view.get();
  } catch {
    return UNSET;
  }
}

function frozen(name: string, value: unknown): VariableView {
  const set = (): never => {
    throw new EjstexError(`${name} cannot be changed here: the code that inputs this file has changed it since`, {
      hint: "Write the input command as text, outside any function: use `for … of` in place of forEach.",
    });
  };
  return { get: () => value, set };
}

export function defineView(holder: object, name: string, view: VariableView): void {
  Object.defineProperty(holder, name, { ...view, configurable: true, enumerable: true });
}

/** The names of one running template, reached through `eval`s inside it. */
export class Declarations {
  /** Set by the program as it starts. */
  evaluate: Evaluate | undefined;
  /** The top-level names that `shareWith` has given away. */
  readonly shared = new Set<string>();
  private parsed: Scopes | undefined;
  private views: [string, VariableView][] | undefined;

  constructor(private readonly compiled: Compiled) {}

  /** Gives `names` a live view of each top-level name whose declaration has run since the last call. */
  shareWith(names: object): void {
    for (const [name, view] of this.topLevel) {
      if (this.shared.has(name) || valueIn(view) === UNSET) continue;
      defineView(names, name, view);
      this.shared.add(name);
    }
  }

  /** The variables of the blocks and functions around one of the program's pauses. */
  localsAt(pause: number, evaluate: Evaluate): Locals {
    const views = viewsOf(this.scopes.locals.get(pause) ?? [], evaluate);
    return new Map(views.filter(([, view]) => valueIn(view) !== UNSET));
  }

  /** For a pause that is made up for later. In what the result gives, variables that have changed meanwhile are as now. */
  snapshotAt(pause: number, evaluate: Evaluate): () => Locals {
    const locals = this.localsAt(pause, evaluate);
    const all = [...this.topLevel.filter(([name]) => !locals.has(name)), ...locals];
    const values = all.map(([, view]) => valueIn(view));
    return () => {
      for (const [index, [name, view]] of all.entries()) {
        const then = values[index];
        if (then !== UNSET && !Object.is(then, view.get())) locals.set(name, frozen(name, then));
      }
      return locals;
    };
  }

  private get scopes(): Scopes {
    this.parsed ??= scopesOf(this.compiled.code);
    return this.parsed;
  }

  private get topLevel(): [string, VariableView][] {
    this.views ??= this.evaluate && (mayDeclare(this.compiled) ? viewsOf(this.scopes.topLevel, this.evaluate) : []);
    return this.views ?? [];
  }
}
