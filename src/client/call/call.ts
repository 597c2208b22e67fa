import { HoldfastError } from '../../core/errors.js';
import { chain } from '../../core/stage.js';
import { toAnswer } from '../answer/answer.js';
import { bodyOf, headersOf } from '../request/headers-and-body.js';
import { buildUrl } from '../request/url.js';
import { awaitDelivery } from '../worker/delivery.js';
import { routeOf } from '../worker/worker-link.js';
import type { Answer, Queued } from './call-types.js';
import type { SentRequest } from './client-error.js';
import { interruptible, rethrowAsNetworkError } from './interrupt.js';
import { keepRequestAlive } from './keep-request-alive.js';
import { type AnyOptions, type ClientOptions, overlay } from './options.js';
import { validate } from './validate.js';

type Options = AnyOptions & Pick<ClientOptions, 'baseUrl' | 'fetch'>;

/** Runs `make`, and reports its failure as a wrong argument rather than as a network error. */
function sendable<T>(make: () => T): T {
  try {
    return make();
  } catch (cause) {
    throw new HoldfastError('config', 'The request cannot be sent.', 'See error.cause.', cause);
  }
}

/** Sends a request through the middleware, if there is any. */
async function exchange(
  options: Options,
  headers: Record<string, string>,
  sent: SentRequest,
  signal?: AbortSignal,
): Promise<Response> {
  const { method, url } = sent;
  const { use, priority, bodySchema, fetch = globalThis.fetch } = options;
  const body = bodySchema ? await validate(bodySchema, options.body, 'has a body', sent) : options.body;
  // A worker cannot see the browser's priority hint, so it goes in a header that the route removes. Without a
  // route the header is left out, because it would reach the server.
  if (priority && typeof (await routeOf(url, { method, headers })) === 'object')
    headers['holdfast-priority'] = priority;

  // `fetch` picks out the options that are its own. In Node 20, adding to a spread costs a tenth of a whole call.
  const init = Object.assign({}, options, {
    method,
    body: body === undefined ? body : sendable(() => bodyOf(body, headers)),
    headers,
    signal,
    priority: priority === 'normal' ? 'auto' : priority,
    duplex: 'half',
  }) as RequestInit;
  // Building a Request is slow in Node. Without middleware, one is built only after a failure, to tell a wrong
  // argument from a network error.
  if (!use) {
    try {
      return await fetch(url, init);
    } catch (error) {
      sendable(() => new Request(url, { ...init, body: init.body && '' }));
      throw error;
    }
  }
  return chain([keepRequestAlive, ...use.flatMap((stage) => [stage, keepRequestAlive])], ({ request }) =>
    fetch(request),
  )({
    request: sendable(() => new Request(url, init)),
    route: 'client',
    clientId: '',
    user: undefined,
    priority: priority ?? 'normal',
    waitUntil: (work) => work.catch(() => {}),
    trace() {},
  });
}

/** One call, from its options to its result. */
export async function call(
  client: ClientOptions,
  method: string,
  path: string,
  given: AnyOptions = {},
): Promise<Answer | Queued<Answer>> {
  const options = overlay<Options>(client, given, 'call');
  const url = buildUrl(path, options, given.query);
  const headers = headersOf(method, url, options);
  const sent: SentRequest = { method, url: url.href, idempotencyKey: headers['idempotency-key'] };

  return interruptible(options, sent, async (signal) => {
    const response = await exchange(options, headers, sent, signal).catch(rethrowAsNetworkError(sent));
    const receipt = response.status === 202 && response.headers.get('holdfast-queued');
    if (!receipt) return toAnswer(response, options, sent);
    return {
      queued: true,
      data: undefined,
      response,
      status: 202,
      receipt,
      answer: (limits = {}) =>
        // The write is safe in the outbox, so a caller who stops waiting must not be told to repeat it.
        interruptible(limits, { method, url: sent.url }, async (waiting) =>
          toAnswer(await awaitDelivery(receipt, sent, waiting), options, sent),
        ),
    };
  });
}
