// Which fragments in skipped text may change the page. It goes by their own tokens, and looks into no function.

import type { Fragment } from "../scan.ts";
import type { Stretch } from "../skipped.ts";
import { ASSIGNMENT, outlineOf } from "./outline.ts";
import type { Facts } from "./reader.ts";

type Code = Fragment<Facts>;

// These search the tokens of an outline.
const LOOP_VARIABLE = / for \( (?:[^;{]{0,200};[^;{]{0,200};[^)]{0,200}|const |let |var )/g;
const INITIALISER = / (const|let|var) [^=;]{0,200}=/g;
const DECLARATION = / (const|let|var|import|class|function [^(]\S*) /;
const MUTATORS = "push|pop|shift|unshift|splice|sort|reverse|set|add|delete|clear|float|int|choice|shuffle";
/** The result of a call, or a copy such as `[...rows]`, may be changed freely. */
const MUTATION = new RegExp(`(?<!\\)|\\.\\.\\. \\S+ \\]) \\. (${MUTATORS}) \\( `);
const CALL_STATEMENT = /(^|[;{})]|else|await) (?!(if|for|while|switch|catch|print|println) )[\p{L}\d_$]+ \( /u;

/** Whether a fragment closes the block in which a stretch starts. */
export function closesBlock({ facts }: Code, { fragments, previous }: Stretch<Facts>): boolean {
  const depth = previous?.facts.depth ?? 0;
  const before = fragments.findLast(({ kind }) => kind === "code")?.facts.depth ?? depth;
  return facts.depth < depth || (before === depth && facts.first === "}");
}

export function fragmentsWithEffects({ kind, fragments, previous }: Stretch<Facts>): Code[] {
  const start = previous?.facts.depth ?? 0;
  const end = fragments.findLast((fragment) => fragment.kind === "code")?.facts;
  const leftOpen = (end && end.depth > start ? end.inside?.offset : undefined) ?? -1;
  let depth = start;
  return fragments.filter((fragment) => {
    const tokens = outlineOf(fragment.code).tokens.replace(LOOP_VARIABLE, " for ( ");
    if (ASSIGNMENT.test(tokens.replace(INITIALISER, "")) || MUTATION.test(tokens)) return true;
    if (kind === "comment" && / print(ln)? /.test(tokens)) return true;
    if (fragment.kind !== "code") return false;
    // A declaration or a `break` inside a block of the stretch's own has no effect outside it.
    const [outermost = ""] = depth === start ? tokens.split("{") : [];
    depth = fragment.facts.depth;
    const jumps = kind !== "endinput" && (/ (return|throw) /.test(tokens) || / (break|continue) /.test(outermost));
    const leavesBlockOpen = leftOpen >= fragment.start && leftOpen < fragment.end;
    return jumps || leavesBlockOpen || DECLARATION.test(outermost) || CALL_STATEMENT.test(tokens);
  });
}
