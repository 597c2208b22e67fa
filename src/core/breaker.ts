import { backoffMs } from './backoff.js';

export interface BreakerRules {
  failures: number;
  openMs: number;
  probes: number;
}

export interface Breaker {
  state: 'closed' | 'open' | 'half-open';
  /** Failures in a row. */
  failures: number;
  /** When an open breaker lets a probe through, or a half-open one gives up on those that it let through. */
  until: number;
  probes: number;
  /** How many times in a row it has opened because the server could not be reached. */
  outages: number;
}

/** A 5xx is a `failure`. A request that was aborted or never sent says nothing: it is `unknown`. */
export type BreakerOutcome = 'success' | 'failure' | 'unreachable' | 'unknown';

export function closedBreaker(): Breaker {
  return { state: 'closed', failures: 0, until: 0, probes: 0, outages: 0 };
}

/** Whether a request may pass. If it does and the breaker is not closed, it is a probe. */
export function tryPass(breaker: Breaker, { openMs, probes }: BreakerRules, now: number): boolean {
  if (breaker.state === 'closed') return true;
  if (now >= breaker.until) Object.assign(breaker, { state: 'half-open', probes: 0, until: now + openMs });
  if (breaker.state === 'open' || breaker.probes >= probes) return false;
  breaker.probes++;
  return true;
}

export function recordOutcome(
  breaker: Breaker,
  rules: BreakerRules,
  outcome: BreakerOutcome,
  isProbe: boolean,
  now: number,
  random: () => number,
): void {
  // Once the breaker has opened only probes count: any other request was sent before that.
  if (breaker.state !== 'closed' && !isProbe) return;
  if (outcome === 'success') Object.assign(breaker, closedBreaker());
  else if (outcome === 'unknown') breaker.probes = Math.max(0, breaker.probes - 1);
  else if (++breaker.failures >= rules.failures && breaker.state !== 'open') {
    const { openMs } = rules;
    breaker.state = 'open';
    breaker.outages = outcome === 'unreachable' ? breaker.outages + 1 : 0;
    // An unreachable server may be our own connection, which can be back at any moment.
    const waitMs = breaker.outages
      ? backoffMs({ attempt: breaker.outages, baseMs: openMs / 8, maxMs: openMs, random })
      : openMs * (1 + random() / 5);
    breaker.until = now + waitMs;
  }
}
