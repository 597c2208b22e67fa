import { type BudgetRules, type BudgetState, FULL_TRUST, MAX_FAMILIES } from './budget-state.js';
import { type Coverage, covers, familyOf, isUnproven } from './coverage.js';
import { holdObstacles } from './hold.js';
import { ARRIVAL_MS, caution, type Flight, HUNG_MS, type Obstacle } from './obstacle.js';
import { quotaObstacles } from './quota-obstacles.js';
import { slotAt } from './spend-log.js';

export interface Candidate {
  /** As `pathOf` gives it; empty for work that is no request of ours and brings no answer. */
  path: string;
  /** When its longest wait is over. */
  deadline: number;
}

export type Verdict =
  | { action: 'send'; probe: boolean }
  | { action: 'wait'; until: number }
  | { action: 'refuse'; reason: 'budget' | 'line-full'; retryAfterMs: number };

/** Decides about one request that has `ahead` others waiting before it. */
export function verdict(
  state: BudgetState,
  rules: BudgetRules,
  candidate: Candidate,
  ahead: number,
  now: number,
): Verdict {
  const found = obstacles(state, rules, candidate.path, ahead, now)
    .map((obstacle) => (mayProbe(obstacle, rules, candidate) ? probeElsewhere(state, obstacle) : obstacle))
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
  const { until } = caution(
    state.flights.filter((flight) => flight.probe),
    1,
  );
  return probe && until > now && !isFull ? { action: 'wait', until } : { action: 'send', probe };
}

/** A limit seen elsewhere only is tested on this path, if the server refused or if we would have to. */
function mayProbe(
  { source, kind, until }: Obstacle,
  { named }: BudgetRules,
  { path, deadline }: Candidate,
): boolean {
  if (!source || !path || !until || (named && source.refused)) return false;
  return (source.refused || (kind !== 'busy' && until > deadline)) && isUnproven(source, path);
}

function probeElsewhere({ flights }: BudgetState, { source }: Obstacle): Obstacle {
  return caution(
    flights.filter(({ path }) => !source?.on.includes(path)),
    1,
  );
}

export function obstacles(
  state: BudgetState,
  rules: BudgetRules,
  path: string,
  ahead: number,
  now: number,
): Obstacle[] {
  const { flights, jitter, families, trust } = state;
  const under = (limit: Coverage): Flight[] => flights.filter((flight) => covers(limit, flight.path));
  const quotas = state.quotas.filter((quota) => covers(quota, path));
  // A rate that was guessed from one path's refusals, as a login's, says nothing of the others.
  const holds = state.holds.filter(
    (hold) => covers(hold, path) && (hold.refused || rules.named || !isUnproven(hold, path)),
  );
  const found: Obstacle[] = [
    ...quotas.flatMap((quota) => quotaObstacles(quota, under(quota), ahead, jitter, now)),
    ...holds.flatMap((hold) => holdObstacles(hold, under(hold), jitter, now)),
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
  // Limits differ by path, so each family of paths answers once before it is sent a crowd.
  const family = familyOf(path);
  if (!isConfigured && !families.includes(family) && families.length < MAX_FAMILIES) {
    found.push(
      caution(
        flights.filter((flight) => !families.length || familyOf(flight.path) === family),
        1,
      ),
    );
  }
  // A silent limit shows only in refusals, and earns as many as there are requests in flight.
  if (trust < FULL_TRUST && (holds.length || !quotas.length))
    found.push(caution(flights, (holds.length ? 2 : 6) + trust / 4));
  return found;
}
