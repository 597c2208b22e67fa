import { withoutQuery } from '../../../src/core/url-parts.js';

/** The files that an app fetches with its own code, and that are still part of the app, such as its translations. */
export const DATA_EXTENSIONS = ['wasm', 'json', 'js', 'mjs', 'css', 'svg', 'woff2'];

export function isDataFile(url: string): boolean {
  const path = withoutQuery(url);
  return !path.includes('/api/') && DATA_EXTENSIONS.some((extension) => path.endsWith(`.${extension}`));
}

export function isFont(url: string): boolean {
  return /\.(woff2?|[ot]tf)$/.test(withoutQuery(url));
}

export function hasExtension(url: string): boolean {
  return /\.\w+$/.test(new URL(url).pathname);
}

/** A route of an app may have a dot too, as `/people/ana.berg` does, but does not end like this. */
export function isDownload(url: string): boolean {
  return /\.(pdf|zip|gz|csv|ics|docx?|xlsx?|pptx?|od[tsp]|epub|png|jpe?g|gif|webp|mp[34]|webm)$/i.test(
    withoutQuery(url),
  );
}

/** A build tool puts a hash of the content in the name, so asking for such a file again changes nothing. */
export function isBuiltFile(url: string): boolean {
  const hash = /[.-]([\w-]{8}|[\da-f]{8,})\.(m?js|css|woff2?)$/.exec(withoutQuery(url))?.[1] ?? '';
  return /[\dA-Z]/.test(hash);
}

/** JSONP is a call to an API, made with a script tag. */
export function isJsonp(url: string): boolean {
  return /[?&](callback|jsonp\w*)=/i.test(url);
}

/** The scripts and modules that a web worker's source names. Its page is not told what a worker loads. */
export function filesNamedIn(source: string, base: string): string[] {
  const names = source.match(/["'`][\w@./-]+\.(m?js|wasm)(\?[\w=&.-]*)?["'`]/g) ?? [];
  return names.map((quoted) => new URL(quoted.slice(1, -1).replace(/^\/{2,}/, '/'), base).href);
}
