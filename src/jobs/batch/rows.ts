// The rows of a batch, and the names of their PDFs.
import { EjstexError, toProblem } from "../../base/error.ts";

export interface BatchRow {
  /** Counted from 1. */
  number: number;
  /** The PDF's name, less the extension. */
  name: string;
  data: unknown;
}

/** Gives the name for a row. */
export type Namer = (data: unknown, number: number) => string | Promise<string>;

/** A list, or an object that holds nothing but one: TOML has no other way to write a list. */
export function listIn(data: unknown, file: string): unknown[] {
  if (Array.isArray(data)) return data;
  const values = typeof data === "object" && data !== null ? Object.values(data) : [];
  if (values.length === 1 && Array.isArray(values[0])) return values[0];
  throw new EjstexError("this holds no list of rows", {
    file,
    hint: "Give a table, a list, or an object whose only value is a list.",
  });
}

/** Most file systems take 255 bytes, and the extension needs four. */
const MAX_NAME_BYTES = 251;
const FORBIDDEN = process.platform === "win32" ? /[/\\\p{Cc}<>:"|?*]/u : /[/\\\p{Cc}]/u;
const DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

function faultOf(name: string): [fault: string, remedy: string] | undefined {
  const [character] = FORBIDDEN.exec(name) ?? [];
  const replace = 'Replace it, as in <:= String(row.id).replace(/[^\\w-]/g, "-") :>.';
  const prefix = "Put some fixed text before it, as in 'letter-<:= row.id :>'.";
  if (character) return [`holds ${JSON.stringify(character)}, which a file's name cannot`, replace];
  if (name.trim() === "") return ["is empty", "Fill in the cell, or name the PDFs by another column."];
  if (name.startsWith(".")) return ["starts with a dot", prefix];
  if (process.platform === "win32" && DEVICE.test(name)) return ["is that of a device", prefix];
  if (Buffer.byteLength(name) > MAX_NAME_BYTES)
    return ["is too long", "Shorten it, as in <:= row.title.slice(0, 50) :>."];
  return undefined;
}

/** Alike for names that macOS or Windows would take for one. */
export const foldedName = (name: string): string => name.normalize().toLowerCase();

/** Fails unless every row gets a file of its own, right inside the output folder. */
export async function nameRows(list: unknown[], namer: Namer, file: string): Promise<BatchRow[]> {
  const rows = new Map<string, BatchRow>();
  for (const [index, data] of list.entries()) {
    const number = index + 1;
    let name: string;
    try {
      name = (await namer(data, number)).replace(/\.pdf$/i, "");
    } catch (error) {
      const { message, hint } = toProblem(error);
      throw new EjstexError(`row ${number}: --name failed: ${message}`, { file, hint });
    }
    const [fault, hint] = faultOf(name) ?? [];
    if (fault) throw new EjstexError(`row ${number}: the name ${JSON.stringify(name)} ${fault}`, { file, hint });
    const twin = rows.get(foldedName(name));
    if (twin) {
      const note = twin.name === name ? "" : `, which some systems cannot tell from ${twin.name}.pdf`;
      throw new EjstexError(`rows ${twin.number} and ${number} would both be ${name}.pdf${note}`, {
        file,
        hint: "Give --name a column that differs in every row, as in 'letter-<:= row.id :>'.",
      });
    }
    rows.set(foldedName(name), { number, name, data });
  }
  return [...rows.values()];
}
