import type { BudgetRules, BudgetState } from './budget-state.js';
import { cautions } from './caution.js';
import { type Coverage, covers, isUnproven, type Target } from './coverage.js';
import { holdObstacles, oneAfterRefusal } from './hold.js';
import { loneObstacles, testsSuspect } from './lone-refusals.js';
import { ARRIVAL_MS, capInFlight, type Flight, HUNG_MS, type Obstacle } from './obstacle.js';
import { quotaObstacles } from './quota-obstacles.js';
import { slotAt } from './spend-log.js';

export interface Candidate extends Target {
  joinedAt: number;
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
  const found = findObstacles(state, rules, candidate, ahead, now)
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

/** Every reason not to send a request now. Some may already have passed. */
export function findObstacles(
  state: BudgetState,
  rules: BudgetRules,
  candidate: Omit<Candidate, 'deadline'>,
  ahead: number,
  now: number,
): Obstacle[] {
  const { flights, jitter } = state;
  const { path } = candidate;
  const flightsUnder = (limit: Coverage): Flight[] => flights.filter((flight) => covers(limit, flight.path));
  const quotas = state.quotas.filter((quota) => covers(quota, path));
  // A rate that was guessed from one path's refusals, as a login's, says nothing of the others.
  const holds = state.holds.filter(
    (hold) => covers(hold, path) && (hold.refused || rules.named || !isUnproven(hold, path)),
  );
  const tested = holds.filter((hold) => testsSuspect(state, rules, hold, candidate));
  const obeyed = holds.filter((hold) => !tested.includes(hold));
  const found: Obstacle[] = [
    ...quotas.flatMap((quota) => quotaObstacles(quota, flightsUnder(quota), ahead, jitter, now)),
    ...obeyed.flatMap((hold) => holdObstacles(hold, flightsUnder(hold), jitter, now)),
    ...tested.map((hold) => oneAfterRefusal(hold, flightsUnder(hold))),
    ...loneObstacles(state, candidate),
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

  return path ? [...found, ...cautions(state, rules, candidate, obeyed.length > 0)] : found;
}
