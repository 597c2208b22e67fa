import type { Coverage, Target } from './coverage.js';

/** A request that was sent and is not answered yet. */
export interface Flight extends Target {
  /** Starts with the name of the line that sent it. */
  id: string;
  at: number;
  /** How many answers the budget had seen when it left. */
  after: number;
  /** It was sent in spite of a guessed limit, to test that guess. */
  probe: boolean;
}

/**
 * One reason not to send yet.
 * - `limit`: a configured or stated limit has no room before `until`.
 * - `busy`: such a limit has no room until an answer comes; `until` is when to look again.
 * - `guess`: a limit that we inferred has no room. It delays, and never refuses.
 * - `reserve`: what is left is kept for another device. It delays only a request that can wait it out.
 * - `caution`: we would rather hear an answer first. It delays, and never refuses.
 */
export interface Obstacle {
  kind: 'limit' | 'busy' | 'guess' | 'reserve' | 'caution';
  until: number;
  /** The learnt limit behind it, which may turn out not to cover the request's path. */
  source?: Coverage & { refused: boolean };
}

/** A request with no answer for this long is taken to have reached the server, like a long poll. */
export const ARRIVAL_MS = 10_000;

/** A worker is not told when a page gives up, so a request that hangs must not hold its place for ever. */
export const HUNG_MS = 60_000;

/** No stated wait is believed beyond this. One request then finds out whether it still holds. */
export const MAX_PAUSE_MS = 3_600_000;

const DOUBLING_MS = 250;

/** Allows `allowance` requests in flight, and twice as many for each 250 ms that the oldest has taken. */
export function capInFlight(flights: Flight[], allowance: number): Obstacle {
  const doublings = Math.ceil(Math.log2((flights.length + 1) / Math.floor(allowance)));
  return {
    kind: 'caution',
    until: flights[0] && doublings > 0 ? flights[0].at + doublings * DOUBLING_MS : 0,
  };
}

/** The shortest of the window lengths that servers commonly use which is longer than `elapsedMs`. */
export function nextCommonWindowMs(elapsedMs: number): number {
  const seconds = [1, 2, 3, 5, 10, 20, 30, 60, 120].find((length) => length * 1e3 > elapsedMs);
  return seconds ? seconds * 1e3 : elapsedMs + Math.min(elapsedMs, 300_000);
}
