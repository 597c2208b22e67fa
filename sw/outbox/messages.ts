import type { AdapterAnswer, AdapterRequest } from '../../src/core/adapter.js';
import { readBody } from '../../src/core/bytes.js';
import { untilAborted } from '../../src/link/deadline.js';
import type { Draft } from './hooks.js';
import type { RouteOutbox } from './options.js';
import { type Answer, INIT_FIELDS, isNavigation, laneOf, pageOf, type Write } from './rules/write.js';
import { MAX_ANSWER_BYTES } from './storage/answers.js';

export const KEY_HEADER = 'idempotency-key';

/** For a changed request, as the server would answer the old key with the old answer. */
export function renewKey(headers: Headers): void {
  const quote = headers.get(KEY_HEADER)?.startsWith('"') ? '"' : '';
  if (headers.has(KEY_HEADER)) headers.set(KEY_HEADER, quote + crypto.randomUUID() + quote);
}

/** A request as a write that has not been stored yet, so it has no `seq`. */
export function toWrite(
  request: Request,
  known: Pick<Write, 'id' | 'user' | 'route' | 'bytes' | 'createdAt'>,
  options: RouteOutbox,
  scope: string,
): Write {
  const { method, url } = request;
  const sameOrigin = new URL(url).origin === new URL(scope).origin;
  const headers = new Headers(request.headers);
  const key = options.idempotencyKey === 'quoted' ? `"${known.id}"` : known.id;
  if ((options.idempotencyKey ?? sameOrigin) && !headers.has(KEY_HEADER)) headers.set(KEY_HEADER, key);
  const init = Object.fromEntries(INIT_FIELDS.map((field) => [field, request[field]]));
  // Script cannot make a navigation, and no-cors, which beacons use, would drop the key.
  if (sameOrigin && init.mode !== 'same-origin') init.mode = 'cors';
  const lane = laneOf(known.user, url, options.lane);
  return {
    ...known,
    method,
    url,
    lane,
    headers: [...headers],
    init,
    state: 'pending',
    attempts: 0,
    failures: 0,
  } as Write;
}

/** A replay follows redirects even if the page would have: where they end decides whether it was delivered. */
export function toRequest({ write, body }: Draft, replay?: boolean, signal?: AbortSignal): Request {
  const { url, method, headers, init } = write;
  const redirect = replay && init.redirect === 'manual' ? 'follow' : init.redirect;
  return new Request(url, { ...init, method, headers, body, redirect, signal });
}

export async function toAnswer(response: Response, signal?: AbortSignal): Promise<Answer> {
  const { status, statusText, headers } = response;
  const reading = readBody(response, MAX_ANSWER_BYTES);
  // The server has answered. Losing the body is no reason to send the write again.
  const body = await (signal ? untilAborted(signal, reading) : reading).catch(() => undefined);
  return { status, statusText, headers: [...headers], body };
}

/** Undefined for an opaque answer, which script cannot rebuild. */
export function toResponse(answer: Answer | undefined): Response | undefined {
  if (!answer?.status) return undefined;
  const response = new Response(answer.body?.byteLength ? answer.body : null, answer);
  if (!answer.body) response.headers.set('Holdfast-Body', 'missing');
  return response;
}

export function forAdapter({ write, body }: Draft): AdapterRequest {
  const { method, url, headers, user } = write;
  return {
    method,
    url,
    headers: new Headers(headers),
    body,
    user,
    navigation: isNavigation(write),
    page: pageOf(write),
  };
}

/** A response that a stage made up has no URL, so it is given the one that was asked for. */
export function answerForAdapter(response: Response, { body }: Answer, askedUrl: string): AdapterAnswer {
  const { status, headers, url, redirected } = response;
  let text: string | undefined;
  return {
    status,
    headers,
    redirected,
    url: url || askedUrl,
    get text() {
      text ??= body && new TextDecoder().decode(body);
      return text;
    },
  };
}
