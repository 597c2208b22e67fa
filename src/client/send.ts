import { withHeaders } from '../stages/rewrite.js';
import { chain, type Handler } from '../stages/stage.js';
import type { AnyOptions, ClientOptions } from './options.js';
import { routeOf } from './worker-link.js';

/** Takes a request through the middleware to the network. */
export function send(
  request: Request,
  {
    use = [],
    priority: given,
    fetch = globalThis.fetch,
  }: Pick<AnyOptions & ClientOptions, 'use' | 'priority' | 'fetch'>,
): Promise<Response> {
  const network: Handler = async ({ request, priority }) => {
    if (!given && priority === 'normal') return fetch(request);
    // A worker cannot see the hint. Its route takes the header off; with no route, the server would get it.
    const marked = (await routeOf(request))
      ? withHeaders(request, { 'holdfast-priority': priority })
      : request;
    const { referrer, referrerPolicy } = marked;
    return fetch(marked, { priority: priority === 'normal' ? 'auto' : priority, referrer, referrerPolicy });
  };
  return chain(
    use,
    network,
  )({
    request,
    route: 'client',
    clientId: '',
    user: undefined,
    priority: given ?? 'normal',
    waitUntil: (work) => void work.catch(() => {}),
    trace() {},
  });
}
