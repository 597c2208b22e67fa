import type { Stage } from '../../src/core/stage.js';
import type { EarlyRead } from '../../src/link/api/cache.js';
import { fromBrowserCache } from '../kernel/browser-cache.js';
import type { CacheRuntime } from './options.js';
import { plainRead, prefetch } from './prefetch.js';
import type { PrefetchContext } from './stages/read-stage.js';
import { routeCacheOf } from './targets.js';

/** An older answer was in the browser's cache before this visit, perhaps as another user's. */
const MAX_AGE_MS = 60_000;

interface EarlyContext extends PrefetchContext {
  /** What the server has already answered. */
  readonly earlyAnswer?: Response;
}

/** Lets the read stage take an early read's answer in place of the network's. */
export function withEarlyAnswers(read: Stage): Stage {
  return (context: EarlyContext, next) => {
    const { earlyAnswer, request } = context;
    if (!earlyAnswer) return read(context, next);
    // For a batch, the stage may ask for only some of its calls.
    return read(context, async (changes) =>
      (changes?.request ?? request).url === request.url ? earlyAnswer : next(changes),
    );
  };
}

/**
 * Stores the answer to a read that a page made before the worker had control. The browser's cache has it, unless it was
 * `no-store` or no GET at all, and then the server is not asked.
 */
export async function keepEarlyRead(
  runtime: CacheRuntime,
  clientId: string,
  { url, sent }: EarlyRead,
): Promise<void> {
  const request = plainRead(url, sent);
  const user = await runtime.user();
  const copies = routeCacheOf(url, runtime) && runtime.copies({ request, user });
  if (!copies || (await copies.find((filed) => filed === url)).length) return;

  const answer = await (sent ? fetch(request, { cache: 'force-cache' }) : fromBrowserCache(url));
  if (!answer?.ok) return;
  const isOld = runtime.now() - Date.parse(answer.headers.get('date') ?? '') > MAX_AGE_MS;
  // Where no user is named, only its token says whose a read is. If nobody saw the request, the server has to decide.
  const isTrusted = !isOld && (sent || user !== undefined);
  if (!isTrusted) answer.body?.cancel().catch(() => {});

  const context: Partial<EarlyContext> = { clientId, earlyAnswer: isTrusted ? answer : undefined };
  await prefetch(runtime, request, context);
}
