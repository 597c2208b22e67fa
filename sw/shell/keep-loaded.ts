import type { Extension } from '../../src/core/config/extension.js';
import { compilePatterns } from '../../src/core/pattern.js';
import type { ShellAttributes } from '../../src/drop-in/attributes.js';
import { within } from '../../src/link/deadline.js';
import { inTurn } from '../../src/link/in-turn.js';
import type { Loaded } from '../../src/link/protocol.js';
import type { Runtime } from '../runtime.js';
import { keepPage } from './kept-pages.js';
import { cannotStore, isGone, type Shell, shellCopy, shellName, stored } from './shell.js';

/** How long a navigation waits for the server before it takes a kept page. */
const PAGE_WAIT_MS = 4000;
const MAX_OPEN_PAGES = 20;

function createShell({ pages, offline }: ShellAttributes, { scope, bus, user, report }: Runtime): Shell {
  const name = shellName(scope, 'kept');
  const matches = compilePatterns(pages, scope);
  const isPage = (request: Request): boolean => matches({ url: new URL(request.url), request });
  const offlineUrl = offline && new URL(offline, scope).href;
  const turn = inTurn();
  const forget = (): Promise<unknown> => turn(() => caches.delete(name));
  /** The HTML that each new tab got from the network, until it reports; `null` if it got a kept page. */
  const opened = new Map<string, Response | null>();

  async function openPage(
    request: Request,
    clientId: string,
    rest: () => Promise<Response>,
  ): Promise<Response> {
    const live = rest();
    const kept = stored(name, request.url);
    const answer = await within(PAGE_WAIT_MS, live, async () => ((await kept) ? undefined : live)).catch(
      async (error) => {
        if (!(await kept) && !(offlineUrl && (await stored(name, offlineUrl)))) throw error;
      },
    );
    const useLive = answer && (answer.status < 500 || !(await kept));
    if (opened.size >= MAX_OPEN_PAGES) opened.delete(opened.keys().next().value as string);
    if (!useLive) opened.set(clientId, null);
    else if (/^text\/html/i.test(answer.headers.get('Content-Type') ?? ''))
      opened.set(clientId, answer.clone());
    return useLive ? answer : ((await kept) ?? ((await stored(name, offlineUrl as string)) as Response));
  }

  async function loadFile(
    request: Request,
    clientId: string,
    rest: () => Promise<Response>,
  ): Promise<Response> {
    const kept = (): Promise<Response | undefined> => stored(name, request.url);
    // A kept page gets the files that were kept with it.
    if (opened.get(clientId) === null) return (await kept()) ?? rest();
    const live = rest();
    const response = await live.catch(() => undefined);
    const gone = !response || (/^(script|style)$/.test(request.destination) && isGone(response, true));
    return (gone && (await kept())) || live;
  }

  async function storable(url: string, response: Response): Promise<Response> {
    const { status, redirected, headers } = response;
    if (status !== 200 || redirected)
      throw cannotStore(url, redirected ? 'it redirects' : `its status is ${status}`);
    if (/no-store/i.test(headers.get('Cache-Control') ?? '')) throw cannotStore(url, 'it is marked no-store');
    if (/cookie/i.test(headers.get('Vary') ?? '') && !(await user()))
      throw cannotStore(url, 'it varies by cookie, and no user is named');
    return response;
  }

  async function keep(clientId: string, loaded: Loaded): Promise<void> {
    const page = loaded.page.replace(/#.*/, '');
    const seen = opened.get(clientId);
    if (seen === null || !isPage(new Request(page))) return;
    opened.delete(clientId);
    const cache = await caches.open(name);
    // On a first visit the page came past the worker, into the browser's cache.
    const html = loaded.first
      ? await storable(page, seen ?? (await fetch(page, { cache: 'force-cache' })))
      : undefined;
    await keepPage(cache, { ...loaded, page }, html, offlineUrl ? [offlineUrl] : []);
    if (html && offlineUrl && offlineUrl !== page) {
      await cache.put(
        offlineUrl,
        shellCopy(await storable(offlineUrl, await fetch(offlineUrl, { cache: 'no-cache' }))),
      );
    }
    bus.emit('shell-kept', { url: page });
  }

  return {
    respond(request, clientId, rest) {
      if (request.method !== 'GET') return undefined;
      if (request.mode === 'navigate') return isPage(request) ? openPage(request, clientId, rest) : undefined;
      return /^(script|style|font|image|manifest)$/.test(request.destination)
        ? loadFile(request, clientId, rest)
        : undefined;
    },
    keep: (clientId, loaded) => turn(() => keep(clientId, loaded)).catch(report),
    // HTML and images may be personal, and a page that was kept for nobody would sign the new user out.
    signIn: async (_id, previous) => previous ?? forget(),
    signOut: forget,
  };
}

/** The drop-in's app shell, which needs no list of files: it keeps what each page loaded, and prefers the network. */
export function keepLoaded(attributes: ShellAttributes): Extension {
  return { shell: (runtime: Runtime) => createShell(attributes, runtime) };
}
