import type { Runtime } from '../kernel/runtime.js';
import { shellCopy, shellName, stored } from './shell.js';

declare const self: ServiceWorkerGlobalScope;

const MAX_PAGES = 50;
const INDEX = 'holdfast-index';
/** On the index: whose pages these are, percent-encoded, and empty for nobody. An index without it is anyone's. */
const OWNER = 'Holdfast-User';

/** Each page with its files, the most recently opened last. */
type Index = [page: string, files: string[]][];

/** The kept pages of one user, opened for writing. Once they are erased, what is written here is lost with them. */
export interface PageWriter {
  filesOf(page: string): string[] | undefined;
  putFile(url: string, response: Response): Promise<void>;
  putPage(url: string, response: Response): Promise<void>;
  /** Makes it the latest page. */
  list(page: string, files: string[]): Promise<void>;
  /** Drops what no kept page needs, unless another tab, perhaps of an earlier deploy, still might. */
  sweep(alsoNeeded: string[]): Promise<void>;
  isErased(): boolean;
}

/** What `data-shell` has stored. Only the signed-in user's pages are ever found. */
export interface KeptPages {
  find(url: string): Promise<Response | undefined>;
  /** The most recently opened last. */
  urls(): Promise<string[]>;
  open(): Promise<PageWriter>;
  erase(): Promise<unknown>;
}

export function createKeptPages({ scope, user }: Runtime): KeptPages {
  const name = shellName(scope, 'kept');
  const indexUrl = new URL(INDEX, location.href).href;
  const owner = async (): Promise<string> => encodeURIComponent((await user()) ?? '');
  let erasures = 0;

  /** A change of user erases the pages, but the worker may stop between the two. */
  async function ownIndex(): Promise<Response | undefined> {
    const index = await stored(name, indexUrl);
    const named = index?.headers.get(OWNER);
    return named === null || named === (await owner().catch(() => null)) ? index : undefined;
  }

  async function open(): Promise<PageWriter> {
    const erasuresBefore = erasures;
    const headers = { [OWNER]: await owner() };
    let index: Index | undefined = await (await ownIndex())?.json();
    if (!index) await caches.delete(name);
    const cache = await caches.open(name);

    return {
      filesOf: (page) => index?.find(([url]) => url === page)?.[1],
      putPage: (url, response) => cache.put(url, shellCopy(response)),
      async putFile(url, response) {
        const tag = response.headers.get('ETag');
        // Cancelling one branch of a cloned body only settles once the other has ended.
        if (tag && tag === (await cache.match(url))?.headers.get('ETag'))
          response.body?.cancel().catch(() => {});
        else await cache.put(url, shellCopy(response));
      },
      list(page, files) {
        const others = index?.filter(([url]) => url !== page) ?? [];
        index = [...others, [page, files] satisfies Index[number]].slice(-MAX_PAGES);
        return cache.put(indexUrl, new Response(JSON.stringify(index), { headers }));
      },
      async sweep(alsoNeeded) {
        if ((await self.clients.matchAll()).length > 1) return;
        const needed = new Set([indexUrl, ...alsoNeeded, ...(index?.flat(2) ?? [])]);
        for (const { url } of await cache.keys()) if (!needed.has(url)) await cache.delete(url);
      },
      isErased: () => erasures !== erasuresBefore,
    };
  }

  return {
    open,
    async find(url) {
      const response = await stored(name, url);
      return response && (await ownIndex()) && response;
    },
    async urls() {
      const index: Index = (await (await ownIndex())?.json()) ?? [];
      return index.map(([url]) => url);
    },
    erase() {
      erasures++;
      return caches.delete(name);
    },
  };
}
