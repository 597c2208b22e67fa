/*
 * What a page loaded before the worker took control came past it. Asking the server again could replace a captcha or
 * a one-time token, and nothing tells a page which of its answers were `no-store`. The browser's HTTP cache has all
 * the others, so that is where to look.
 */

const LOOK_ONLY = { cache: 'only-if-cached', mode: 'same-origin' } as const;

let honoursLookOnly: Promise<boolean> | undefined;
let hasIgnoredLookOnly = false;

/** Whether `canLookInBrowserCache` has said no, for a decision that cannot wait. */
export function lacksBrowserCache(): boolean {
  return hasIgnoredLookOnly;
}

/** WebKitGTK asks the server whatever it is told. That shows on a URL which no cache can have. */
export function canLookInBrowserCache(): Promise<boolean> {
  honoursLookOnly ??= fetch(`${location.pathname}?holdfast-look=${Math.random()}`, {
    ...LOOK_ONLY,
    method: 'HEAD',
  }).then(
    () => {
      hasIgnoredLookOnly = true;
      return false;
    },
    () => true,
  );
  return honoursLookOnly;
}

/** The browser's copy of a URL of this origin, however old. The server sees no request. */
export async function fromBrowserCache(url: string, headers?: HeadersInit): Promise<Response | undefined> {
  if (!url.startsWith(`${location.origin}/`) || !(await canLookInBrowserCache())) return undefined;
  return fetch(url, { ...LOOK_ONLY, headers }).catch(() => undefined);
}
