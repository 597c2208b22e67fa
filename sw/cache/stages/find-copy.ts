import { type Found, lookUp } from '../storage/lookup.js';
import type { Read } from './read.js';

type Search = Pick<Read, 'store' | 'context' | 'prefix' | 'askedUrl'>;

/** Looks a read up. A copy counts as outdated if it was fetched with another cache buster. */
export async function findCopy({ store, context, prefix, askedUrl }: Search): Promise<Found> {
  const found = await lookUp(store, prefix, context.request.headers);
  const { entry } = found;
  if (!entry || entry.outdatedAt || (entry.askedUrl ?? entry.url) === askedUrl) return found;
  return { ...found, entry: { ...entry, outdatedAt: store.runtime.now() } };
}
