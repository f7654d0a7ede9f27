// The control file that biblatex writes for Biber.

const DATA_SOURCE = /<bcf:datasource type="file"([^>]*)>([^<]+)/g;

/** A run that stops early leaves half of it. */
export const isWholeBcf = (bcf: string): boolean => bcf.includes("</bcf:controlfile>");

/** The local databases. `isPattern` says that the name has wildcards. */
export function dataSourcesIn(bcf: string): { name: string; isPattern: boolean }[] {
  return [...bcf.matchAll(DATA_SOURCE)].flatMap(([, attributes = "", name = ""]) => {
    const isPattern = attributes.includes('glob="true"') && /[*?[{]/.test(name);
    return name.includes("://") ? [] : { name: name.replaceAll("&amp;", "&"), isPattern };
  });
}
