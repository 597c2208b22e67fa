import { fields, list, optional, refuse, text } from '../../src/core/config/check.js';
import { withoutFragment, withoutQuery } from '../../src/core/url-parts.js';

/** As in Workbox's manifest. A URL that changes with its content needs no revision. */
export type ManifestEntry =
  string | { url: string; revision?: string | null; integrity?: string; size?: number };

export interface ShellFile {
  url: string;
  revision: string;
  integrity: string | undefined;
}

export interface Manifest {
  files: Map<string, ShellFile>;
  /** Differs whenever a file does. */
  version: string;
}

/** 53 bits of FNV-1a. It has to be synchronous, which `crypto.subtle` is not. */
function fingerprint(content: string): string {
  let [low, high] = [0x811c9dc5, 0x9dc5811c];
  for (let at = 0; at < content.length; at++) {
    low = Math.imul(low ^ content.charCodeAt(at), 0x01000193);
    high = Math.imul(high ^ (low >>> 15), 0x01000193);
  }
  return ((high >>> 11) * 2 ** 32 + (low >>> 0)).toString(36);
}

/** Checks a list of files, with URLs relative to `base`. */
export function readManifest(value: unknown, path: string, base: string): Manifest {
  const entries = list((entry, entryPath) =>
    fields(typeof entry === 'string' ? { url: entry } : entry, entryPath, {
      url: text,
      revision: (revision, revisionPath) => (revision == null ? '' : text(revision, revisionPath)),
      integrity: optional(text),
      size: () => undefined,
    }),
  )(value, path);

  const files = new Map<string, ShellFile>();
  for (const { url: given, revision, integrity } of entries) {
    const url = withoutFragment(new URL(given, base).href);
    if ((files.get(url)?.revision ?? revision) !== revision)
      refuse(path, `has two revisions of ${given}`, 'List each file once');
    files.set(url, { url, revision, integrity });
  }
  const lines = [...files.values()].map(({ url, revision }) => `${url} ${revision}`);
  return { files, version: fingerprint(lines.sort().join('\n')) };
}

/** The URLs under which a static host may keep the page at `url`. A query does not change a static file. */
export function pageUrls(url: string): string[] {
  const path = withoutQuery(url);
  return [
    url,
    path,
    path.endsWith('/') ? `${path}index.html` : `${path}.html`,
    path.replace(/\/index\.html$/, '/'),
  ];
}
