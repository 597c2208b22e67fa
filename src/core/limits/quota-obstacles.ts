import { type KnownQuota, spreadCount } from './known-quota.js';
import { ARRIVAL_MS, capInFlight, type Flight, MAX_PAUSE_MS, type Obstacle } from './obstacle.js';
import { slotAt } from './spend-log.js';

/**
 * The reasons that an advertised quota gives not to send one more request. `flights` are those under this quota, and `jitter`
 * is in [0, 1).
 */
export function quotaObstacles(
  quota: KnownQuota,
  flights: Flight[],
  ahead: number,
  jitter: number,
  now: number,
): Obstacle[] {
  const { limit, windowMs, remaining, resetAt, at } = quota;
  const recent = flights.filter((flight) => now < flight.at + ARRIVAL_MS);
  const busyAt = (room: number): Obstacle => ({
    kind: 'busy',
    until: recent[0] && recent.length >= Math.max(1, room) ? recent[0].at + ARRIVAL_MS : 0,
    source: quota,
  });
  const withMargin = (time: number): number =>
    time && time + 10 + Math.min(Math.max(0, time - at), 1e5) * 0.04 * jitter;

  if (quota.unit === 'concurrent-requests') return [busyAt(limit ?? remaining ?? Infinity)];
  if (remaining === undefined) {
    const freeAt =
      limit && windowMs && !quota.unit ? slotAt(quota.log, { limit, windowMs }, recent.length, now) : 0;
    return [{ kind: 'limit', until: withMargin(Math.min(freeAt, at + MAX_PAUSE_MS)), source: quota }];
  }
  // Those ahead in the line use up whole windows, if they all spend from this quota.
  const aheadMs =
    limit && windowMs && !quota.off.length ? Math.min(Math.floor(ahead / limit) * windowMs, MAX_PAUSE_MS) : 0;
  const room = remaining - Math.max(quota.reserve, spreadCount(quota));
  return [
    {
      kind: quota.guessed ? 'guess' : remaining ? 'reserve' : 'limit',
      until: room > 0 ? 0 : withMargin(resetAt) + aheadMs,
      source: quota,
    },
    busyAt(remaining),
    // Another device may be spending too, and the older the figure, the more it may have spent.
    capInFlight(recent, Math.max(1, room / (now - at > 500 ? 20 : 2))),
  ];
}
