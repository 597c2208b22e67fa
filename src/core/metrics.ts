const COUNTERS = [
  'requests',
  'hits',
  'misses',
  'merged',
  'retries',
  'queued',
  'refused',
  'errors',
  'waitedMs',
] as const;

export type Counter = (typeof COUNTERS)[number];

/** Counters by name, and latencies by bucket number. Two tallies add up key by key. */
export type Tally = Partial<Record<Counter | number, number>>;

export interface Summary extends Record<Counter, number> {
  /** Of the requests that a cache could have answered; 0 if there were none. */
  hitRatio: number;
  p50Ms: number;
  p95Ms: number;
  p99Ms: number;
}

/** Each bucket is 4% wider than the last, so a percentile is off by at most 2%, in at most 400 buckets. */
const GROWTH = 1.04;

export function latencyBucket(ms: number): number {
  return Math.min(399, Math.round(Math.log1p(Math.max(0, ms)) / Math.log(GROWTH)));
}

export function addTally(total: Tally, part: Tally): Tally {
  for (const key of Object.keys(part) as Counter[]) total[key] = (total[key] ?? 0) + (part[key] ?? 0);
  return total;
}

export function summarize(tally: Tally): Summary {
  const counts = Object.fromEntries(COUNTERS.map((name) => [name, Math.round(tally[name] ?? 0)])) as Record<
    Counter,
    number
  >;
  const percentile = (share: number): number => {
    let bucket = 0;
    for (let seen = tally[0] ?? 0; seen < share * counts.requests && bucket < 399; )
      seen += tally[++bucket] ?? 0;
    return Math.round((GROWTH ** bucket - 1) * 10) / 10;
  };
  return {
    ...counts,
    hitRatio: counts.hits / (counts.hits + counts.misses || 1),
    p50Ms: percentile(0.5),
    p95Ms: percentile(0.95),
    p99Ms: percentile(0.99),
  };
}
