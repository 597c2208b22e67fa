import { type BudgetRules, type BudgetState, FULL_TRUST, MAX_FAMILIES } from './budget-state.js';
import { covers, familyOf, isUnproven, markPath } from './coverage.js';
import { extendHold, newHold, releaseHold } from './hold.js';
import { isAnotherCount, type KnownQuota, newQuota, updateQuota } from './known-quota.js';
import { addSuspect, noteLoneRefusal, noteResourcePassed } from './lone-refusals.js';
import type { Flight } from './obstacle.js';
import type { RateLimitInput } from './parse-rate-limit.js';
import { type LimitSignals, readAnswer } from './read-answer.js';
import { logSpend } from './spend-log.js';

/** How a flight ended: with an answer, `lost` though the server may have counted it, or surely `unsent`. */
export type FlightOutcome = RateLimitInput | 'lost' | 'unsent';

/** Enough history to infer a rate from, should a refusal come. */
const HISTORY_MS = 120_000;

/** Takes a flight off the budget, and learns from its answer. `jitter` is a fresh draw from [0, 1). */
export function settle(
  state: BudgetState,
  rules: BudgetRules,
  flight: Flight,
  outcome: FlightOutcome,
  now: number,
  jitter: number,
): void {
  state.flights = state.flights.filter(({ id }) => id !== flight.id);
  if (outcome === 'unsent') return;
  const signals = outcome === 'lost' ? undefined : readAnswer(state, flight, outcome, now);
  if (signals === 'unsent') return;
  state.jitter = jitter;
  state.answers++;
  const isLone = signals?.refused && noteLoneRefusal(state, flight, now + (signals.waitMs ?? 0));
  if (isLone) Object.assign(signals, { refused: false, waitMs: undefined });
  const refused = signals?.refused;
  // An error page may come from a proxy that knows nothing of the limits behind it.
  const accepted = !!signals && /^[23]/.test(String((outcome as RateLimitInput).status));

  const stated = signals ? learnQuotas(state, rules, flight, signals, now) : [];
  for (const quota of state.quotas) {
    if (!covers(quota, flight.path)) continue;
    if (!stated.includes(quota)) noteUnstatedQuota(quota, flight.path, accepted, stated.length > 0, now);
    if (quota.remaining === undefined) logSpend(quota.log, now, quota.windowMs ?? 0);
  }
  state.quotas = state.quotas.filter(({ on }) => on.length).slice(-16);

  if (refused) {
    state.trust = 0;
    const explained = stated.some(
      ({ remaining, guessed, resetAt }) => remaining === 0 && !guessed && resetAt > now,
    );
    if (!explained) holdAfterRefusal(state, rules, flight, signals.waitMs, now);
  } else if (outcome !== 'lost') {
    state.trust = Math.min(state.trust + 1, FULL_TRUST);
    if (outcome.status < 500 && !isLone) noteRequestPassed(state, rules, flight, now);
  }
  const family = familyOf(flight.path);
  if (signals && !state.families.includes(family) && state.families.length < MAX_FAMILIES)
    state.families.push(family);
  if (!refused || rules.windows.length) {
    logSpend(state.log, now, Math.max(HISTORY_MS, ...rules.windows.map(({ windowMs }) => 2 * windowMs)));
  }
}

function learnQuotas(
  state: BudgetState,
  { windows }: BudgetRules,
  flight: Flight,
  signals: LimitSignals,
  now: number,
): KnownQuota[] {
  const seen: KnownQuota[] = [];
  for (const stated of signals.quotas) {
    const { name, limit, unit } = stated;
    const alike = state.quotas.filter(
      (known) => known.name === name && known.limit === limit && known.unit === unit && !seen.includes(known),
    );
    // Several that look alike mean that the server counts each path by itself.
    let quota = alike.length > 1 ? alike.find((known) => covers(known, flight.path)) : alike[0];
    if (!quota || isAnotherCount(quota, stated, flight, now)) {
      quota = newQuota(now);
      // The families that answered earlier did so without it. Some servers state a quota on refusals only.
      if (!signals.refused) quota.off = state.families.filter((family) => family !== familyOf(flight.path));
      state.quotas.push(quota);
    }
    const known = quota;
    const windowMs = stated.windowMs ?? windows.find((window) => window.limit === limit)?.windowMs;
    const others = state.flights.filter(({ path }) => covers(known, path)).length;
    updateQuota(
      known,
      { ...stated, ...(windowMs && { windowMs }) },
      { ...signals, flight, others, answers: state.answers, now },
    );
    seen.push(known);
  }
  return seen;
}

/** An answer lacks a quota that was taken to cover it. Either it does not, or the server just did not say. */
function noteUnstatedQuota(
  quota: KnownQuota,
  path: string,
  accepted: boolean,
  statesOthers: boolean,
  now: number,
): void {
  if (accepted && (statesOthers || !quota.on.includes(path) || now > quota.resetAt))
    markPath(quota, 'off', path);
  else if (!path && quota.limit && now > quota.resetAt) {
    // `acquire` has no path and gets no answer that could confirm a reset, so assume that it came as stated.
    Object.assign(quota, { remaining: quota.limit - 1, resetAt: now + (quota.windowMs ?? 60_000) });
  } else if (quota.remaining) quota.remaining--;
}

function holdAfterRefusal(
  state: BudgetState,
  { named }: BudgetRules,
  flight: Flight,
  waitMs: number | undefined,
  now: number,
): void {
  const { path } = flight;
  let hold = state.holds.find((known) => covers(known, path));
  // A probe of another path that is told a different wait has met a different limit, which gets its own hold.
  if (
    hold?.refused &&
    !named &&
    isUnproven(hold, path) &&
    Math.abs(now + (waitMs ?? 0) - hold.until) > 2000
  ) {
    markPath(hold, 'off', path);
    hold = undefined;
  }
  if (!hold) {
    hold = newHold(state.log);
    state.holds = [...state.holds.slice(-7), hold];
  }
  hold.answers = state.answers;
  addSuspect(hold, flight);
  extendHold(hold, path, waitMs, state.jitter, now);
}

function noteRequestPassed(state: BudgetState, rules: BudgetRules, flight: Flight, now: number): void {
  const { path, after, at } = flight;
  noteResourcePassed(state, rules, flight, now);
  for (const hold of state.holds.filter((known) => covers(known, path))) {
    // A request that left before the refusal came proves nothing about the time after it.
    if (hold.refused && after >= hold.answers) {
      if (!rules.named && at < hold.until && isUnproven(hold, path)) markPath(hold, 'off', path);
      else releaseHold(hold, at, now);
    }
    if (covers(hold, path)) logSpend(hold.log, now, Math.max(HISTORY_MS, 2 * (hold.rate?.windowMs ?? 0)));
  }
}
