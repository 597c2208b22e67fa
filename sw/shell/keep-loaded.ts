import type { Extension } from '../../src/core/extension.js';
import { compilePatterns, type Pattern } from '../../src/core/pattern.js';
import { withoutQuery } from '../../src/core/url-parts.js';
import type { PageReport, ShellAttributes } from '../../src/link/api/shell.js';
import type { Part } from '../kernel/feature.js';
import type { Runtime } from '../kernel/runtime.js';
import { createKeepPage } from './keep-page.js';
import { createKeptPages } from './kept-pages.js';
import { createLoadFile, FILE_DESTINATIONS } from './load-file.js';
import { createOpenPage } from './open-page.js';
import { pageForScript } from './page-for-script.js';
import { createPreload } from './preload.js';
import { createRenewals } from './renewals.js';
import { createTakeReport } from './reports.js';
import type { ShellAddOns } from './router-data.js';
import { pageAddress } from './rules/addresses.js';
import { DATA_EXTENSIONS, isDataFile } from './rules/files.js';
import { asksForFragment, mayBeRouters } from './rules/pages.js';
import { createSession } from './session.js';
import { isHtml, isNoStore, type Rest, shellExtension } from './shell.js';
import { createVisits, note } from './visits.js';

declare const URLPattern: new (parts: { pathname: string }) => Pattern;

function createShell(attributes: ShellAttributes, runtime: Runtime): Part {
  const { scope, report, match, storeDespite } = runtime;
  const matches = compilePatterns(attributes.pages, scope);
  const covers = (url: string): boolean => matches({ url: new URL(url), request: new Request(url) });
  const isPage = (url: string): boolean => covers(url) || covers(`${withoutQuery(url)}/`);
  const mayKeepNoStore = (url: string): boolean =>
    !!(attributes.ignoreNoStore || storeDespite(new Request(url))?.ignoreNoStore);
  const offlineUrl = attributes.offline && new URL(attributes.offline, scope).href;

  const kept = createKeptPages(runtime);
  const visits = createVisits();
  const addOns: ShellAddOns = runtime.addOns;
  const routerData = addOns.routerData?.(
    {
      covers: isPage,
      find: async (url) => (await kept.findPage(url))?.response,
      findEnding: kept.findEnding,
      onData(clientId, { page, isCachedAsPage = false }, answer) {
        const noStore = isCachedAsPage && !answer.redirected && isNoStore(answer);
        visits.of(clientId).routerData = { address: pageAddress(page), noStore };
      },
    },
    runtime,
  );
  const isAppData = (url: string): boolean => isDataFile(url) && !routerData?.isRouters(url);
  const renewals = createRenewals(kept, runtime);
  const keepPage = createKeepPage(attributes, { kept, isAppData }, runtime);
  const takeReport = createTakeReport({ kept, visits, renewals, isPage, keepPage }, runtime);
  const openPage = createOpenPage({ kept, visits, offlineUrl, mayKeepNoStore }, runtime);
  const loadFile = createLoadFile({ kept, visits, isAppData }, runtime);
  // With preload on, a navigation that the worker leaves alone is sent twice.
  const preload = createPreload(covers(scope), runtime);
  const session = createSession(withoutQuery(location.href), runtime);

  /** Passes on what Turbo or htmx fetches, and notes it in case the tab moves to its URL. */
  async function watchRouter(request: Request, clientId: string, rest: Rest): Promise<Response> {
    const response = await rest();
    if (!isHtml(response) || (request.method !== 'GET' && !response.redirected)) return response;
    const seen = { destination: request.destination, noStore: isNoStore(response) };
    const isCopy = /holdfast; hit/.test(response.headers.get('Cache-Status') ?? '');
    const isWhole = !asksForFragment(request) && !isCopy && (!seen.noStore || mayKeepNoStore(request.url));
    note(
      visits.of(clientId).pages,
      pageAddress(response.url || request.url),
      seen,
      isWhole ? response : undefined,
    );
    return response;
  }

  return {
    respond(request, clientId, rest) {
      const { url, method, mode, destination } = request;
      const isGet = method === 'GET';
      if (mode === 'navigate') {
        if (isGet && isPage(url)) return openPage(request, clientId, rest);
        // The answer to a form is not what a GET of its URL gives.
        visits.begin(clientId, 'unkept');
        return isGet ? undefined : preload.postForm(request, clientId, rest);
      }
      const forRouter = routerData?.respond(request, clientId, rest);
      if (forRouter) return forRouter;
      if (!destination && mayBeRouters(request) && isPage(url) && (isGet || match(request)))
        return watchRouter(request, clientId, rest);
      return isGet ? loadFile(request, clientId, rest) : undefined;
    },
    // Only an installing worker asks for this, in a browser that has URLPattern.
    get respondsTo() {
      const dataFiles = DATA_EXTENSIONS.map((extension) => new URLPattern({ pathname: `*.${extension}` }));
      // A router's `no-store` page can be kept only if the worker sees it.
      const patterns = attributes.ignoreNoStore ? [...dataFiles, ...attributes.pages] : dataFiles;
      return { destinations: FILE_DESTINATIONS, patterns: [...patterns, ...(routerData?.patterns() ?? [])] };
    },
    pageKeeper(url) {
      const find = async () => (await kept.findPage(url))?.response;
      return isPage(url) ? { keepsNoStore: !!attributes.ignoreNoStore, find } : undefined;
    },
    activate: preload.settle,
    connect: preload.settle,
    stages: () => ({ read: pageForScript(kept, runtime), attempt: session.watch }),
    answered: renewals.answered,
    statusShown: () => session.hasEnded() && session.doubt(),
    control: (clientId) => ({
      keep: (loaded: PageReport) => takeReport(clientId, loaded).catch(report),
    }),
    // HTML and images may be personal, and a page that was kept for nobody would sign the new user out.
    signIn: async (_id, previous) => previous ?? kept.erase(),
    signOut: kept.erase,
  };
}

/** The drop-in's app shell, which needs no list of files: it keeps what each page loaded, and prefers the network. */
export function keepLoaded(attributes: ShellAttributes): Extension {
  return shellExtension((runtime) => createShell(attributes, runtime));
}
