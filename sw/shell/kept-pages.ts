import type { Loaded } from '../../src/link/protocol.js';
import { cannotStore, isGone, shellCopy } from './shell.js';

declare const self: ServiceWorkerGlobalScope;

const MAX_PAGES = 50;
const MAX_FILES_PER_PAGE = 500;
const INDEX = 'holdfast-index';

/** Each page with its files, the most recently opened last. */
type Index = [page: string, files: string[]][];

async function fetchFile(url: string, code: boolean): Promise<Response | undefined> {
  const ours = url.startsWith(`${location.origin}/`);
  // The browser's cache has what the page just loaded, so this mostly stays off the network.
  const get = (mode: RequestMode): Promise<Response | undefined> =>
    fetch(url, { cache: 'force-cache', mode }).catch(() => undefined);
  // An opaque response takes megabytes of quota, which only code is worth.
  const response =
    ours || code || /\.woff2?\b/.test(url)
      ? ((await get('cors')) ?? (code && !ours ? await get('no-cors') : undefined))
      : undefined;
  if (
    response &&
    !isGone(response, code) &&
    (code || !/no-store/i.test(response.headers.get('Cache-Control') ?? ''))
  )
    return response;
  if (code && ours) throw cannotStore(url, 'it is gone');
  return undefined;
}

async function putUnlessSame(cache: Cache, url: string, response: Response): Promise<void> {
  const tag = response.headers.get('ETag');
  if (tag && tag === (await cache.match(url))?.headers.get('ETag')) await response.body?.cancel();
  else await cache.put(url, shellCopy(response));
}

/** Drops what no kept page needs, unless another tab, perhaps of an earlier deploy, still might. */
async function sweep(cache: Cache, needed: string[]): Promise<void> {
  if ((await self.clients.matchAll()).length > 1) return;
  const keep = new Set(needed);
  for (const { url } of await cache.keys()) if (!keep.has(url)) await cache.delete(url);
}

/** Stores a page's files and then, if given, its HTML: a stored page never lacks its own code. */
export async function keepPage(
  cache: Cache,
  { page, resources }: Loaded,
  html: Response | undefined,
  alsoNeeded: string[],
): Promise<void> {
  const indexUrl = new URL(INDEX, location.href).href;
  const index: Index = (await (await cache.match(indexUrl))?.json()) ?? [];
  const earlier = index.find(([url]) => url === page)?.[1];
  if (!html && !earlier) return;

  const files = html ? [] : (earlier as string[]);
  const wanted = resources
    .filter(({ url }) => !files.includes(url))
    .sort((a, b) => Number(b.code) - Number(a.code))
    .slice(0, MAX_FILES_PER_PAGE - files.length);
  const fetched = await Promise.all(
    wanted.map(async ({ url, code }) => ({ url, response: await fetchFile(url, code) })),
  );
  await Promise.all(fetched.map(({ url, response }) => response && putUnlessSame(cache, url, response)));

  const entry: Index[number] = [page, [...files, ...wanted.map(({ url }) => url)]];
  const next = [...index.filter(([url]) => url !== page), entry].slice(-MAX_PAGES);
  await cache.put(indexUrl, new Response(JSON.stringify(next)));
  if (!html) return;
  await cache.put(page, shellCopy(html));
  await sweep(cache, [indexUrl, ...alsoNeeded, ...next.flat(2)]);
}
