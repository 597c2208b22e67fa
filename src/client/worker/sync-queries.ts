import { callable } from '../../core/config/check.js';
import type { UserApi } from '../../link/api/users.js';
import type { On } from '../../link/bus.js';

type QueryKey = readonly unknown[];

/** The part of TanStack's `QueryClient` that is used, so that Holdfast does not depend on it. */
export interface Queries {
  invalidateQueries(filters: { queryKey: QueryKey; refetchType?: 'none' }): Promise<unknown>;
  resetQueries(): Promise<unknown>;
}

/** A refetch can itself bring a cache update, for ever if the body holds a timestamp. */
const ECHO_MS = 10_000;

/**
 * Keeps TanStack Query in step with the worker, in every tab. `keysOf` names the queries that a URL bears on.
 * Returns the function that stops it.
 *
 * @example
 * syncQueries(hf, queryClient, (url) => (url.pathname.startsWith('/api/notes') ? [['notes']] : []));
 */
export function syncQueries(
  hf: { on: On; user: Pick<UserApi, 'current'> },
  queries: Queries,
  keysOf: (url: URL) => QueryKey[],
): () => void {
  callable(keysOf, 'keysOf');
  const updatedAt = new Map<string, number>();
  let user: Promise<string | null | undefined> = hf.user.current().catch(() => null);

  function invalidate(url: string, refetchType?: 'none'): void {
    for (const queryKey of keysOf(new URL(url))) queries.invalidateQueries({ queryKey, refetchType });
  }

  const stops = [
    hf.on('cache-update', ({ url }) => {
      const now = performance.now();
      for (const [old, at] of updatedAt) if (now - at > ECHO_MS) updatedAt.delete(old);
      if (updatedAt.has(url)) return invalidate(url, 'none');
      updatedAt.set(url, now);
      invalidate(url);
    }),
    hf.on('cache-remove', ({ reason, urls }) => {
      if (reason === 'invalidated') for (const url of urls) invalidate(url);
    }),
    // After a failure, the refetch undoes an optimistic update even if its mutation ended with an earlier page.
    ...(['write-delivered', 'write-failed', 'write-discarded'] as const).map((type) =>
      hf.on(type, ({ url }) => invalidate(url)),
    ),
    hf.on('user', async ({ id }) => {
      const before = user;
      user = Promise.resolve(id);
      // The same user with a new token keeps their data.
      if (id === undefined || (await before) !== id) queries.resetQueries();
    }),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}
