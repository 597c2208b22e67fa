import { within } from '../../../src/link/deadline.js';
import { reporting } from '../../kernel/adapters.js';
import type { Draft } from '../hooks.js';
import type { OutboxState } from '../state.js';
import { asRecordWrite } from './protocol.js';
import { seenKey } from './sightings.js';

const LOOKUP_WAIT_MS = 3000;

/**
 * The replay of a create, changed so that its answer names the new records. A server may let someone add records that
 * they cannot read, and refuse to show those. So it asks only if a stored read has shown them this collection's ids,
 * and not again after a 403.
 */
export async function askingForIds(state: OutboxState, draft: Draft): Promise<Draft> {
  const { write } = draft;
  const recordWrite = write.creates && write.status !== 403 ? asRecordWrite(state, draft) : undefined;
  const [change] = recordWrite?.changes ?? [];
  if (!recordWrite?.protocol.askForIds || !change) return draft;

  const { request, protocol } = recordWrite;
  const get = new Request(request.url, { headers: request.headers, credentials: write.init.credentials });
  const copies = state.copies({ request: get, user: write.user });
  const source = { request: { ...request, method: 'GET', body: undefined }, protocol, copies };
  const key = await within(LOOKUP_WAIT_MS, seenKey(source, change.collection), () => undefined);
  const asking = key ? reporting(state, () => protocol.askForIds?.(request, key)) : undefined;
  return asking ? { ...draft, write: { ...write, url: asking.url, headers: [...asking.headers] } } : draft;
}
