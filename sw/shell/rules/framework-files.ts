/** Only paths on the page's own origin are taken. */
const NAMED_FILES = [
  // React Router's list of all routes, which stands in for its lazy discovery of them.
  /window\.__reactRouterManifest = \{.*?\n {2}"url": "(\/[\w.@~%-][^"\\]*)"/s,
  // The data of a prerendered Nuxt page, without which it cannot start.
  /<script [^<>]{0,200}data-nuxt-data=[^<>]{0,200} data-src="(\/[\w.@~%-][^"]*)"/,
];

/** The files that a framework's page needs offline, though no tag of it loads them. */
export function frameworkFilesIn(html: string, url: string): string[] {
  return NAMED_FILES.flatMap((pattern) => {
    const path = pattern.exec(html)?.[1];
    return path ? new URL(path, url).href : [];
  });
}
