import {
  type BudgetRules,
  type BudgetState,
  FULL_TRUST,
  hasLearntLimit,
  MAX_FAMILIES,
} from './budget-state.js';
import { covers, familyOf } from './coverage.js';
import { capInFlight, type Obstacle } from './obstacle.js';

/**
 * A server that has never answered gets one request, as its answer may advertise a limit. The others wait for that
 * request only: if it fails, they do not go on to fail one after another.
 */
function firstContact({ flights, trust }: BudgetState, joinedAt: number): Obstacle[] {
  return !trust && flights[0] && flights[0].at <= joinedAt ? [capInFlight(flights, 1)] : [];
}

/** Limits differ by path, so a family of paths gets one request at first, and more once that is answered. */
function newFamily({ flights, families }: BudgetState, path: string): Obstacle[] {
  const family = familyOf(path);
  if (families.includes(family) || families.length >= MAX_FAMILIES) return [];
  const alike = flights.filter((flight) => !families.length || familyOf(flight.path) === family);
  return [capInFlight(alike, 1)];
}

/**
 * A limit that is not advertised shows only in refusals, and every request in flight then gets one. So few are in
 * flight at first, and more as answers come without a refusal.
 */
function ramp({ flights, trust }: BudgetState, start: number): Obstacle[] {
  return trust < FULL_TRUST ? [capInFlight(flights, start + trust / 4)] : [];
}

/** The reasons to hear an answer before sending, where a limit may be unknown. `isHeld`: a refusal taught one for `path`. */
export function cautions(
  state: BudgetState,
  { windows, slowStart }: BudgetRules,
  { path, joinedAt }: { path: string; joinedAt: number },
  isHeld: boolean,
): Obstacle[] {
  const afterRefusal = isHeld ? ramp(state, 2) : [];
  if (windows.length) return afterRefusal;
  if (!slowStart && !hasLearntLimit(state)) return firstContact(state, joinedAt);
  const startsSlowly = slowStart && !state.quotas.some((quota) => covers(quota, path));
  return [...newFamily(state, path), ...afterRefusal, ...(startsSlowly ? ramp(state, 6) : [])];
}
