// The 8-bit encoding that a document declares. Its file may be pure ASCII, and so not show it.

const DECLARATION = /^[^%\r\n]*\\(?:usepackage|RequirePackage)\s*\[(?:\w+,\s*)*(\w+)\]\s*\{inputenc\}/m;

const encodings: Record<string, string> = {
  latin1: "latin1",
  latin2: "iso-8859-2",
  latin3: "iso-8859-3",
  latin4: "iso-8859-4",
  latin5: "iso-8859-9",
  latin9: "iso-8859-15",
  latin10: "iso-8859-16",
  ansinew: "windows-1252",
  cp1252: "windows-1252",
  applemac: "macintosh",
};

export function declaredEncoding(text: string): string | undefined {
  const end = text.indexOf("{inputenc}");
  if (end < 0) return undefined;
  // The preamble is short; a data line of many megabytes need not be searched.
  const option = DECLARATION.exec(text.slice(0, end + 65_536))?.[1];
  if (option === undefined) return undefined;
  if (Object.hasOwn(encodings, option)) return encodings[option];
  return /^cp(125[0-7]|437|85[028]|86[56])$/.test(option) ? option : undefined;
}
