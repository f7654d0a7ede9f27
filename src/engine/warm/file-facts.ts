// A named pipe has neither the date nor the size of the file that it stands for. So if a document may ask for those,
// an engine waits only in a file that we have generated.
import { contentOf } from "../../base/files.ts";
import { isInWorkDirectory } from "../../document/generated-files.ts";
import { distributionTest } from "../../tex/distribution.ts";
import type { WarmRequest } from "./request.ts";

const ASKS =
  /filemod|file_(get_|compare_)?(timestamp|size|mdfive|hex)|file(size|dump)|mdfivesum|lfs\.(\w*attributes|isfile)|:seek\b/;
/** The distribution's packages ask for a size only to see whether a file exists. */
const ASKS_DATE = /filemod|file_(get_|compare_)?timestamp/;
/** These only offer such commands, or use them on pictures and on what TeX writes. */
const HARMLESS =
  /\/(pdftexcmds|epstopdf-base|expl3|l3backend|pdfmanagement|filemod|datetime2|hyperxmp|standalone|svg|tcbprocessing)[^/]*$/;

export const ASKS_FILE_FACTS = "the document may ask for a source's date or size";

export const isExpansion = (file: string): boolean => file.endsWith(".etx") || isInWorkDirectory(file);

const packages = new Map<string, boolean>();

const holds = (file: string, pattern: RegExp): boolean => pattern.test(contentOf(file)?.toString("latin1") ?? "");

/** `read` are the files that a pass has read. */
export function asksFileFacts({ texts, call }: WarmRequest, read: string[]): boolean {
  const isInDistribution = distributionTest(call.cwd, call.env);
  const asks = (file: string): boolean => {
    if (!isInDistribution(file)) return /\.(lua|sty|cls)$/.test(file) && holds(file, ASKS);
    if (!packages.has(file))
      packages.set(file, /\.(sty|cls|tex)$/.test(file) && !HARMLESS.test(file) && holds(file, ASKS_DATE));
    return packages.get(file) === true;
  };
  return texts.some((text) => ASKS.test(text)) || read.some(asks);
}
