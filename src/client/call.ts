import { argument } from '../core/config/check.js';
import { HoldfastError } from '../core/errors.js';
import { toAnswer } from './answer.js';
import type { Answer, Queued } from './call-types.js';
import type { Sent } from './client-error.js';
import { awaitDelivery } from './delivery.js';
import { interruptible, unreachable } from './interrupt.js';
import { type AnyOptions, type ClientOptions, checkCallOptions, overlay } from './options.js';
import { bodyOf, headersOf } from './prepare.js';
import { send } from './send.js';
import { buildUrl } from './url.js';

type Options = AnyOptions & Pick<ClientOptions, 'baseUrl' | 'fetch'>;

/** One call, from its options to its result. */
export async function call(
  client: ClientOptions,
  method: string,
  path: string,
  given?: AnyOptions,
): Promise<Answer | Queued<Answer>> {
  const [options, url] = argument(
    () => {
      if (given) checkCallOptions(given);
      const merged = overlay<Options>({ ...client, query: undefined }, given ?? {});
      return [merged, buildUrl(path, merged, client.query)] as const;
    },
    given,
    '',
  );
  const headers = headersOf(method, url, options);
  const sent: Sent = { method, url: url.href, idempotencyKey: headers['idempotency-key'] };

  async function exchange(signal?: AbortSignal): Promise<Response> {
    // `fetch` picks out the options that are its own.
    const init = { ...options, method, headers, signal, priority: undefined } as RequestInit;
    // Building a Request is the dearest step, and the plainest calls can leave it to `fetch`.
    if (!given?.bodySchema && given?.body === undefined && !options.use && !options.priority)
      return (options.fetch ?? fetch)(sent.url, init).catch((error) => {
        // This tells a wrong argument from a network error.
        build(init);
        throw error;
      });
    const body = await bodyOf(options, headers, sent).catch(unsendable);
    return send(build({ ...init, body, duplex: 'half' } as RequestInit), options);
  }

  function unsendable(cause: unknown): never {
    if (!(cause instanceof TypeError)) throw cause;
    throw new HoldfastError(
      'argument',
      `${method} ${url.pathname} cannot be sent.`,
      'See error.cause.',
      cause,
    );
  }

  function build(init: RequestInit): Request {
    try {
      return new Request(url, init);
    } catch (error) {
      return unsendable(error);
    }
  }

  return interruptible(options, sent, async (signal) => {
    const response = await exchange(signal).catch(unreachable(sent));
    const id = response.status === 202 && response.headers.get('holdfast-queued');
    if (!id) return toAnswer(response, options, sent);
    return {
      queued: true,
      data: undefined,
      response,
      status: 202,
      receipt: id,
      answer: (limits = {}) =>
        // The write is safe in the outbox, so a caller who stops waiting must not be told to repeat it.
        interruptible(limits, { method, url: sent.url }, async (waiting) =>
          toAnswer(await awaitDelivery(id, sent, waiting), options, sent),
        ),
    };
  });
}
