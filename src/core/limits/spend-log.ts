/** At most `limit` requests in any `windowMs`. */
export interface BudgetWindow {
  limit: number;
  windowMs: number;
}

/**
 * When requests were answered, oldest first. A server counts a request at some moment before its answer,
 * so a slot that frees one window after the answer is safe under fixed, aligned and sliding windows and
 * token buckets alike.
 */
export type SpendLog = [at: number, count: number][];

const MAX_ENTRIES = 200;

/** Adds one request, and drops those older than `keepMs`. */
export function logSpend(log: SpendLog, now: number, keepMs: number): void {
  while ((log[0]?.[0] ?? now) < now - keepMs) log.shift();
  const last = log.at(-1);
  if (last?.[0] === now) last[1]++;
  else log.push([now, 1]);
  if (log.length <= MAX_ENTRIES) return;

  // To stay small under a large limit, fold the entry that loses least by being counted later.
  const losses = log.map(([at, count], index) => count * ((log[index + 1]?.[0] ?? Infinity) - at));
  const index = losses.indexOf(Math.min(...losses));
  const [[, count], [at, next]] = log.slice(index) as [SpendLog[0], SpendLog[0]];
  log.splice(index, 2, [at, count + next]);
}

/** When the window has a slot for a request that has `ahead` unlogged ones before it; 0 if it has now. */
export function slotAt(log: SpendLog, { limit, windowMs }: BudgetWindow, ahead: number, now: number): number {
  let room = limit - (ahead % limit);
  const blocker = log.findLast(([, count]) => {
    room -= count;
    return room <= 0;
  });
  const freeAt = blocker ? blocker[0] + windowMs : 0;
  return ahead < limit ? freeAt : Math.max(now, freeAt) + Math.floor(ahead / limit) * windowMs;
}

export function spentSince(log: SpendLog, since: number): number {
  return log.reduce((sum, [at, count]) => (at > since ? sum + count : sum), 0);
}
