import { expiresAt, fail } from '../rules/verdict.js';
import { checked, type Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';

/** A page's timer is only kept running for an expiry that is this near. */
const NEAR_MS = 3_600_000;

/** Fails the writes that have reached `maxAgeMs`. A drain alone would never come to those that are paused or held. */
export interface Expiry {
  /** Costs nothing unless a write may have expired. */
  sweep(): Promise<void>;
  /** When the next sweep is worth making; Infinity if not soon. */
  dueInMs(): number;
}

export function createExpiry(state: OutboxState): Expiry {
  const { store, flights, waitingPages, config, bus, now } = state;
  const shortestAgeMs = Math.min(
    state.unrouted.options.maxAgeMs,
    ...config.routes.map(({ outbox }) => outbox?.maxAgeMs ?? Infinity),
  );
  /** No write expires before this time. */
  let dueAt = 0;
  let sweeping: Promise<void> | undefined;

  for (const type of ['write-queued', 'write-waiting', 'write-paused'] as const) {
    bus.on(type, ({ createdAt }) => {
      dueAt = Math.min(dueAt, createdAt + shortestAgeMs);
    });
  }

  function expiryOf(write: Write): number {
    if (checked(write).state === 'failed') return Infinity;
    const earliest = expiresAt(write, { maxAgeMs: shortestAgeMs });
    // Finding the route is slow, and needless for a write that no route could have expired.
    return earliest > now() ? earliest : expiresAt(write, state.routeOfStored(write).options);
  }

  /** Gives the time of the next expiry. */
  async function failExpired(): Promise<number> {
    const [oldest] = await store.use((db) => db.getAll('writes', undefined, 1));
    const earliest = oldest ? oldest.createdAt + shortestAgeMs : Infinity;
    if (earliest > now()) return earliest;

    return store.change(async (tx) => {
      let next = Infinity;
      for (const write of await tx.writes.getAll()) {
        const at = expiryOf(write);
        const isBusy = flights.has(write.seq) || waitingPages.has(write.seq);
        if (at < now() && !isBusy) await tx.storeFailed(fail(write, 'expired'));
        else next = Math.min(next, at);
      }
      return next;
    });
  }

  async function sweep(): Promise<void> {
    dueAt = Infinity;
    const next = await failExpired().catch((error) => {
      state.report(error);
      return now() + NEAR_MS;
    });
    dueAt = Math.min(dueAt, next);
    sweeping = undefined;
  }

  return {
    async sweep() {
      if (now() >= dueAt) sweeping ??= sweep();
      await sweeping;
    },
    dueInMs: () => (dueAt - now() < NEAR_MS ? Math.max(1000, dueAt - now()) : Infinity),
  };
}
