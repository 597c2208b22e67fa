import type { Context, Next, Stage } from '../core/stage.js';
import { rewrite } from './rewrite.js';
import { abortable, type Surroundings } from './surroundings.js';

export interface Merger {
  stage: Stage;
  /** Makes later reads start afresh. Call it when a write is answered: reads in flight may predate it. */
  forget(): void;
}

interface SharedRead {
  startedAt: number;
  /** Those who still wait for the answer. */
  callers: Set<(answer: Response | Promise<Response>) => void>;
  /** Those who have not aborted, whether they wait or are reading the body. */
  interested: number;
  controller: AbortController;
}

/** A worker is not told when a page gives up, so the page's second try must not join a read that hangs. */
const JOIN_WITHIN_MS = 5000;

function keyOf({ request, user, readKey, priority, route }: Context): string {
  const { method, url, mode, credentials, cache, redirect, integrity, headers } = request;
  return JSON.stringify([
    route,
    user,
    readKey,
    priority,
    method,
    url,
    mode,
    credentials,
    cache,
    redirect,
    integrity,
    ...headers,
  ]);
}

/** Lets identical reads that are in flight together share one request. */
export function createMerger({ count }: Pick<Surroundings, 'count'> = {}): Merger {
  const reads = new Map<string, SharedRead>();

  async function sendShared(key: string, read: SharedRead, { request }: Context, next: Next): Promise<void> {
    const answer = (async () => next({ request: rewrite(request, { signal: read.controller.signal }) }))();
    const response = await answer.catch(() => {});
    if (reads.get(key) === read) reads.delete(key);
    // The last caller gets the response itself, so a read that nobody joined costs no copy.
    let left = read.callers.size;
    for (const resolve of read.callers) resolve(response && --left ? response.clone() : answer);
  }

  const stage: Stage = async (context, next) => {
    const { mode, cache, signal } = context.request;
    // These cannot be rebuilt with another signal and stay the same request.
    if (mode === 'navigate' || mode === 'no-cors') return next();
    // These ask for an answer of their own, such as a one-time token.
    if (cache === 'no-store' || cache === 'reload') return next();
    signal.throwIfAborted();
    const key = keyOf(context);
    const startedAt = performance.now();
    const running = reads.get(key);
    const joins =
      running && !running.controller.signal.aborted && startedAt < running.startedAt + JOIN_WITHIN_MS;
    const read: SharedRead = joins
      ? running
      : { startedAt, callers: new Set(), interested: 0, controller: new AbortController() };
    read.interested++;
    signal.addEventListener('abort', () => --read.interested || read.controller.abort(signal.reason));
    if (joins) {
      context.trace('merge', 'joined an identical read');
      count?.(context.route, 'merged', 1);
    } else {
      reads.set(key, read);
      context.waitUntil(sendShared(key, read, context, next));
    }
    return abortable<Response>(signal, (resolve) => {
      read.callers.add(resolve);
      return () => read.callers.delete(resolve);
    });
  };

  return { stage, forget: () => reads.clear() };
}
