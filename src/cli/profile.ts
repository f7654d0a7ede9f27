// Adds our line to a shell's profile and takes it out again. Every other byte stays, and so does a link to the file.
import fs from "node:fs";
import path from "node:path";
import { decode, encode } from "../base/encoding.ts";
import { readBytes, statOf, writeAtomically, writing } from "../base/files.ts";

interface Profile {
  bytes: Buffer;
  text: string;
  /** Text as this file would hold it. Windows PowerShell writes its profiles in UTF-16. */
  encoded(text: string): Buffer;
}

function readProfile(file: string): Profile {
  const bytes = statOf(file) ? readBytes(file) : Buffer.alloc(0);
  const { text, encoding, hasByteOrderMark } = decode(bytes);
  const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  return {
    bytes,
    text,
    encoded: (added) => encode(added.replaceAll("\n", lineEnd), hasByteOrderMark ? encoding : "utf-8"),
  };
}

const marked = (line: string): string => `${line} # added by ejstex install\n`;

/** Where the line starts, unless it is missing or commented out. */
function find({ bytes, text, encoded }: Profile, line: string): number {
  const later = bytes.indexOf(encoded(`\n${marked(line)}`));
  if (later !== -1) return later + encoded("\n").length;
  return text.startsWith(line) ? bytes.indexOf(encoded(marked(line))) : -1;
}

/** Returns whether the file changed. */
export function addToProfile(file: string, line: string): boolean {
  const profile = readProfile(file);
  if (find(profile, line) !== -1) return false;
  writing(file, () => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.appendFileSync(file, profile.encoded((/[^\n]$/.test(profile.text) ? "\n" : "") + marked(line)));
  });
  return true;
}

/** Returns whether the file changed. */
export function removeFromProfile(file: string, line: string): boolean {
  const profile = readProfile(file);
  const start = find(profile, line);
  if (start === -1) return false;
  const end = start + profile.encoded(marked(line)).length;
  const rest = [profile.bytes.subarray(0, start), profile.bytes.subarray(end)];
  writeAtomically(fs.realpathSync(file), rest, statOf(file)?.mode);
  return true;
}
