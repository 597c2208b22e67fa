export interface BackoffInput {
  /** How many attempts have failed so far, from 1. */
  attempt: number;
  baseMs: number;
  maxMs: number;
  random: () => number;
}

/**
 * The wait before the next attempt: between half and all of a ceiling that doubles up to `maxMs`.
 * The random half spreads clients that failed together; the fixed half rules out a hot loop.
 */
export function backoffMs({ attempt, baseMs, maxMs, random }: BackoffInput): number {
  // Bounded, because 0 × Infinity is NaN.
  const doublings = Math.min(attempt - 1, 60);
  return Math.round((Math.min(maxMs, baseMs * 2 ** doublings) * (1 + random())) / 2);
}
