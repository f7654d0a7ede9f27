// A mark shows where in the output a question was asked. It is made of Unicode's noncharacters, so it survives all
// that code does with captured text, and it is taken out before anything else reads the output.

export interface Mark {
  /** The question's index. */
  id: number;
  /** It stands where a capture was made, and counts only if that is never printed. */
  isSpare: boolean;
  offset: number;
}

const [OWN, SPARE, ZERO] = ["\ufdd0", "\ufdd1", 0xfde0];
const MARK = /[\ufdd0\ufdd1][\ufde0-\ufdef]+/g;

export function markFor(id: number, isSpare: boolean): string {
  let mark = isSpare ? SPARE : OWN;
  for (const digit of id.toString(16)) mark += String.fromCharCode(ZERO + Number.parseInt(digit, 16));
  return mark;
}

export const withoutMarks = (text: string): string => text.replace(MARK, "");

/** Gives the text without its marks, and adds them to `marks`. The text starts at offset `start`. */
export function takeMarks(text: string, start: number, marks: Mark[]): string {
  let removed = 0;
  return text.replace(MARK, (mark, at: number) => {
    let id = 0;
    for (let digit = 1; digit < mark.length; digit++) id = 16 * id + mark.charCodeAt(digit) - ZERO;
    marks.push({ id, isSpare: mark[0] === SPARE, offset: start + at - removed });
    removed += mark.length;
    return "";
  });
}
