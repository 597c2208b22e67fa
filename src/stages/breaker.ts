import { type Breaker, type BreakerOutcome, closedBreaker, recordOutcome, tryPass } from '../core/breaker.js';
import type { BreakerOptions } from '../core/config/limit-options.js';
import type { Stage } from '../core/stage.js';
import type { BreakerStatus, BreakersApi } from '../link/api/limits.js';
import type { Ledger } from './ledger.js';
import { isRefusal, refusal } from './refusal.js';
import type { Surroundings } from './surroundings.js';

export interface BreakersOptions extends Surroundings {
  ledger: Ledger;
  publish?(status: BreakerStatus): void;
}

export interface Breakers extends BreakersApi {
  stage(options: Required<BreakerOptions>): Stage;
  /** This URL has answered, so its origin's breaker closes if it opened for want of a connection. */
  reached(url: string): void;
}

const PREFIX = 'breaker ';

/** Circuit breakers. One that is not closed is kept in the ledger, so it outlives the worker. */
export function createBreakers({ ledger, publish, random, offline }: BreakersOptions): Breakers {
  /** The keys of the breakers that have met a network error. */
  const unreachableKeys = new Set<string>();

  async function change(
    key: string,
    action?: (breaker: Breaker, now: number) => unknown,
  ): Promise<BreakerStatus> {
    let status!: BreakerStatus;
    await ledger.update(PREFIX + key, closedBreaker, (breaker, now) => {
      const before = breaker.state;
      action?.(breaker, now);
      const { state, failures, until } = breaker;
      status = { key, state, failures, waitMs: state === 'open' ? Math.max(0, Math.ceil(until - now)) : 0 };
      if (state !== before) publish?.(status);
      return state === 'closed' ? 'memory' : 'shared';
    });
    return status;
  }

  const close = (breaker: Breaker): Breaker => Object.assign(breaker, closedBreaker());

  return {
    stage: (rules) => async (context, next) => {
      const key = rules.per === 'route' ? context.route : new URL(context.request.url).origin;
      let passes = context.probe || offline();
      const { state, waitMs } = await change(key, (breaker, now) => {
        // The device is offline, so the network errors that opened the breaker were not the server's fault.
        if (offline() && breaker.outages) close(breaker);
        passes ||= tryPass(breaker, rules, now);
      });
      if (!passes) {
        context.trace('breaker', `refused: ${key} is ${state}`);
        return refusal('circuit-open', key, waitMs);
      }

      let outcome: BreakerOutcome = 'unknown';
      try {
        const response = await next();
        if (!isRefusal(response)) outcome = response.status < 500 ? 'success' : 'failure';
        return response;
      } catch (error) {
        if (error instanceof TypeError && !offline()) outcome = 'unreachable';
        // A timeout counts against the server. Any other abort is the caller's choice, and does not.
        else if ((error as Error | undefined)?.name === 'TimeoutError') outcome = 'failure';
        throw error;
      } finally {
        if (outcome === 'unreachable') unreachableKeys.add(key);
        context.waitUntil(
          change(key, (breaker, now) =>
            recordOutcome(breaker, rules, outcome, state !== 'closed', now, random),
          ),
        );
      }
    },
    reached(url) {
      const origin = unreachableKeys.size ? new URL(url).origin : '';
      if (unreachableKeys.delete(origin)) change(origin, (breaker) => breaker.outages && close(breaker));
    },
    list: async () => Promise.all((await ledger.keys(PREFIX)).map((key) => change(key))),
    async reset(only) {
      const keys = (await ledger.keys(PREFIX)).filter((key) => key === (only ?? key));
      await Promise.all(keys.map((key) => change(key, close)));
    },
  };
}
