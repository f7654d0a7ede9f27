// Tells whether two PDF files show the same.
import { sha256 } from "../../base/fingerprint.ts";

/** Objects that hold offsets, dates or random identifiers. */
const BOOKKEEPING = /^[\s\S]{0,300}?\/Type\s*\/(XRef|Metadata)\b/;
/** The name of an included figure's file, and the time of a conversion. */
const PROVENANCE = /\/(PTEX\.FileName|CreationDate|ModDate)\s*\((?:[^\\)]|\\[\s\S])*\)/g;

/** A digest of all its pages, fonts, images, links and bookmarks. Any other file counts whole. */
export function digestOfPages(pdf: Buffer): string {
  const objects = pdf.toString("latin1").split("endobj");
  // What follows the last object is the table of offsets.
  if (objects.length > 1) objects.pop();
  return sha256(objects.flatMap((one) => (BOOKKEEPING.test(one) ? [] : one.replace(PROVENANCE, ""))).join());
}
