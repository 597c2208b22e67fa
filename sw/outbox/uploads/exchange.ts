import { after, untilAborted } from '../../../src/link/deadline.js';
import { renewKey, toRequest } from '../messages.js';
import type { Write } from '../rules/write.js';
import { type AttemptSteps, SLOWEST_RATE } from '../sending/attempt.js';
import type { Outgoing } from '../sending/outgoing.js';
import type { OutboxState } from '../state.js';
import { MIN_PIECE_BYTES } from './rules/piece-size.js';
import { isSameOrigin, requestFor, type TusRequest } from './rules/requests.js';

export function toTusRequest(write: Write, tus: TusRequest, scope: string, signal: AbortSignal): Request {
  const { url, ...init } = requestFor(write, tus, scope);
  // Under the old key, the server would name the upload that it has lost.
  if (tus.method === 'POST' && tus.isRestart) renewKey(init.headers);
  return new Request(url, { ...init, signal });
}

/** At the write's own origin, a request takes the write's route whatever its URL and method, and so spends its budget. */
export function replay(
  state: OutboxState,
  write: Write,
  request: Request,
  probe?: boolean,
): Promise<Response> {
  const routedAs = isSameOrigin(request.url, write.url) ? toRequest({ write, body: undefined }) : request;
  return state.send(request, { user: write.user, replay: true, madeAt: write.createdAt, probe }, routedAs);
}

/** The requests of one attempt, which come one at a time. */
export interface Exchange {
  /** `write` has the headers to send. */
  send(write: Write, tus: TusRequest): Promise<Response>;
  /** That of the latest request. Its time limit covers reading the answer too. */
  signal(): AbortSignal;
  close(): void;
}

export function openExchange(
  state: OutboxState,
  outgoing: Outgoing,
  flight: AbortSignal,
  { prepare }: AttemptSteps,
): Exchange {
  const { timeoutMs, resumable } = outgoing.route.options;
  // A piece that is sized to the link takes seconds. One of a fixed size takes as long as it takes.
  const limitMs = timeoutMs + (resumable?.pieceBytes ?? MIN_PIECE_BYTES) / SLOWEST_RATE;
  let latest = new AbortController();
  let cancel = (): void => {};
  flight.addEventListener('abort', () => latest.abort());

  return {
    async send(write, tus) {
      cancel();
      latest = new AbortController();
      if (flight.aborted) latest.abort();
      cancel = after(tus.method === 'PATCH' ? limitMs : timeoutMs, () => latest.abort());
      const { signal } = latest;
      const request = toTusRequest(write, tus, state.scope, signal);
      if (!isSameOrigin(request.url, write.url))
        return untilAborted(signal, replay(state, write, request, outgoing.probe));
      const page = state.waitingPages.get(write.seq);
      if (page) return untilAborted(signal, page.next({ request }));
      return untilAborted(
        signal,
        replay(state, write, await prepare(outgoing, request, signal), outgoing.probe),
      );
    },
    signal: () => latest.signal,
    close: () => cancel(),
  };
}
