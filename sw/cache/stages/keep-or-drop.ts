import type { Entry } from '../rules/entry.js';
import { isAboutRequest } from '../rules/storable.js';
import { mayReplace } from './adapted.js';
import type { Read } from './read.js';

/** One lookup reads all variants of a URL, and a server may vary on a header that never repeats. */
const MAX_VARIANTS = 16;

export function keep({ store, context, entry, variants, overtaken }: Read, next: Entry): void {
  if (overtaken(next)) return;
  if (next.key !== entry?.key) {
    // Until a response has named its Vary, the key that a miss asked for is unknown.
    store.policyState.access(next.key);
    context.waitUntil(store.discard(entry ? [entry] : variants.slice(MAX_VARIANTS - 1)));
  }
  context.waitUntil(store.put(next));
}

export function announceUpdate({ store, context, served }: Read): void {
  if (served) store.runtime.bus.emit('cache-update', { url: context.request.url });
}

/** Removes a stored copy that the server's answer has outdated, where that answer cannot be stored in its place. */
export function drop(read: Read): void {
  const { store, context, entry } = read;
  if (!entry) return;
  context.waitUntil(store.discard([entry]));
  store.saved?.outdate(({ url }) => url === entry.url);
  announceUpdate(read);
}

/** Keeps a copy for offline use only. Served before the network is asked, it would hide a login page or an error for days. */
export function doubt({ store, context, entry, served }: Read): void {
  if (!served || !entry || entry.outdatedAt) return;
  store.outdate(({ key }) => key === entry.key);
  context.waitUntil(store.tryCommit());
}

export async function handleUnstorable(read: Read, response: Response, status: number): Promise<void> {
  const { store, context, rules, entry, served } = read;
  if (status === 401 && rules.clearOn401) await store.forgetUser();
  // A copy that is served before the network is asked would hide a 401 for ever.
  const outdates = status === 401 ? served : status < 500 && !isAboutRequest(status);
  // A navigation sees a redirect as status 0, which only confirms a stored one.
  if (!outdates || context.request.method === 'HEAD' || (status === 0 && entry?.location)) return;
  if (mayReplace(context, response)) drop(read);
  else doubt(read);
}
