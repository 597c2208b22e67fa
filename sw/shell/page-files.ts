import { cannotStore, isGone, isNoStore } from './shell.js';

/** Asks for a file that a page has loaded. The browser's cache has it, so this mostly stays off the network. */
async function fetchAgain(url: string, code: boolean, ours: boolean): Promise<Response | undefined> {
  const get = (mode: RequestMode): Promise<Response | undefined> =>
    fetch(url, { cache: 'force-cache', mode }).catch(() => undefined);
  // An opaque response takes megabytes of quota, which only code is worth.
  if (!ours && !code && !/\.woff2?\b/.test(url)) return undefined;
  return (await get('cors')) ?? (code && !ours ? get('no-cors') : undefined);
}

/**
 * The copy to keep of one of a page's files, if it is to be kept. `seen` is what the page got, if the worker still
 * has it. Rejects if the page could not run without the file.
 */
export async function fileToKeep(
  { url, code }: { url: string; code: boolean },
  seen: Response | undefined,
  ignoreNoStore: boolean,
): Promise<Response | undefined> {
  const ours = url.startsWith(`${location.origin}/`);
  const response = seen ?? (await fetchAgain(url, code, ours));
  if (response && !isGone(response, code) && (code || ignoreNoStore || !isNoStore(response))) return response;
  if (code && ours) throw cannotStore(url, 'it is gone');
  return undefined;
}
