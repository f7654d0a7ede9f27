import { isUtf8 } from "node:buffer";
import { EjstexError } from "./error.ts";

/** A file's text, with all that is needed to write the same bytes again. */
export interface Decoded {
  /** Without the byte-order mark. */
  text: string;
  encoding: string;
  hasByteOrderMark: boolean;
}

const marks: Record<string, number[]> = {
  "utf-8": [0xef, 0xbb, 0xbf],
  "utf-16le": [0xff, 0xfe],
  "utf-16be": [0xfe, 0xff],
};

const aliases: Record<string, string> = {
  utf8: "utf-8",
  utf16: "utf-16le",
  utf16le: "utf-16le",
  utf16be: "utf-16be",
  latin1: "latin1",
  iso88591: "latin1",
  cp1252: "windows-1252",
  windows1252: "windows-1252",
};

// Bytes 0x80 to 0x9f. The five that Windows leaves undefined stand for themselves, so no byte is lost.
// Node 20's TextDecoder reads this range as Latin-1, and iconv-lite drops the five.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const WINDOWS_1252_ONLY = /[€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]/g;

interface Codec {
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

const swapped = (bytes: Buffer): Buffer => Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16();
const native = (name: BufferEncoding): Codec => ({
  decode: (bytes) => bytes.toString(name),
  encode: (text) => Buffer.from(text, name),
});

const codecs: Record<string, Codec> = {
  "utf-8": native("utf8"),
  "utf-16le": native("utf16le"),
  latin1: native("latin1"),
  "utf-16be": {
    decode: (bytes) => swapped(bytes).toString("utf16le"),
    encode: (text) => Buffer.from(text, "utf16le").swap16(),
  },
  "windows-1252": {
    decode: (bytes) =>
      bytes.toString("latin1").replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252.charAt(c.charCodeAt(0) - 0x80)),
    encode: (text) =>
      Buffer.from(
        text.replace(WINDOWS_1252_ONLY, (c) => String.fromCharCode(0x80 + WINDOWS_1252.indexOf(c))),
        "latin1",
      ),
  },
};

function codecFor(encoding: string): Codec {
  if (Object.hasOwn(codecs, encoding)) return codecs[encoding] as Codec;
  const iconv: typeof import("iconv-lite") = require("iconv-lite");
  if (!iconv.encodingExists(encoding)) {
    throw new EjstexError(`unknown encoding "${encoding}"`, {
      hint: "Use a name such as utf-8, utf-16le, latin1, windows-1252, koi8-r or shift_jis.",
    });
  }
  return { decode: (bytes) => iconv.decode(bytes, encoding), encode: (text) => iconv.encode(text, encoding) };
}

/** The one spelling that we use for an encoding. Throws for a name that is none. */
export function encodingNamed(name: string): string {
  const key = name.toLowerCase().replace(/[-_ ]/g, "");
  const encoding = Object.hasOwn(aliases, key) ? (aliases[key] as string) : name.toLowerCase();
  codecFor(encoding);
  return encoding;
}

/** Decodes by the byte-order mark, else as `named`, else as UTF-8 where that is valid, else as Windows-1252. */
export function decode(bytes: Buffer, named?: string): Decoded {
  for (const [encoding, mark] of Object.entries(marks)) {
    if (!mark.every((byte, index) => bytes[index] === byte)) continue;
    const body = bytes.subarray(mark.length);
    if (encoding === "utf-8" && !isUtf8(body)) break;
    return { text: codecFor(encoding).decode(body), encoding, hasByteOrderMark: true };
  }
  const encoding = named === undefined ? (isUtf8(bytes) ? "utf-8" : "windows-1252") : encodingNamed(named);
  return { text: codecFor(encoding).decode(bytes), encoding, hasByteOrderMark: false };
}

export function encode(text: string, encoding: string): Buffer {
  return codecFor(encoding).encode(text);
}

/** The index of the first character that `encoding` cannot hold, or -1. */
export function findMisfit(text: string, encoding: string): number {
  if (encoding.startsWith("utf-16")) return -1;
  if (encoding === "utf-8") return text.isWellFormed() ? -1 : text.search(/\p{Surrogate}/u);
  const codec = codecFor(encoding);
  const again = codec.decode(codec.encode(text));
  if (again === text) return -1;
  let index = 0;
  while (again[index] === text[index]) index++;
  return index;
}

/** `text` in the encoding of a decoded file, and with its byte-order mark if it had one. */
export const encodeLike = (text: string, { encoding, hasByteOrderMark }: Decoded): Buffer =>
  encode(hasByteOrderMark ? `\ufeff${text}` : text, encoding);
