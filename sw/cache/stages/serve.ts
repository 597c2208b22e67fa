import type { Entry } from '../rules/entry.js';
import { ageOf, type Failure, isFresh, mayFallBack, staleAt } from '../rules/reuse.js';
import { answerFrom } from './answer.js';
import { findCopy } from './find-copy.js';
import type { Read } from './read.js';

/** Gives the page a stored copy. `detail` says which failure it stands in for. */
export function serve(read: Read, entry: Entry, detail?: Failure): Response {
  const time = read.store.runtime.now();
  const leftMs = staleAt(entry, read.rules) - time;
  const ttl = Math.min(Math.ceil(leftMs / 1000) - 1, isFresh(entry, read.rules, time) ? 2 ** 31 : -1);
  const status = `hit; ttl=${ttl}${detail ? `; detail=${detail}` : ''}`;
  read.served = true;
  read.context.copyServed?.(entry, !!detail);
  read.context.trace('cache', status);
  return answerFrom(entry, read.context.request, status, ageOf(entry, time));
}

/** A stored page names the user that it was made for, and its tab may be someone else's by now. */
export async function mayShow({ store, context }: Read, why: Failure | 'fresh'): Promise<boolean> {
  if (context.request.mode !== 'navigate') return true;
  const reason = why === 'offline' || why === 'timeout' || why === 'fresh' ? why : 'error';
  return store.runtime.mayShowCopy(context.resultingClientId ?? '', reason);
}

/** The copy that may stand in for this failure, if there is one. */
export async function fallBack(read: Read, failure: Failure): Promise<Response | undefined> {
  const { request, storesNoStore } = read.context;
  // Looked up again: since the read began, the copy may have been replaced, invalidated or signed out.
  const { entry } = await findCopy(read);
  // A server that errs may be answering someone else's login with this page.
  const isPrivatePage =
    storesNoStore && request.mode === 'navigate' && entry && 'no-store' in entry.directives;
  if (isPrivatePage && failure !== 'offline' && failure !== 'timeout') return undefined;
  const standsIn = entry && mayFallBack(entry, request, failure, read.rules, read.store.runtime.now());
  return standsIn && (await mayShow(read, failure)) ? serve(read, entry, failure) : undefined;
}
