import type { Pattern } from '../../src/core/pattern.js';
import type { RouterRead } from '../../src/core/router-protocol.js';
import { isNoServer, isSiteDown } from '../../src/link/site-down.js';
import { routerReadOf } from '../kernel/adapted-reads.js';
import { reporting } from '../kernel/adapters.js';
import { addressShown, lacksRouter, tellTab } from '../kernel/router-tab.js';
import type { Runtime } from '../kernel/runtime.js';
import { pageIdentity } from './rules/addresses.js';
import { type Respond, type Rest, WAIT_MS } from './shell.js';

declare const self: ServiceWorkerGlobalScope;
declare const URLPattern: new (parts: object) => Pattern;

const RETRY_MS = 1500;

/** What a shell knows of pages. */
export interface ShellPages {
  covers(url: string): boolean;
  find(url: string): Promise<Response | undefined>;
  findEnding(ending: string): Promise<Response | undefined>;
  /** The server has answered a router's request for a page. */
  onData?(clientId: string, read: RouterRead & { page: string }, answer: Response): void;
}

export interface RouterData {
  respond: Respond;
  isRouters(url: string): boolean;
  /** For static routes, so only where the browser has `URLPattern`. */
  patterns(): Pattern[];
}

/** The shells' code that few apps need. It is in a bundle only if a feature in sw/add-ons hands it in. */
export interface ShellAddOns {
  routerData?: typeof createRouterData;
}

const isSiteUp = async (): Promise<boolean> => !(await isSiteDown(location.href));

function ignoreNetworkError(error: unknown): undefined {
  if (!(error instanceof TypeError)) throw error;
}

/** The answer under way if the app itself gives one, and otherwise the first that it gives later. */
async function ownAnswer(live: Promise<Response>, again: () => Promise<Response>): Promise<Response> {
  const late = await live.catch(ignoreNetworkError);
  return late && (!isNoServer(late) || (await isSiteUp())) ? late : again();
}

/** Passes on the requests of frameworks' routers, and has their adapters answer those that find no server. */
export function createRouterData(pages: ShellPages, runtime: Runtime): RouterData {
  const { config, connection, isOfSignedIn, now, random } = runtime;
  const readOf = (request: Request) => routerReadOf(runtime, config.fallbackRoute, request);
  const waiting = new Map<string, Promise<Response>>();

  async function retry(clientId: string, rest: Rest): Promise<Response> {
    while (await self.clients.get(clientId)) {
      await new Promise((resolve) => setTimeout(resolve, (RETRY_MS * (1 + random())) / 2));
      const answer = await rest().catch(() => undefined);
      if (answer && !isNoServer(answer)) return answer;
      // Waiting mends neither the app's own error, nor a redirect to a login on another origin, which fails as a dead network does.
      if (await isSiteUp()) return rest();
    }
    throw new TypeError('The page has closed.');
  }

  /** A page that polls would otherwise send all of its requests at once when the server is back. */
  async function onceBack({ url }: Request, clientId: string, rest: Rest): Promise<Response> {
    const key = `${clientId} ${url}`;
    const answer = waiting.get(key) ?? retry(clientId, rest).finally(() => waiting.delete(key));
    waiting.set(key, answer);
    return (await answer).clone();
  }

  async function keptHtml(request: Request, clientId: string, page: string): Promise<string | undefined> {
    const copy = await pages.find(page);
    return copy?.ok && (await isOfSignedIn(request, clientId)) ? copy.text() : undefined;
  }

  const keptText = async (ending: string) => (await pages.findEnding(ending))?.text();

  async function answer(request: Request, clientId: string, rest: Rest, read: RouterRead): Promise<Response> {
    const { page } = read;
    const madeAt = now();
    const live = rest();
    const isStalled = connection.whenStalled(request.url, live, WAIT_MS).then(() => 'stalled' as const);
    const outcome = await Promise.race([live, isStalled]).catch(ignoreNetworkError);
    if (outcome instanceof Response && !isNoServer(outcome)) {
      if (page) pages.onData?.(clientId, { ...read, page }, outcome);
      return outcome;
    }

    const copy = page && (await keptHtml(request, clientId, page).catch(() => undefined));
    // A request that fails while the site is up may have been sent to a login, which the copy would hide.
    const html = copy && !outcome && (await isSiteUp()) ? undefined : copy;
    const file = read.file && (await keptText(read.file).catch(() => undefined));
    // With no page to show in its place, the server's own answer is the best there is, however late.
    if (outcome && !html && !file && (page || outcome !== 'stalled')) return live;
    if (read.unsure && (await lacksRouter(clientId))) return live;
    const from = await addressShown(request, clientId, madeAt);
    const isShown = !!from && !!page && pageIdentity(from) === pageIdentity(page);
    const standIn = reporting(runtime, () => read.offline?.({ isShown, hasMoved: !from, html, file }));
    if (standIn === 'wait') return ownAnswer(live, () => onceBack(request, clientId, rest));
    if (!standIn && isShown) return live;

    // The abandoned answer would hold on to one of the browser's six connections.
    live.then((response) => response.body?.cancel()).catch(() => {});
    if (standIn) return standIn;
    await tellTab(clientId, { holdfast: 'no-data', from, page });
    throw new TypeError(`${request.url} cannot be reached.`);
  }

  return {
    isRouters: (url) => !!readOf(new Request(url)),
    patterns: () =>
      config.fallbackRoute.use
        .flatMap(({ adapter }) => adapter?.router?.urls ?? [])
        .map((parts) => new URLPattern(parts)),
    respond(request, clientId, rest) {
      const read = readOf(request);
      if (!read || read.isPrefetch || (read.page && !pages.covers(read.page))) return undefined;
      return answer(request, clientId, rest, read);
    },
  };
}
