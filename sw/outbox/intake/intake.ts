import { readBody } from '../../../src/core/bytes.js';
import type { Stage } from '../../../src/core/stage.js';
import { within } from '../../../src/link/deadline.js';
import { isFromElsewhere } from '../../../src/stages/rewrite.js';
import type { AdaptedContext } from '../../kernel/adapted-reads.js';
import { reporting } from '../../kernel/adapters.js';
import type { Seen } from '../conflicts/rules/versions.js';
import type { Draft } from '../hooks.js';
import { forAdapter, toWrite } from '../messages.js';
import type { OutboxRoute, RouteOutbox } from '../options.js';
import type { Drains } from '../sending/drains.js';
import type { OutboxState } from '../state.js';
import { trackArrivals } from './arrivals.js';
import { awaitAnswer } from './await-answer.js';
import { receiptFor } from './receipt.js';
import { createRepeatedWrites, fingerprintOf } from './repeated-writes.js';
import { createStoreInTime } from './store-in-time.js';
import { createSendUnstored } from './unstored.js';

const ORDER_WAIT_MS = 1000;

interface Content {
  /** Undefined if it is too large, null if it cannot be read. */
  body: ArrayBuffer | undefined | null;
  fingerprint: string;
  seen: Seen | undefined;
}

/** The outbox's stage: stores a page's write, has it sent, and gives the page the answer or a receipt. */
export function createIntake(
  state: OutboxState,
  drains: Drains,
  onStored: () => void,
): (route: OutboxRoute, options: RouteOutbox) => Stage {
  const { store, config, scope, now } = state;
  const repeatedWrites = createRepeatedWrites(state);
  const sendUnstored = createSendUnstored(state, drains);
  const storeInTime = createStoreInTime(state);
  const arrive = trackArrivals();
  let lastArrival: Promise<unknown> = Promise.resolve();

  /** Writes are stored in the order of their fetches, though a large body takes longer to read than a small one. */
  function read(context: AdaptedContext, options: RouteOutbox): Promise<Content> {
    const seeing = state.conflicts?.readSeen(options, context);
    const { request, bodyRead } = context;
    const { maxBodyBytes } = config.outbox;
    const isAtHand = bodyRead && bodyRead.byteLength <= maxBodyBytes;
    const reading = (isAtHand ? Promise.resolve(bodyRead) : readBody(request.clone(), maxBodyBytes))
      .catch(() => null)
      .then(async (body) => ({ body, fingerprint: await fingerprintOf(context, body), seen: await seeing }));
    const arrival = Promise.all([reading, within(ORDER_WAIT_MS, lastArrival, () => {})]);
    lastArrival = Promise.allSettled([arrival]).then(() => {});
    return arrival.then(([read]) => read);
  }

  return (route, options) => async (context, next) => {
    const { request, user } = context;
    if (isFromElsewhere(request)) return next();
    const createdAt = now();
    const { body, fingerprint, seen } = await read(context, options);
    const bytes = body?.byteLength ?? 0;
    const draftFor = (id: string): Draft => ({
      write: toWrite(request, { id, user, route: route.name, bytes, createdAt }, options, scope),
      body: (bytes && body) || undefined,
      seen,
    });

    let draft = draftFor(crypto.randomUUID());
    const shown = forAdapter(draft);
    if (reporting(state, () => state.adapterOf(route, shown)?.queues?.(shown)) === false)
      return state.sendOnce(context, next);
    const arrival = arrive(draft.write);
    if (!body)
      return sendUnstored(context, next, draft.write, body === null ? 'unreadable' : 'too-large', arrival);
    const stored = await storeInTime(route, options.waitMs, async () => {
      const identity = await repeatedWrites.identify(fingerprint, draft.write.id);
      // A repeat keeps its first key, even if it then cannot be stored.
      if (identity.repeated) draft = draftFor(identity.mark.id);
      return [draft, identity];
    });
    if (typeof stored === 'string') return sendUnstored(context, next, draft.write, stored, arrival);
    arrival.leave(true);
    if ('delivered' in stored) {
      context.waitUntil(repeatedWrites.pageAnswered(stored.id));
      return stored.delivered;
    }

    // Once the tab has closed it is too late to ask for Background Sync, and it may close during the first attempt.
    onStored();
    const outgoing = { ...stored, route: { ...route, options } };
    const response = await awaitAnswer(
      state,
      drains,
      outgoing,
      context,
      next,
      createdAt + options.waitMs - now(),
    );
    context.waitUntil(repeatedWrites.pageAnswered(stored.write.id));
    if (response) return response;
    context.trace('outbox', stored.turn === 'now' ? 'queued' : 'queued behind older writes');
    if (stored.write.state !== 'failed')
      store.announce('write-queued', { ...stored.write, state: 'pending' });
    return receiptFor(state, route, stored);
  };
}
