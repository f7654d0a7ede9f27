/** Roughly what `source` prints, for estimates of its width. A test that picks a character counts as one. */
export function visibleText(source: string): string {
  return source
    .replace(/\\ifx\\,\\relax .*?\\else |\\ifcase0\S*?\\PackageWarning.*?preamble\}\}\\fi /g, "")
    .replace(/\\ifcase0.*?\}\}\\else .\\fi\\unexpanded\{\}/gu, "x")
    .replace(/\\[a-z]+|[\\{}]/gi, "");
}

export const visibleLength = (source: string): number => visibleText(source).length;
