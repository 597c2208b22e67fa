import { fields, flag, oneOrMany, optional, refuse, text } from '../../src/core/config/check.js';
import type { Extension } from '../../src/core/extension.js';
import { checkPattern, compilePatterns, type Pattern } from '../../src/core/pattern.js';
import { withoutFragment } from '../../src/core/url-parts.js';
import { INJECTED_PRECACHE } from '../../src/link/names.js';
import type { Part } from '../kernel/feature.js';
import type { Runtime } from '../kernel/runtime.js';
import { createOpenApp } from './app-page.js';
import { type ManifestEntry, pageUrls, readManifest } from './manifest.js';
import { precache } from './precache.js';
import { createPreload } from './preload.js';
import type { ShellAddOns } from './router-data.js';
import { createSession } from './session.js';
import { type Rest, shellExtension, shellName, stored } from './shell.js';
import { findOldTabs, retireOthers } from './versions.js';

declare const self: ServiceWorkerGlobalScope & { [INJECTED_PRECACHE]?: ManifestEntry[] | null };

export interface AppShellOptions {
  /** The files to store as the worker installs, relative to it. Default: the list that the Vite plugin injects. */
  precache?: ManifestEntry[];
  /** A precached page that answers other navigations, as a single-page app needs, unless the server has a file or a login there. */
  fallback?: string;
  /** Serves the fallback without asking the server, except on a reload and for a path with an extension. Default: false. */
  instant?: boolean;
  /** Navigations that get neither the fallback nor the offline page. */
  exclude?: Pattern | Pattern[];
  /** A precached page that answers a navigation when the network fails. */
  offline?: string;
  /** Lets the browser start navigations while the worker starts. For server-rendered pages. Default: false. */
  preload?: boolean;
}

function checkOptions(options: AppShellOptions) {
  const base = location.href;
  const checked = fields(options, 'appShell', {
    precache: (value, path) => readManifest(value ?? self[INJECTED_PRECACHE], path, base),
    fallback: optional(text),
    instant: optional(flag, false),
    exclude: optional(oneOrMany(checkPattern), []),
    offline: optional(text),
    preload: optional(flag, false),
  });
  const precached = (url: string): string | undefined =>
    pageUrls(url).find((each) => checked.precache.files.has(each));
  const [fallback, offline] = (['fallback', 'offline'] as const).map((key) => {
    const page = checked[key];
    return (
      page &&
      (precached(new URL(page, base).href) ??
        refuse(`appShell.${key}`, `is "${page}", which is not precached`, 'Add it to precache'))
    );
  });
  return { ...checked, fallback, offline, precached };
}

/** Prefixes that cover these files. A browser takes only so many static routes, so there is not one for each. */
function topFoldersOf(urls: Iterable<string>, scope: string): string[] {
  const prefixOf = (url: string): string =>
    url.startsWith(scope) ? scope + url.slice(scope.length).replace(/\/.*/, '/') : new URL('/', url).href;
  return [...new Set(Array.from(urls, prefixOf))];
}

