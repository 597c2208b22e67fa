import { type Context, chain, type Handler, type Stage } from '../../src/core/stage.js';

/** Puts stages in front of a stand-in for the network, for tests that run with no worker. */
export function rig(
  stages: Stage[],
  network: (request: Request, index: number) => Response | Promise<Response>,
) {
  const sent: Request[] = [];
  const last: Handler = async ({ request }) => network(request, sent.push(request) - 1);
  const handle = chain(stages, last);
  return {
    sent,
    fetch: (path = '/a', init: RequestInit = {}, changes: Partial<Context> = {}): Promise<Response> =>
      handle({
        request: new Request(new URL(path, 'https://api.test'), init),
        route: 'route',
        clientId: '',
        user: undefined,
        priority: 'normal',
        waitUntil() {},
        trace() {},
        ...changes,
      }),
  };
}

export const online = { random: (): number => 0.5, offline: (): boolean => false };

export const reply = (status: number, headers: HeadersInit = {}): Response =>
  new Response(null, { status, headers });

export const networkError = (): Promise<never> => Promise.reject(new TypeError('Failed to fetch'));
