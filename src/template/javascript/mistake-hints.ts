// The slips of an author who knows TeX better than JavaScript, each with its remedy.

const COMMENT_HINT = "In code, a comment starts with `//`. A `%` there gives the remainder of a division.";

/** `before` and `after` are the error's line, cut at its column. */
function syntaxHint(message: string, before: string, after: string): string | undefined {
  // JavaScript reads `% the rate` as the remainder by `the`, so the fault may lie a word further on.
  if (after.startsWith("%") || /% *[\p{L}\d]+ *$/u.test(before)) return COMMENT_HINT;
  if (/^[“”„‘’]/.test(after) || /``[^`]*''/.test(before + after))
    return 'Code needs straight quotes, as in "sales.csv".';
  if (/^#?\d/.test(after) && /#\d/.test(before.slice(-1) + after.slice(0, 2)))
    return "Code runs before TeX, so it cannot see a macro's arguments. Write a JavaScript function in place of the macro.";
  if (/\.\w+ +$/.test(before) && /^\w/.test(after))
    return 'A name with a blank goes in brackets, as in row["unit price"].';
  if (/: +$/.test(before) && after.startsWith("=")) return "Put `=` right after the tag, with no blank.";
  if (/^(and|or)\b/.test(after) && /[\w)\]"'] +$/.test(before)) return "In code, write `&&` for and, and `||` for or.";
  if (/: *(for|if|while) +$/.test(before))
    return "Put the condition in parentheses, as in `if (x > 1) {` or `for (const row of rows) {`.";
  if (/:==? *$/.test(before) && /^(const|var|for|if|while)\b/.test(after))
    return "This tag prints a value. For a statement, leave out the `=`.";
  if (/=> *\{[^{}();]*$/.test(before) && after.startsWith(":"))
    return "To give an object from `=>`, put it in parentheses: (row) => ({ name: row.name }).";
  if (/^SyntaxError: Identifier .* has already been declared/.test(message))
    return "Choose another name. Or declare it once with `let`, and leave out `let` or `const` where you change it.";
  return undefined;
}

function undefinedNameHint(name: string, before: string, after: string): string | undefined {
  const line = before + after;
  if (new RegExp(`for *\\( *${name} +of\\b`).test(line)) return `Declare it: for (const ${name} of …).`;
  if (new RegExp(`\\([^()]*, *${name} *=[^=>]`).test(line)) return `Options go in braces, as in { ${name}: … }.`;
  if (new RegExp(`(^|[:;{]) *${name} *=[^=>]`).test(line)) return `Declare it first: let ${name} = …`;
  const summary = /^(sum|mean|median)\(/.exec(after)?.[1];
  if (summary) return `Did you mean stats.${summary}?`;
  const found = [name, name.toUpperCase()].find((one) => name.length > 1 && Object.hasOwn(Math, one));
  return found && `Did you mean Math.${found}?`;
}

/** A remedy for an error at `column` of the line `excerpt`, if it looks like a common slip. */
export function mistakeHint(
  message: string,
  { excerpt = "", column = 1 }: { excerpt?: string; column?: number },
): string | undefined {
  // Enough of a long line for any of them.
  const before = excerpt.slice(Math.max(0, column - 201), column - 1);
  const after = excerpt.slice(column - 1, column + 199);
  if (/^[ \t]*%/.test(before + after) && /^(Syntax|Reference)Error/.test(message)) return COMMENT_HINT;
  if (message.startsWith("SyntaxError")) return syntaxHint(message, before, after);
  if (message.startsWith("TypeError: Assignment to constant"))
    return "To change a variable, declare it with `let`, not `const`.";
  const name = /^ReferenceError: (\w+) is not defined/.exec(message)?.[1];
  return name && undefinedNameHint(name, before, after);
}

/** Whether the `^` at `offset` has a decimal number on one side, so that it was surely meant as a power. */
export function looksLikePower(text: string, offset: number): boolean {
  const before = text.slice(Math.max(0, offset - 40), offset);
  const after = text.slice(offset + 1, offset + 41);
  return /(?<![\w$.])\d[\d.]* *$/.test(before) || /^ *-?\d[\d.]*(?![\w.])/.test(after);
}

/** Whether a `+` joins the call from `start` to `end` to a written number, or to a call of `num`. */
export function isAddedToNumber(text: string, start: number, end: number): boolean {
  const before = text.slice(Math.max(0, start - 40), start);
  const after = text.slice(end, end + 40);
  return (
    /^\s*\+\s*(\.?\d|num\()/.test(after) || (/(?<![\w$.])\d[\d.]*\s*\+\s*$/.test(before) && !/^\s*[.[*/]/.test(after))
  );
}

const LONE_NAME = /^(?!(?:break|continue|return|debugger|else|do|try|finally)\b)[A-Za-z_$][\w$]*(?:\.[\w$]+)*;?$/;
const HELPER_CALL = /^(table|plot|num|sprintf|escape|raw|tex)[(`]/;

/** Whether a code fragment only names or makes a value, so that its `=` was surely forgotten. `text` is the whole template. */
export function onlyMakesValue(code: string, text: string): boolean {
  const name = HELPER_CALL.exec(code)?.[1];
  if (name === undefined) return LONE_NAME.test(code);
  // The author's own function of that name may print, and so may a call that is passed on.
  return (
    !new RegExp(`(?:function|const|let|var|import)\\b[^=(:]{0,80}\\b${name}\\b`).test(text) && !/print|\{$/.test(code)
  );
}

/** A key that stands twice in an object which the code writes after `spans:`. */
export function repeatedSpanTitle(code: string): string | undefined {
  for (const [, entries = ""] of code.matchAll(/\bspans\s*:\s*\{([^{}]*)\}/g)) {
    const keys = entries.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, "").matchAll(/(?:^|,)\s*(["']?)([^"',:]+)\1\s*:\s*\[/g);
    const repeated = Array.from(keys, (key) => key[2]).find((title, index, all) => all.indexOf(title) < index);
    if (repeated) return JSON.stringify(repeated);
  }
  return undefined;
}