function createShell(options: AppShellOptions, runtime: Runtime): Part {
  const { scope, report } = runtime;
  const {
    precache: manifest,
    fallback,
    instant,
    exclude,
    offline,
    preload: preloads,
    precached,
  } = checkOptions(options);
  const current = shellName(scope, manifest.version);
  const excludes = compilePatterns(exclude, scope);
  const preload = createPreload(preloads, runtime);
  const session = createSession(fallback ?? precached(scope) ?? location.href, runtime);
  const openApp = createOpenApp({ instant, session }, runtime);
  const addOns: ShellAddOns = runtime.addOns;
  const routerData = addOns.routerData?.(
    {
      covers: (url) => !excludes({ url: new URL(url), request: new Request(url) }),
      find: async (url) => stored(current, precached(url) ?? url),
      async findEnding(ending) {
        const url = [...manifest.files.keys()].find((each) => each.endsWith(ending));
        return url ? stored(current, url) : undefined;
      },
    },
    runtime,
  );
  /** Whether a page has opened from the device, and nobody has asked since whether the session still holds. */
  let hasOpenedApp = false;

  let oldTabs: Map<string, string> | undefined;
  let finding: Promise<unknown> | undefined;
  function lookForOldTabs(): Promise<unknown> {
    finding = findOldTabs(scope, current).then((found) => {
      oldTabs = found;
    }, report);
    return finding;
  }

  /** Hosts take `/a` and `/a/` for one page. Its relative links hold only under the name that it was stored by. */
  function openByOtherSpelling({ url }: Request, rest: Rest): Promise<Response> | undefined {
    const other = url.replace(/(\/?)([?#].*)?$/, (_all, slash, query = '') => (slash ? '' : '/') + query);
    return precached(other) ? rest().catch(() => Response.redirect(other)) : undefined;
  }

  function openPage(request: Request, rest: Rest): Promise<Response> | undefined {
    const excluded = excludes({ url: new URL(request.url), request });
    const own = precached(request.url);
    const page = own ?? (excluded ? undefined : fallback);
    const answer = page
      ? stored(current, page).then((copy) =>
          copy ? openApp(request, { copy, isFallback: !own }, rest) : rest(),
        )
      : openByOtherSpelling(request, rest);
    hasOpenedApp ||= !!own || (!!page && instant);
    if (offline && !excluded)
      return (answer ?? rest()).catch(
        async (error) => (await stored(current, offline)) ?? Promise.reject(error),
      );
    // A preloaded navigation that the worker left alone would be sent twice.
    return answer ?? (preloads ? rest() : undefined);
  }

  async function loadFile(request: Request, clientId: string, rest: Rest): Promise<Response> {
    // The read that starts the worker comes before `start`.
    await (finding ?? lookForOldTabs());
    const old = oldTabs?.get(clientId);
    const response = (old && (await stored(old, request.url))) || (await stored(current, request.url));
    // Safari plays no media from a whole file sent in place of a range, so that is the last resort.
    if (response && request.headers.has('Range')) return rest().catch(() => response);
    return response ?? rest();
  }

  return {
    // Only an installing worker asks for this, so a start does not pay for it.
    get respondsTo() {
      const patterns = [...topFoldersOf(manifest.files.keys(), scope), ...(routerData?.patterns() ?? [])];
      return { destinations: 'all' as const, patterns };
    },
    install: () => precache(manifest, scope),
    async activate() {
      await preload.settle();
      await retireOthers(scope, current);
      await lookForOldTabs();
    },
    start: lookForOldTabs,
    connect: () => Promise.all([lookForOldTabs(), preloads && preload.settle()]),
    statusShown() {
      if (hasOpenedApp || session.hasEnded()) session.doubt();
      hasOpenedApp = false;
    },
    stages: () => ({ attempt: session.watch }),
    respond(request, clientId, rest) {
      if (request.method !== 'GET')
        return request.mode === 'navigate' ? preload.postForm(request, clientId, rest) : undefined;
      if (request.mode === 'navigate') return openPage(request, rest);
      // Just after a start, any tab may turn out to be an old one.
      const mayBeOld = request.destination !== '' && (oldTabs?.has(clientId) ?? true);
      return mayBeOld || manifest.files.has(withoutFragment(request.url))
        ? loadFile(request, clientId, rest)
        : routerData?.respond(request, clientId, rest);
    },
  };
}

/**
 * Stores the app's own files, so that it opens offline. A version installs whole or not at all.
 *
 * @example
 * createWorker({ use: [appShell({ precache: [{ url: 'index.html', revision: '1' }], fallback: 'index.html' })] }).listen();
 */
export function appShell(options: AppShellOptions = {}): Extension {
  // Vite's dev server injects `null`: it has no files to store.
  return shellExtension((runtime) => (self[INJECTED_PRECACHE] === null ? {} : createShell(options, runtime)));
}
