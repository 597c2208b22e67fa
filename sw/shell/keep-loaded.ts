import type { Extension } from '../../src/core/extension.js';
import { compilePatterns } from '../../src/core/pattern.js';
import type { PageReport, ShellAttributes } from '../../src/link/api/shell.js';
import { within } from '../../src/link/deadline.js';
import { inTurn } from '../../src/link/in-turn.js';
import type { Part } from '../kernel/feature.js';
import type { Runtime } from '../kernel/runtime.js';
import { createKeepPage } from './keep-page.js';
import { createKeptPages } from './kept-pages.js';
import { offlinePage } from './offline-page.js';
import { isGone, shellExtension } from './shell.js';
import { createVisits } from './visits.js';

/** How long a navigation waits for the server before it takes a kept page. */
const PAGE_WAIT_MS = 4000;
const FILES: RequestDestination[] = ['script', 'style', 'font', 'image', 'manifest'];

type Rest = () => Promise<Response>;

function createShell(attributes: ShellAttributes, runtime: Runtime): Part {
  const { scope, bus, mayShowCopy, report } = runtime;
  const matches = compilePatterns(attributes.pages, scope);
  const isPage = (request: Request): boolean => matches({ url: new URL(request.url), request });
  const offlineUrl = attributes.offline && new URL(attributes.offline, scope).href;
  const kept = createKeptPages(runtime);
  const keepPage = createKeepPage(attributes, kept, runtime);
  const visits = createVisits();
  const turn = inTurn();

  async function openPage(request: Request, clientId: string, rest: Rest): Promise<Response> {
    const live = rest();
    async function spare(
      why: 'offline' | 'timeout' | 'error',
      url = request.url,
    ): Promise<Response | undefined> {
      const page = await kept.find(url);
      return page && (await mayShowCopy(clientId, why)) ? page : undefined;
    }

    let standIn: Response | undefined;
    try {
      standIn = await within(
        PAGE_WAIT_MS,
        live.then(() => undefined),
        () => spare('timeout'),
      );
      if (!standIn && (await live).status >= 500) standIn = await spare('error');
      if (!standIn) return noteAnswer(clientId, await live);
    } catch (error) {
      standIn = (await spare('offline')) ?? (offlineUrl ? await spare('offline', offlineUrl) : undefined);
      if (!standIn && !(error instanceof TypeError)) throw error;
    }
    visits.begin(clientId, 'stand-in');
    return standIn ?? offlinePage(request, await kept.urls());
  }

  function noteAnswer(clientId: string, answer: Response): Response {
    const { headers } = answer;
    const isHtml = /^text\/html/i.test(headers.get('Content-Type') ?? '');
    // A caching route gives its copy in place of a failure, which the shell then never sees.
    const isFallback = /holdfast; hit;.*detail=/.test(headers.get('Cache-Status') ?? '');
    if (isFallback) visits.begin(clientId, 'stand-in');
    else visits.begin(clientId, 'live', isHtml ? answer.clone() : undefined);
    return answer;
  }

  async function loadFile(request: Request, clientId: string, rest: Rest): Promise<Response> {
    // A kept page gets the files that were kept with it.
    if (visits.get(clientId)?.kind === 'stand-in') return (await kept.find(request.url)) ?? rest();
    const live = rest();
    const response = await live.catch(() => undefined);
    if (response) visits.noteFile(clientId, request.url, response);
    const gone = !response || (/^(script|style)$/.test(request.destination) && isGone(response, true));
    return (gone && (await kept.find(request.url))) || live;
  }

  async function keep(clientId: string, loaded: PageReport): Promise<void> {
    const page = loaded.page.replace(/#.*/, '');
    const visit = visits.get(clientId) ?? visits.begin(clientId, 'live');
    if (visit.kind !== 'live' || !isPage(new Request(page))) return;
    try {
      if (await keepPage({ ...loaded, page }, visit)) bus.emit('shell-kept', { url: page });
    } catch (error) {
      if (loaded.first) visits.begin(clientId, 'unkept');
      throw error;
    } finally {
      visit.html = undefined;
    }
  }

  return {
    respond(request, clientId, rest) {
      const isGet = request.method === 'GET';
      if (request.mode !== 'navigate') {
        const isFile = isGet && FILES.includes(request.destination);
        return isFile ? loadFile(request, clientId, rest) : undefined;
      }
      if (isGet && isPage(request)) return openPage(request, clientId, rest);
      // The answer to a form is not what a GET of its URL gives.
      visits.begin(clientId, 'unkept');
      return undefined;
    },
    respondsTo: { destinations: FILES },
    control: (clientId) => ({
      keep: (loaded: PageReport) => turn(() => keep(clientId, loaded)).catch(report),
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
