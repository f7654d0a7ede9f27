// Guesses whether TeX acts on a command, from the conditionals and groups that are open around it.
import type { Conditional } from "../syntax/lexer.ts";
import { TexReader } from "../syntax/reader.ts";

export interface Guess {
  isExecuted: boolean;
  /** Whether it follows from the text alone. */
  isSure: boolean;
}

const UNKNOWN: Guess = { isExecuted: false, isSure: false };
const sure = (isExecuted: boolean): Guess => ({ isExecuted, isSure: true });

/** Follows one text, and keeps the values of the conditionals made by `\newif` in `switches`. */
function guessAtEnd(text: string, switches: Map<string, Guess>): Guess {
  const tested = new Map<Conditional["opener"], Guess | undefined>();
  const here = (): Guess => {
    const all = reader.lexer.conditionals.map(({ opener, isPastElse }) => {
      const { isExecuted, isSure } = tested.get(opener) ?? UNKNOWN;
      return { isExecuted: isExecuted !== isPastElse, isSure };
    });
    // A group may be the body of a definition.
    if (reader.scopes.some(({ closer }) => closer === "}")) all.push(UNKNOWN);
    if (all.some(({ isExecuted, isSure }) => isSure && !isExecuted)) return sure(false);
    return { isExecuted: all.every((one) => one.isExecuted), isSure: all.every((one) => one.isSure) };
  };
  const reader: TexReader = new TexReader(undefined, (token) => {
    if (token.kind !== "command") return;
    if (reader.dialect.conditionals.has(token.name) && !switches.has(token.name)) switches.set(token.name, sure(false));
    tested.set(token, switches.get(token.name));
    const [, stem, value] = /^(.+)(true|false)$/.exec(token.name) ?? [];
    const old = switches.get(`if${stem}`);
    if (!old) return;
    const { isExecuted, isSure } = here();
    if (isExecuted) switches.set(`if${stem}`, { isExecuted: value === "true", isSure });
    else if (!isSure) switches.set(`if${stem}`, { ...old, isSure });
  });
  reader.read(text);
  return here();
}

/** For the command that follows the last of `texts`. The others are the files that TeX has read before. */
export function guessExecution(texts: string[]): Guess {
  const switches = new Map([true, false].map((value) => [`if${value}`, sure(value)]));
  return texts.map((text) => guessAtEnd(text, switches)).at(-1) ?? sure(true);
}
