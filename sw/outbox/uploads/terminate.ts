import { after } from '../../../src/link/deadline.js';
import type { Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import { replay, toTusRequest } from './exchange.js';

/** The server may still be busy with the piece that the discard cut off. */
const PAUSES_MS = [0, 1000, 3000];
const TIMEOUT_MS = 10_000;

/** Nothing is stored for this. An upload that a server cannot be told of, or will not delete, is left to expire. */
export async function terminate(state: OutboxState, write: Write): Promise<void> {
  const location = write.upload?.location;
  if (!location) return;
  for (const pauseMs of PAUSES_MS) {
    await new Promise<void>((resolve) => after(pauseMs, resolve));
    const ending = new AbortController();
    const cancel = after(TIMEOUT_MS, () => ending.abort());
    const request = toTusRequest(write, { method: 'DELETE', location }, state.scope, ending.signal);
    const response = await replay(state, write, request).catch(() => undefined);
    cancel();
    if (response && !/^(409|423|429|50[02-4])$/.test(`${response.status}`)) return;
  }
}
