import type { Context } from '../../../../src/core/stage.js';
import type { AdaptedContext } from '../../../kernel/adapted-reads.js';
import { plainRead } from '../../prefetch.js';
import { NotSaved } from './failure.js';
import type { Fetched, Fetching, Run, SavingContext, Wanted } from './fetching.js';
import { takeCopy } from './take-copy.js';
import { targetOf } from './target.js';

/** A budget that would hold a request for longer refuses it, and says when to come back. */
const BUDGET_WAIT_MS = 20_000;

/** A batch passes the cache once as a whole and once for each of its reads. Only one of the two can be stored. */
async function ofBatch(whole: Promise<Fetched>, reads: Promise<Fetched>[]): Promise<Fetched> {
  const [asWhole] = await Promise.allSettled([whole, ...reads]);
  if (asWhole.status === 'fulfilled' || !reads.length) return whole;
  const parts = await Promise.all(reads);
  return {
    items: parts.flatMap(({ items }) => items),
    pieces: parts.flatMap(({ pieces }) => pieces),
    files: [],
  };
}

/** Runs the request through its route as a page's would, so that its user, its key and its budget are the same. */
async function throughCache(
  given: Omit<Fetching, 'context' | 'send'>,
  request: Request,
  changes: Partial<Context>,
): Promise<Fetched> {
  let whole: Promise<Fetched> | undefined;
  const reads: Promise<Fetched>[] = [];
  const saving: SavingContext['saving'] = async (context: AdaptedContext, next) => {
    const taking = takeCopy({ ...given, context, send: (outgoing) => next({ request: outgoing }) });
    if (context.adapted?.batch) reads.push(taking);
    else whole = taking;
    await taking.catch(() => {});
    // The stages in front may change an answer, or put another in its place, so they are shown none.
    return new Response(null, { status: 204 });
  };
  const response = await given.run.sets.runtime.dispatch(request, { ...changes, saving } as SavingContext);
  try {
    if (whole) return await ofBatch(whole, reads);
    await Promise.all(reads);
    throw new NotSaved('not-storable', 'Its route answered without asking the cache.');
  } finally {
    response?.body?.cancel().catch(() => {});
  }
}

/** Makes one attempt at a URL. */
export async function fetchThroughRoute(run: Run, wanted: Wanted): Promise<Fetched> {
  const { runtime } = run.sets;
  const { headers, credentials } = wanted.kind === 'listed' ? run.job.options : ({} as RequestInit);
  const ending = new AbortController();
  const end = (): void => ending.abort();
  const init = { credentials, signal: ending.signal };
  const byScript = plainRead(wanted.url, { ...init, headers });
  const target = targetOf(byScript, runtime);
  // A navigation or an element carries none of the app's headers, and would not find a copy that is filed under them.
  const request = target.by === 'route' ? byScript : plainRead(wanted.url, init);
  const given = { ...wanted, run, target, hooks: target.route?.use.map(({ cache }) => cache) ?? [] };
  const changes = { priority: 'low' as const, maxWaitMs: BUDGET_WAIT_MS, clientId: run.clientId };

  run.signal.throwIfAborted();
  run.signal.addEventListener('abort', end);
  try {
    if (target.by === 'route' && target.route) {
      // The set's own token may have expired, and one of a user who has gone would bring that user back.
      const current = await runtime.tokens.withLatest(request, target.route);
      if (!current) throw new NotSaved('login', 'Another user has signed in.');
      return await throughCache(given, current, changes);
    }
    const user = await runtime.user();
    const context = { ...changes, request, user, route: '', waitUntil: runtime.waitUntil, trace() {} };
    return await takeCopy({
      ...given,
      context,
      send: (outgoing) => runtime.send(outgoing, { ...changes, user }),
    });
  } catch (error) {
    // An answer that is not read to its end would hold on to its connection.
    end();
    throw error;
  } finally {
    run.signal.removeEventListener('abort', end);
  }
}
