import { type BudgetRules, type BudgetState, FULL_TRUST, MAX_FAMILIES } from './budget-state.js';
import { type Coverage, covers, familyOf, isUnproven } from './coverage.js';
import { holdObstacles } from './hold.js';
import { ARRIVAL_MS, capInFlight, type Flight, HUNG_MS, type Obstacle } from './obstacle.js';
import { quotaObstacles } from './quota-obstacles.js';
import { slotAt } from './spend-log.js';

export interface Candidate {
  /** As `pathOf` gives it; empty for work that is no request of ours and brings no answer. */
  path: string;
  /** When its longest wait is over. */
  deadline: number;
}

export type BudgetVerdict =
  | { action: 'send'; probe: boolean }
  | { action: 'wait'; until: number }
  | { action: 'refuse'; reason: 'budget' | 'line-full'; retryAfterMs: number };

/** Decides about one request that has `ahead` others waiting before it. */
export function judgeRequest(
  state: BudgetState,
  rules: BudgetRules,
  candidate: Candidate,
  ahead: number,
  now: number,
): BudgetVerdict {
  const found = findObstacles(state, rules, candidate.path, ahead, now)
    .map((obstacle) => (mayProbe(obstacle, rules, candidate) ? oneProbeAtATime(state, obstacle) : obstacle))
    .filter(({ kind, until }) => until > now && !(kind === 'reserve' && until > candidate.deadline));
  const latest = (kind?: Obstacle['kind']): number =>
    Math.max(0, ...found.map((obstacle) => (obstacle.kind === (kind ?? obstacle.kind) ? obstacle.until : 0)));
  if (!found.length) return { action: 'send', probe: false };

  const isFull = ahead >= rules.maxWaiting;
  const limitAt = latest('limit');
  if (limitAt <= candidate.deadline && now < candidate.deadline && !isFull) {
    return { action: 'wait', until: Math.min(latest(), candidate.deadline) };
  }
  if (limitAt || latest('busy')) {
    return {
      action: 'refuse',
      reason: isFull ? 'line-full' : 'budget',
      retryAfterMs: limitAt ? limitAt - now : 1000,
    };
  }
  const probe = latest('guess') > 0;
  const { until } = capInFlight(
    state.flights.filter((flight) => flight.probe),
    1,
  );
  return probe && until > now && !isFull ? { action: 'wait', until } : { action: 'send', probe };
}

/**
 * Whether to test a limit that was seen on other paths only by sending this request. That is done if the server has
 * refused under that limit, or if obeying it would make us refuse the request ourselves.
 */
function mayProbe(
  { source, kind, until }: Obstacle,
  { named }: BudgetRules,
  { path, deadline }: Candidate,
): boolean {
  if (!source || !path || !until || (named && source.refused)) return false;
  return (source.refused || (kind !== 'busy' && until > deadline)) && isUnproven(source, path);
}

function oneProbeAtATime({ flights }: BudgetState, { source }: Obstacle): Obstacle {
  return capInFlight(
    flights.filter(({ path }) => !source?.on.includes(path)),
    1,
  );
}

/** Every reason not to send a request to `path` now. Some may already have passed. */
export function findObstacles(
  state: BudgetState,
  rules: BudgetRules,
  path: string,
  ahead: number,
  now: number,
): Obstacle[] {
  const { flights, jitter, families, trust } = state;
  const flightsUnder = (limit: Coverage): Flight[] => flights.filter((flight) => covers(limit, flight.path));
  const quotas = state.quotas.filter((quota) => covers(quota, path));
  // A rate that was guessed from one path's refusals, as a login's, says nothing of the others.
  const holds = state.holds.filter(
    (hold) => covers(hold, path) && (hold.refused || rules.named || !isUnproven(hold, path)),
  );
  const found: Obstacle[] = [
    ...quotas.flatMap((quota) => quotaObstacles(quota, flightsUnder(quota), ahead, jitter, now)),
    ...holds.flatMap((hold) => holdObstacles(hold, flightsUnder(hold), jitter, now)),
  ];

  for (const window of rules.windows) {
    const pending = flights.filter(({ at }) => now < at + ARRIVAL_MS + window.windowMs).length;
    const freeAt = slotAt(state.log, window, pending + ahead, now);
    // The margin covers a server whose windows run a little long.
    const marginMs = Math.min(window.windowMs, 50_000) * 0.015 * (1 + jitter);
    if (freeAt) found.push({ kind: 'limit', until: freeAt + marginMs });
  }
  const blocker = path && rules.concurrency && flights.at(-rules.concurrency);
  if (blocker) found.push({ kind: 'busy', until: blocker.at + HUNG_MS });

  const isConfigured = rules.windows.length > 0;
  if (!path || (isConfigured && !holds.length)) return found;
  // Limits differ by path, so a family of paths gets one request at first, and more once that is answered.
  const family = familyOf(path);
  if (!isConfigured && !families.includes(family) && families.length < MAX_FAMILIES) {
    found.push(
      capInFlight(
        flights.filter((flight) => !families.length || familyOf(flight.path) === family),
        1,
      ),
    );
  }
  // A limit that is not advertised shows only in refusals, and every request in flight then gets one. So few are
  // in flight at first, and more as answers come without a refusal.
  if (trust < FULL_TRUST && (holds.length || !quotas.length))
    found.push(capInFlight(flights, (holds.length ? 2 : 6) + trust / 4));
  return found;
}
