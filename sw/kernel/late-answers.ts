import { after, within } from '../../src/link/deadline.js';
import { engine } from './engine.js';
import type { FetchEvents } from './fetch-events.js';
import { stoppedInFlight } from './repeats.js';

/**
 * How long a fetch event may go unanswered. After five minutes Chromium fails a fetch, and sends a navigation again
 * by itself. WebKit does the latter after about a minute. A link cannot be carried in Chromium, which may preload it
 * again at the redirect.
 */
const PATIENCE_MS: Record<string, { fetch?: number; form?: number; link?: number }> = {
  chromium: { fetch: 280_000, form: 280_000 },
  webkit: { form: 50_000, link: 50_000 },
};
/** The browser follows a redirect at once, unless the page has given up on the request. */
const RETURN_WITHIN_MS = 30_000;
const TICKET = '#holdfast-wait-';

/**
 * Carries a request whose answer is late, such as a long upload, from one fetch event to the next. It is redirected to
 * its own URL, and the event for that takes the answer that is already on its way. The server sees none of this.
 */
export function carryLateAnswers(
  respond: FetchEvents['respond'],
): (event: FetchEvent) => Promise<Response> | undefined {
  const patience = PATIENCE_MS[engine()];
  const carried = new Map<string, Promise<Response>>();

  function patienceFor({ request, resultingClientId }: FetchEvent): number | undefined {
    if (request.mode !== 'navigate') return request.redirect === 'follow' ? patience?.fetch : undefined;
    return resultingClientId ? patience?.[request.method === 'GET' ? 'link' : 'form'] : undefined;
  }

  /** A navigation is known by the page that it opens, since a fragment would stay in the address bar. */
  function redirect({ request, resultingClientId }: FetchEvent, answer: Promise<Response>): Response {
    const isPage = request.mode === 'navigate';
    const ticket = isPage ? resultingClientId : crypto.randomUUID();
    carried.set(ticket, answer);
    after(RETURN_WITHIN_MS, () => {
      if (carried.delete(ticket)) answer.then(({ body }) => body?.cancel()).catch(() => {});
    });
    return Response.redirect(isPage ? request.url : request.url.replace(/#.*|$/, TICKET + ticket), 307);
  }

  function resume({ request, resultingClientId }: FetchEvent): Promise<Response> | undefined {
    const isPage = request.mode === 'navigate';
    const ticket = isPage ? resultingClientId : request.url.split(TICKET)[1];
    if (!ticket) return undefined;
    const answer = carried.get(ticket);
    carried.delete(ticket);
    return answer || isPage ? answer : Promise.reject(stoppedInFlight());
  }

  return (event) => {
    const answer = resume(event) ?? respond(event.request, event);
    const ms = answer && patienceFor(event);
    return answer && ms ? within(ms, answer, () => redirect(event, answer)) : answer;
  };
}
