import { visibleCookies } from '../../kernel/cookies.js';
import { failureOf } from '../rules/reuse.js';
import { forward } from './forward.js';
import type { Read } from './read.js';
import { fallBack } from './serve.js';
import { storeResponse } from './store-response.js';

/** A read's request to the network. */
export interface Flight {
  read: Read;
  answer: Promise<Response>;
  abort(): void;
}

/** Asks the network. If the page has had a copy by the time it answers, the answer is only stored. */
export async function ask(read: Read, signal?: AbortSignal): Promise<Response> {
  const sentAt = read.store.runtime.now();
  const { sameOrigin, rules } = read;
  if (sameOrigin && !rules.shared && rules.strategy !== 'network-first') read.sentCookies = visibleCookies();
  let response: Response;
  try {
    response = await forward(read, signal);
  } catch (error) {
    const copy = error instanceof TypeError && !read.served && (await fallBack(read, 'offline'));
    if (copy) return copy;
    throw error;
  }
  const failure = failureOf(response);
  const copy = failure && !read.served && (await fallBack(read, failure));
  if (!copy) return storeResponse(read, response, sentAt);
  response.body?.cancel().catch(() => {});
  return copy;
}

/** Asks the network in a way that can be called off. */
export function startFlight(read: Read): Flight {
  const { signal } = read.context.request;
  const ending = new AbortController();
  const abort = (): void => ending.abort(signal.reason);
  if (signal.aborted) abort();
  signal.addEventListener('abort', abort);
  return { read, answer: ask(read, ending.signal), abort };
}
