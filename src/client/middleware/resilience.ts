import {
  type BreakerOptions,
  checkBreaker,
  checkRetry,
  type RetryOptions,
} from '../../core/config/limit-options.js';
import { isRead, type Stage } from '../../core/stage.js';
import { createBreakers } from '../../stages/breaker.js';
import { createLedger } from '../../stages/ledger.js';
import { createMerger } from '../../stages/merge.js';
import { retryStage } from '../../stages/retry.js';
import { isOffline } from '../../stages/surroundings.js';
import { standingAside } from './standing-aside.js';

/**
 * Lets identical reads in flight share one request.
 *
 * @example
 * createClient({ baseUrl, use: [merge()] });
 */
export function merge(): Stage {
  const { stage, forget } = createMerger();
  // Merging twice does no harm, so this need not ask the worker.
  return (context, next) => (isRead(context) ? stage(context, next) : next().finally(forget));
}

/**
 * Tries idempotent requests again, as a route's `retry` does. It stands aside where the worker retries or queues.
 *
 * @example
 * createClient({ baseUrl, use: [retry({ attempts: 4 })] });
 */
export function retry(options: RetryOptions = {}): Stage {
  return standingAside(
    (route, context) => route.retry || (route.outbox && !isRead(context)),
    retryStage(checkRetry(options, 'retry'), { random: Math.random, offline: isOffline }),
  );
}

/**
 * Stops calling an origin that keeps failing, as a route's `breaker` does. It stands aside where the route has one.
 *
 * @example
 * createClient({ baseUrl, use: [retry(), breaker({ failures: 3 })] });
 */
export function breaker(options: BreakerOptions = {}): Stage {
  const breakers = createBreakers({ ledger: createLedger(), random: Math.random, offline: isOffline });
  return standingAside((route) => route.breaker, breakers.stage(checkBreaker(options, 'breaker')));
}
