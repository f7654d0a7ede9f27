// Tells whether two PDF files show the same.
import { inflateSync } from "node:zlib";
import { tryCall } from "../../base/error.ts";
import { sha256 } from "../../base/fingerprint.ts";

const TYPE = /^[\s\S]{0,300}?\/Type\s*\/(XRef|Metadata|ObjStm)\b/;
/** The name of an included figure's file, and the time of a conversion. */
const PROVENANCE = /\/(PTEX\.FileName|CreationDate|ModDate)\s*\((?:[^\\)]|\\[\s\S])*\)/g;
/** Where on its page a link lands. On a rotated page, pdfTeX's value varies though nothing has moved. */
const LANDING = /(?<=\/XYZ)[-\d. ]+/g;

/** The objects in an object stream, without the offsets before them. */
function unpacked(object: string): string {
  const bytes = Buffer.from(object.replace(/^[\s\S]*?stream\r?\n/, ""), "latin1");
  const first = Number(/\/First\s+(\d+)/.exec(object)?.[1]);
  return tryCall(() => inflateSync(bytes).toString("latin1", first)) ?? object;
}

/** A digest of all its pages, fonts, images, links and bookmarks. Any other file counts whole. */
export function digestOfPages(pdf: Buffer): string {
  const objects = pdf.toString("latin1").split("endobj");
  // What follows the last object is the table of offsets.
  if (objects.length > 1) objects.pop();
  const shown = objects.flatMap((object) => {
    const type = TYPE.exec(object)?.[1];
    // These hold offsets, dates and random identifiers.
    if (type === "XRef" || type === "Metadata") return [];
    return (type ? unpacked(object) : object).replace(PROVENANCE, "").replace(LANDING, "");
  });
  return sha256(shown.join());
}
