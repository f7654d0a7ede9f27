// How LaTeX's own fonts can draw a character that LaTeX does not set up.
import type { TeXMap } from "unicode2latex";

// The package's own entry cannot be loaded with require(), so its tables are read directly.
const signs = (): TeXMap => require("../../../node_modules/unicode2latex/dist/esm/tables/biblatex.js").table;
const accents = (): { tolatex: Record<string, { macro: string }> } =>
  require("../../../node_modules/unicode2latex/dist/esm/tables/combining.js").table;

/** The characters whose entry in unicode2latex is true to them, and needs no package. */
const IN_LATEX = new RegExp(
  "[Α-ΡΣ-Ωα-ωϑϕϖϱϵħℓ℘ℵ⅐-⅞Ⅰ-ⅿ↔-↙↦↩↪↼↽⇀⇌⇐-⇕∀∂∃∈∋∏-∑∓∕∗-√∝∞∠∣∥∧-∭∮∶∼≀≃≅≈≍≐≔≕≡≤≥≪≫≺≻⊂⊃⊆⊇⊎⊑-⊙⊢-⊥⋀-⋆⋈⋮⋯⋱" +
    "⌈-⌋⌢⌣▽○♠-♣♭-♯⟂⟵-⟺⟼⧵⨀-⨂⨿⩽⪯⪰․‥⁈⁉℅℡]",
);

const maths = (source: string): string => `\\ensuremath{${source}}`;
/** As maths, which \MakeUppercase leaves alone. */
const glyph = (family: string, slot: string): string => maths(`\\mbox{\\usefont{U}{${family}}{m}{n}\\symbol{${slot}}}`);

/** Where unicode2latex has no entry, or one that looks wrong in text. */
const own: Record<string, string> = {
  "′": maths("{}^{\\prime}"),
  "″": maths("{}^{\\prime\\prime}"),
  "‴": maths("{}^{\\prime\\prime\\prime}"),
  ʹ: maths("{}^{\\prime}"),
  ʻ: "\\textquoteleft{}",
  ʼ: "\\textquoteright{}",
  "˚": "\\textdegree{}",
  "℉": "\\textdegree{}F",
  "\u212a": "K",
  "\u212b": "\\AA{}",
  "∅": maths("\\emptyset"),
  "∆": maths("\\Delta"),
  "∇": maths("\\nabla"),
  "∉": maths("\\notin"),
  "≠": maths("\\neq"),
  "⩾": maths("\\geq"),
  "△": maths("\\bigtriangleup"),
  "✓": glyph("msa", "88"),
  "□": glyph("msa", "3"),
  "≦": glyph("msa", "53"),
  "≧": glyph("msa", "61"),
  "≲": glyph("msa", "46"),
  "≳": glyph("msa", "38"),
  "\u2007": "\\hphantom{0}",
  "\u3000": "\\space{}",
};

/** The accents that LaTeX has commands for, by where they go. */
const ACCENTED = /^([A-Za-zÆæØø])([\u0323\u0326-\u0328\u0331]?)([\u0300-\u0304\u0306-\u0308\u030a-\u030c]{0,2})$/;

function accented(character: string): string | undefined {
  const [, letter, below = "", above = ""] = ACCENTED.exec(character.normalize("NFD")) ?? [];
  if (letter === undefined) return undefined;
  const command = (mark: string): string => (mark === "\u0331" ? "b" : (accents().tolatex[mark]?.macro as string));
  const base = above && /[ij]/.test(letter) ? `\\${letter}` : letter;
  const source = [...above, ...below].reduce((inner, mark) => `\\${command(mark)}{${inner}}`, base);
  if (above.length < 2 && below !== "\u0328") return source;
  // TeX can put an accent only on one glyph, so T1 must have the letter with its first accent.
  const isOneGlyph = above.length < 2 || /^[À-ÿĂă]$/.test((letter + above[0]).normalize());
  return isOneGlyph ? `\\UseTextSymbol{T1}{${source}}` : undefined;
}

/** TeX that draws `character`, if LaTeX's own fonts can. `next` is the character after it. */
export function substituteFor(character: string, next = ""): string | undefined {
  // The prefix of a unit is upright.
  if (character === "μ" && /[A-Za-z]/.test(next)) return "\\textmu{}";
  if (Object.hasOwn(own, character)) return own[character];
  if (/[\u2000-\u200a\u205f]/.test(character)) return "\\space{}";
  // Marks of direction, joiners and the selectors that make a sign an emoji have no shape.
  if (/[\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069]|\ufe0e|\ufe0f/.test(character)) return "";
  if (character > "\u2bff") return undefined;
  const { math = "", text = "" } = signs().base[character] ?? {};
  const [, level, script] = /^([_^])\{(.)\}$/.exec(math) ?? [];
  if (script) return `\\text${level === "_" ? "sub" : "super"}script{${script === "-" ? maths("-") : script}}`;
  if (IN_LATEX.test(character) && (math || text))
    return math ? maths(/^[A-Z]$/.test(math) ? `\\mathrm{${math}}` : math) : `${text}{}`;
  const [, dingbat] = /^\\ding\{(\d+)\}$/.exec(text) ?? [];
  return dingbat ? glyph("pzd", dingbat) : accented(character);
}
