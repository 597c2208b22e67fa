/**
 * What a refusal teaches when no advertised quota explains it.
 *
 * It pauses the budget: for as long as the server says, or else until the next common window length, when
 * one request tries again. Once one gets through, what was accepted before the refusal and how long the
 * refusals lasted give a rate. That rate holds for some windows, more after each relapse, then grows and
 * is forgotten.
 */
import { type Coverage, markPath } from './coverage.js';
import { capInFlight, type Flight, nextCommonWindowMs, type Obstacle } from './obstacle.js';
import { type BudgetWindow, type SpendLog, slotAt, spentSince } from './spend-log.js';

export interface Hold extends Coverage {
  /** No request has got through since the last refusal. */
  refused: boolean;
  /** How many separate runs of refusals there were. */
  episodes: number;
  /** When the current run of refusals began, or when the last one ended. */
  since: number;
  until: number;
  /** Added to `until`, so that clients that were told the same time do not return together. */
  jitterMs: number;
  /** The server named the wait. */
  stated: boolean;
  /** The budget's count of answers at the last refusal. */
  answers: number;
  log: SpendLog;
  rate?: BudgetWindow | undefined;
  /** `rate` stays as it is after this run of refusals, as when they came from testing a faster one. */
  keepsRate: boolean;
  /** The latest resources that were refused and have not got through since; see lone-refusals.ts. */
  suspects?: number[] | undefined;
  /** Every refusal so far may concern only the resource that got it. */
  onlySuspects?: boolean;
}

/** However often it relapsed, a learnt rate is tested again after this long. */
const MAX_STEADY_MS = 1_800_000;

export function newHold(log: SpendLog): Hold {
  return {
    on: [],
    off: [],
    log: structuredClone(log),
    refused: false,
    episodes: 0,
    since: 0,
    until: 0,
    jitterMs: 0,
    keepsRate: false,
    stated: false,
    answers: 0,
    onlySuspects: true,
  };
}

function beginEpisode(hold: Hold, now: number): void {
  const { rate, since } = hold;
  const grown = windowsOfGrowth(hold, now);
  hold.keepsRate = !!rate && grown >= 0;
  if (rate && grown > 0) {
    // The rate was being raised. Keep the part of the rise that the server accepted.
    const passed = spentSince(hold.log, now - rate.windowMs) - rate.limit;
    rate.limit += Math.max(0, Math.min(passed, 2 ** (grown - 1)));
  }
  // Requests from before the last pause may have drawn on a full bucket, and would make the next guess too fast.
  if (!hold.keepsRate) hold.log = hold.log.filter(([at]) => at >= since);
  Object.assign(hold, { refused: true, since: now, episodes: hold.episodes + 1 });
}

/** Starts or prolongs the pause after a refusal. `waitMs` is the wait that the server stated, if it did. */
export function extendHold(
  hold: Hold,
  path: string,
  waitMs: number | undefined,
  jitter: number,
  now: number,
): void {
  if (!hold.refused) beginEpisode(hold, now);
  // A server that still refuses at the time that it named is overloaded, and has no rate to learn.
  else if (hold.stated && now > hold.until) hold.keepsRate = true;
  markPath(hold, 'on', path);
  const elapsedMs = now - hold.since;
  const until =
    waitMs === undefined
      ? Math.max(
          hold.since + nextCommonWindowMs(elapsedMs),
          hold.rate ? slotAt(hold.log, hold.rate, 0, now) : 0,
        )
      : now + waitMs;
  if (until < hold.until) return;
  const stated = waitMs !== undefined;
  // A server that keeps refusing is short of capacity, so its clients spread out further each time.
  const spreadMs = (until - now) / 10 + (stated ? elapsedMs : 0);
  Object.assign(hold, { until, stated, jitterMs: 10 + Math.min(spreadMs, 30_000) * jitter });
}

/** Ends the pause, as a request that left at `sentAt` got through. */
export function releaseHold(hold: Hold, sentAt: number, now: number): void {
  const failedRate = hold.rate;
  // One refusal with a stated wait is no proof of a rate: the server may have had a bad moment.
  if (!hold.keepsRate && (!hold.stated || hold.episodes > 1)) {
    const rate = likeliestRate(hold, Math.min(hold.until, sentAt)) ?? failedRate;
    // The next guess is slower than the one that has just proved too fast.
    const slowestGapMs = failedRate ? (1.05 * failedRate.windowMs) / failedRate.limit : 0;
    hold.rate = rate && {
      ...rate,
      windowMs: Math.ceil(Math.max(wholeSeconds(rate.windowMs), rate.limit * slowestGapMs)),
    };
  }
  Object.assign(hold, { refused: false, since: now, until: 0 });
}

/** A measured window includes the time that spending it took, and real ones last whole seconds. */
const wholeSeconds = (ms: number): number => Math.min(ms, Math.floor((ms + 100) / 1000) * 1000 || ms);

/**
 * The server's window began at one of the logged requests and ended at `freedAt`, so each request gives a candidate
 * rate. Picks the fastest, with a bias towards short windows.
 */
function likeliestRate({ log, since, rate }: Hold, freedAt: number): BudgetWindow | undefined {
  const score = ({ limit, windowMs }: BudgetWindow): number => limit / windowMs ** 1.3;
  return log
    .map(([at]) => ({ limit: spentSince(log, at - 1), windowMs: freedAt - at }))
    .filter(
      ({ windowMs }) => windowMs > 0 && windowMs < Math.max(5 * (freedAt - since), 2 * (rate?.windowMs ?? 0)),
    )
    .sort((a, b) => score(b) - score(a))[0];
}

/** Negative while the learnt rate holds; then how many windows it has been growing for. */
function windowsOfGrowth({ since, rate, episodes }: Hold, now: number): number {
  const windowMs = rate?.windowMs ?? 10_000;
  const steadyWindows = Math.min(2 ** (episodes + 1), Math.ceil(MAX_STEADY_MS / windowMs));
  return Math.floor((now - since) / windowMs) - steadyWindows;
}

export function isForgotten(hold: Hold, now: number): boolean {
  return hold.refused ? now > hold.until + 600_000 : windowsOfGrowth(hold, now) > 7;
}

/** The learnt rate as it stands now. */
export function currentRate(hold: Hold, now: number): BudgetWindow | undefined {
  return hold.rate && { ...hold.rate, limit: hold.rate.limit + Math.floor(2 ** windowsOfGrowth(hold, now)) };
}

/** After a refusal, one request at a time finds out whether there is room again. */
export function oneAfterRefusal({ answers }: Hold, flights: Flight[]): Obstacle {
  return capInFlight(
    flights.filter(({ after }) => after >= answers),
    1,
  );
}

/** `flights` are those under this hold. `jitter` is in [0, 1). */
export function holdObstacles(hold: Hold, flights: Flight[], jitter: number, now: number): Obstacle[] {
  if (hold.refused) {
    return [
      { kind: hold.stated ? 'limit' : 'guess', until: hold.until + hold.jitterMs, source: hold },
      oneAfterRefusal(hold, flights),
    ];
  }
  const rate = currentRate(hold, now);
  const freeAt = rate && slotAt(hold.log, rate, flights.length, now);
  return freeAt
    ? [{ kind: 'guess', until: freeAt + Math.min(rate.windowMs, 1e5) * 0.03 * (1 + jitter) }]
    : [];
}
