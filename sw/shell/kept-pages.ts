import { withoutFragment } from '../../src/core/url-parts.js';
import type { Runtime } from '../kernel/runtime.js';
import { fileIdentity, pageAddress, pageIdentity } from './rules/addresses.js';
import { shellCopy, shellName, stored } from './shell.js';

declare const self: ServiceWorkerGlobalScope;

const MAX_PAGES = 50;
const INDEX = 'holdfast-index';
/** On the index: whose pages these are, percent-encoded, and empty for nobody. An index without it is anyone's. */
const OWNER = 'Holdfast-User';

/** Each page with its files and the addresses that redirect to it, the most recently opened last. */
type Index = [page: string, files: string[]][];

/** The kept pages of one user, opened for writing. Once they are erased, what is written here is lost with them. */
export interface PageWriter {
  filesOf(page: string): string[] | undefined;
  putFile(url: string, response: Response): Promise<void>;
  putPage(url: string, response: Response): Promise<void>;
  /** Has these addresses lead to the page, unless one is a kept page itself. Gives all that now do. */
  putRedirects(from: string[], page: string): Promise<string[]>;
  /** Makes it the latest page. */
  list(page: string, files: string[]): Promise<void>;
  /** Drops what no kept page needs, unless another tab, perhaps of an earlier deploy, still might. */
  sweep(alsoNeeded: string[]): Promise<void>;
  isErased(): boolean;
}

/** What `data-shell` has stored. Only the signed-in user's pages are ever found. */
export interface KeptPages {
  /** With `anyVersion`, a file that differs only in a parameter against caches will do. */
  find(url: string, anyVersion?: boolean): Promise<Response | undefined>;
  /** A file whose URL ends like this. */
  findEnding(ending: string): Promise<Response | undefined>;
  /** The page or the redirect at this address, or else at a common variation of it. */
  findPage(url: string): Promise<{ url: string; response: Response } | undefined>;
  /** Whether something is stored for the URL, for whichever user. `undefined` until the index has been read. */
  lists(url: string, anyVersion?: boolean): boolean | undefined;
  /** The same, once it has been. */
  has(url: string): Promise<boolean>;
  hasPage(url: string): Promise<boolean>;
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
  /** Every URL in the index, for the decisions that cannot wait. */
  let listed: Set<string> | undefined;
  let reading: Promise<unknown> | undefined;

  async function allListed(): Promise<string[]> {
    reading ??= stored(name, indexUrl)
      .then((response): Promise<Index> | Index => response?.json() ?? [])
      .catch((): Index => [])
      .then((index) => {
        listed ??= new Set(index.flat(2));
      });
    await reading;
    return [...(listed ?? [])];
  }

  /** A change of user erases the pages, but the worker may stop between the two. */
  async function ownIndex(): Promise<Response | undefined> {
    const index = await stored(name, indexUrl);
    const named = index?.headers.get(OWNER);
    return named === null || named === (await owner().catch(() => null)) ? index : undefined;
  }

  async function findExactly(url: string | undefined): Promise<Response | undefined> {
    const response = url === undefined ? undefined : await stored(name, url);
    return response && (await ownIndex()) && response;
  }

  /** The listed URL that is this one, or else the latest that has its identity. */
  function closest(urls: string[], url: string, identityOf: (url: string) => string): string | undefined {
    const identity = identityOf(url);
    return urls.includes(url) ? url : urls.findLast((each) => identityOf(each) === identity);
  }
  const closestPage = async (url: string) => closest(await allListed(), pageAddress(url), pageIdentity);

  async function open(): Promise<PageWriter> {
    const erasuresBefore = erasures;
    const isErased = (): boolean => erasures !== erasuresBefore;
    const headers = { [OWNER]: await owner() };
    let index: Index = (await (await ownIndex())?.json()) ?? [];
    if (!index.length) await caches.delete(name);
    const cache = await caches.open(name);
    const filesOf = (page: string): string[] | undefined => index.find(([url]) => url === page)?.[1];
    listed = new Set(index.flat(2));

    return {
      filesOf,
      isErased,
      putPage: (url, response) => cache.put(url, shellCopy(response)),
      async putFile(url, response) {
        const tag = response.headers.get('ETag');
        // Cancelling one branch of a cloned body only settles once the other has ended.
        if (tag && tag === (await cache.match(url))?.headers.get('ETag'))
          response.body?.cancel().catch(() => {});
        // A copy has no URL, and the imports of a file that has moved are relative to where it went.
        else
          await cache.put(
            url,
            response.redirected && !/\*/.test(`${response.headers.get('Vary')}`)
              ? response
              : shellCopy(response),
          );
      },
      async putRedirects(from, page) {
        const added = from.filter((url) => url !== page && !filesOf(url));
        for (const url of added) await cache.put(url, Response.redirect(page));
        const candidates = [...new Set([...added, ...(filesOf(page) ?? [])])];
        const answers = await Promise.all(candidates.map((url) => cache.match(url)));
        return candidates.filter((_url, at) => answers[at]?.headers.get('Location') === page);
      },
      list(page, files) {
        const others = index.filter(([url]) => url !== page);
        index = [...others, [page, files] satisfies Index[number]].slice(-MAX_PAGES);
        if (!isErased()) listed = new Set(index.flat(2));
        return cache.put(indexUrl, new Response(JSON.stringify(index), { headers }));
      },
      async sweep(alsoNeeded) {
        if ((await self.clients.matchAll()).length > 1) return;
        const needed = new Set([indexUrl, ...alsoNeeded, ...index.flat(2)]);
        for (const { url } of await cache.keys())
          if (!needed.has(url)) await cache.delete(url, { ignoreVary: true });
      },
    };
  }

  return {
    open,
    find: async (url, anyVersion) =>
      (await findExactly(url)) ??
      (anyVersion ? findExactly(closest(await allListed(), url, fileIdentity)) : undefined),
    findEnding: async (ending) => findExactly((await allListed()).findLast((url) => url.endsWith(ending))),
    async findPage(asked) {
      const url = (await closestPage(asked)) ?? asked;
      const response = await findExactly(url);
      return response && { url, response };
    },
    lists: (url, anyVersion) =>
      listed && (anyVersion ? !!closest([...listed], url, fileIdentity) : listed.has(withoutFragment(url))),
    has: async (url) => (await allListed()).includes(withoutFragment(url)),
    hasPage: async (url) => !!(await closestPage(url)),
    async urls() {
      const index: Index = (await (await ownIndex())?.json()) ?? [];
      return index.map(([url]) => url);
    },
    erase() {
      erasures++;
      listed = new Set();
      return caches.delete(name);
    },
  };
}
