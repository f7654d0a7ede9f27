// The names that a template's program declares, and where each can be seen.
import type { AnyNode, Pattern, Program } from "acorn";
import type { Compiled } from "./compile.ts";
import { parseBody } from "./transform.ts";

export interface Scopes {
  topLevel: string[];
  /** For each pause that emit.ts has numbered, the names of the blocks and functions around it. */
  locals: Map<number, string[]>;
}

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "ObjectPattern":
      return pattern.properties.flatMap((part) => namesIn(part.type === "RestElement" ? part : part.value));
    case "ArrayPattern":
      return pattern.elements.flatMap(namesIn);
    case "RestElement":
      return namesIn(pattern.argument);
    case "AssignmentPattern":
      return namesIn(pattern.left);
    default:
      return [];
  }
}

/** The names that `var` declares anywhere in a statement, outside functions. */
function hoistedIn(node: unknown): string[] {
  if (Array.isArray(node)) return node.flatMap(hoistedIn);
  const statement = node as Program["body"][number] | null;
  if (statement?.type === "VariableDeclaration") return statement.kind === "var" ? declaredBy(statement) : [];
  return /(?<!Expression)Statement$|^SwitchCase$|^CatchClause$/.test(statement?.type ?? "")
    ? Object.values(statement as object).flatMap(hoistedIn)
    : [];
}

function declaredBy(node: AnyNode | null | undefined): string[] {
  if (node?.type === "VariableDeclaration") return node.declarations.flatMap(({ id }) => namesIn(id));
  return (node?.type === "FunctionDeclaration" || node?.type === "ClassDeclaration") && node.id ? [node.id.name] : [];
}

/** The names that can be seen inside a node, and not around it. */
function boundBy(node: AnyNode): string[] {
  switch (node.type) {
    case "BlockStatement":
      return node.body.flatMap(declaredBy);
    case "SwitchStatement":
      return node.cases.flatMap(({ consequent }) => consequent.flatMap(declaredBy));
    case "ForStatement":
      return declaredBy(node.init);
    case "ForInStatement":
    case "ForOfStatement":
      return declaredBy(node.left);
    case "CatchClause":
      return namesIn(node.param ?? null);
    case "FunctionDeclaration":
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return [...node.params.flatMap(namesIn), ...hoistedIn(node.body)];
    default:
      return [];
  }
}

/** The number in `$ejs.settle(1, …)` or `$ejs.mark(1, …)`. */
function pauseIn(node: AnyNode): number | undefined {
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const { object, property } = node.callee;
  const [first] = node.arguments;
  const name = object.type === "Identifier" && property.type === "Identifier" && `${object.name}.${property.name}`;
  return (name === "$ejs.settle" || name === "$ejs.mark") && first?.type === "Literal"
    ? Number(first.value)
    : undefined;
}

const DECLARING_WORD = /\b(var|let|const|using|function|class|import|enum)\b/;

/** Says without a parser whether there can be top-level names. A chapter that only prints values has none. */
export const mayDeclare = ({ program }: Compiled): boolean =>
  program.fragments.some(({ code }) => DECLARING_WORD.test(code));

export function scopesOf(code: string): Scopes {
  const { body } = parseBody(code, "script");
  const locals = new Map<number, string[]>();
  const visit = (value: unknown, around: string[]): void => {
    if (typeof value !== "object" || value === null) return;
    const bound = boundBy(value as AnyNode);
    const names = bound.length > 0 ? [...new Set([...around, ...bound])] : around;
    const pause = pauseIn(value as AnyNode);
    if (pause !== undefined) locals.set(pause, names);
    else for (const child of Object.values(value)) visit(child, names);
  };
  visit(body, []);
  return { topLevel: [...new Set([...body.flatMap(declaredBy), ...hoistedIn(body)])], locals };
}
