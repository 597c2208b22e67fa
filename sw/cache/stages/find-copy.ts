import { visibleCookies } from '../../kernel/cookies.js';
import { cookieSelection } from '../rules/cookies.js';
import type { Entry } from '../rules/entry.js';
import { type Found, lookUp } from '../storage/lookup.js';
import type { Read } from './read.js';

type Search = Pick<Read, 'store' | 'context' | 'prefix' | 'askedUrl'>;

async function wasAskedAlike(entry: Entry, askedUrl: string): Promise<boolean> {
  if ((entry.askedUrl ?? entry.url) !== askedUrl) return false;
  const cookies = entry.cookies !== undefined && (await visibleCookies());
  return !cookies || entry.cookies === (await cookieSelection(cookies, entry.vary));
}

/** Looks a read up. For this read, a copy that was fetched with another cache buster or other cookies is outdated. */
export async function findCopy({ store, context, prefix, askedUrl }: Search): Promise<Found> {
  const found = await lookUp(store, prefix, context.request.headers);
  const { entry } = found;
  if (!entry || entry.outdatedAt || (await wasAskedAlike(entry, askedUrl))) return found;
  return { ...found, entry: { ...entry, outdatedAt: store.runtime.now() } };
}
