import type { Context, Stage } from '../../../src/core/stage.js';
import type { UnstoredReason } from '../../../src/link/api/outbox.js';
import { within } from '../../../src/link/deadline.js';
import { isFromElsewhere } from '../../../src/stages/rewrite.js';
import type { Draft, OutboxTransaction } from '../hooks.js';
import { forAdapter, readBody, toResponse, toWrite } from '../messages.js';
import type { OutboxRoute, RouteOutbox } from '../options.js';
import { reporting } from '../reporting.js';
import type { Drains } from '../sending/drains.js';
import type { OutboxState } from '../state.js';
import { unawaited } from '../storage/transaction.js';
import { type AddedWrite, addNewWrite } from './add-write.js';
import { trackArrivals } from './arrivals.js';
import { awaitAnswer } from './await-answer.js';
import { receiptFor } from './receipt.js';
import { createRepeatedWrites, fingerprintOf, type Identity } from './repeated-writes.js';
import { createSendUnstored } from './unstored.js';

const ORDER_WAIT_MS = 1000;
const STORE_WAIT_MS = 5000;

interface Content {
  /** Undefined if it is too large, null if it cannot be read. */
  body: ArrayBuffer | undefined | null;
  fingerprint: string;
}

/** A request that repeats one which has been delivered gets the stored answer. */
type Stored = AddedWrite | { id: string; delivered: Response };

/** The outbox's stage: stores a page's write, has it sent, and gives the page the answer or a receipt. */
export function createIntake(
  state: OutboxState,
  drains: Drains,
  onStored: () => void,
): (route: OutboxRoute, options: RouteOutbox) => Stage {
  const { store, config, scope, now, report } = state;
  const tickets = createRepeatedWrites(state);
  const sendUnstored = createSendUnstored(state, drains);
  const arrive = trackArrivals();
  let lastArrival: Promise<unknown> = Promise.resolve();

  /** Writes are stored in the order of their fetches, though a large body takes longer to read than a small one. */
  function read(context: Context): Promise<Content> {
    const reading = readBody(context.request.clone(), config.outbox.maxBodyBytes)
      .catch(() => null)
      .then(async (body) => ({ body, fingerprint: await fingerprintOf(context, body) }));
    const arrival = Promise.all([reading, within(ORDER_WAIT_MS, lastArrival, () => {})]);
    lastArrival = Promise.allSettled([arrival]).then(() => {});
    return arrival.then(([read]) => read);
  }

  async function commit(
    tx: OutboxTransaction,
    route: OutboxRoute,
    draft: Draft,
    identity: Identity,
  ): Promise<Stored> {
    const { id } = identity.mark;
    unawaited(tx.tickets.put(identity.mark));
    if (identity.repeated) {
      const known = await tx.writes.index('id').get(id);
      if (known) return { write: known, body: draft.body, turn: 'later' };
      const delivered = toResponse((await tx.results.get(id))?.answer);
      if (delivered) return { id, delivered };
    }
    return addNewWrite(state, tx, route, { ...draft, write: { ...draft.write } });
  }

  /** One deadline covers every wait for storage. After it the write is sent unstored, so it must not be stored late. */
  function storeInTime(
    route: OutboxRoute,
    waitMs: number,
    identify: () => Promise<[Draft, Identity]>,
  ): Promise<Stored | UnstoredReason> {
    let isLate = false;
    const storing = Promise.all([identify(), state.adopted]).then(([[draft, identity]]) => {
      async function commitUnlessLate(tx: OutboxTransaction): Promise<Stored> {
        const stored = await commit(tx, route, draft, identity);
        if (isLate) throw new Error('The write has been sent unstored.');
        return stored;
      }
      const routine = !route.use.some(({ outbox }) => outbox?.dropsWrites);
      return store.change(commitUnlessLate, { strict: true, bytes: draft.write.bytes, routine });
    });
    return within(Math.max(waitMs, STORE_WAIT_MS), storing, (): UnstoredReason => {
      isLate = true;
      // The transaction may have been committing already.
      unawaited(
        storing.then((late) =>
          'write' in late ? store.change((tx) => state.finish(tx, late.write)) : undefined,
        ),
      );
      return 'storage';
    }).catch((error): UnstoredReason => {
      if (error instanceof RangeError) return 'outbox-full';
      report(error);
      return 'storage';
    });
  }

  return (route, options) => async (context, next) => {
    const { request, user } = context;
    if (isFromElsewhere(request)) return next();
    const createdAt = now();
    const { body, fingerprint } = await read(context);
    const bytes = body?.byteLength ?? 0;
    const draftFor = (id: string): Draft => ({
      write: toWrite(request, { id, user, route: route.name, bytes, createdAt }, options, scope),
      body: (bytes && body) || undefined,
    });

    let draft = draftFor(crypto.randomUUID());
    const seen = forAdapter(draft);
    if (reporting(state, () => state.adapterOf(route, seen)?.queues?.(seen)) === false)
      return state.sendOnce(context, next);
    const arrival = arrive(draft.write);
    if (!body)
      return sendUnstored(context, next, draft.write, body === null ? 'unreadable' : 'too-large', arrival);
    const stored = await storeInTime(route, options.waitMs, async () => {
      const identity = await tickets.identify(fingerprint, draft.write.id);
      // A repeat keeps its first key, even if it then cannot be stored.
      if (identity.repeated) draft = draftFor(identity.mark.id);
      return [draft, identity];
    });
    if (typeof stored === 'string') return sendUnstored(context, next, draft.write, stored, arrival);
    arrival.leave(true);
    if ('delivered' in stored) {
      context.waitUntil(tickets.pageAnswered(stored.id));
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
    context.waitUntil(tickets.pageAnswered(stored.write.id));
    if (response) return response;
    context.trace('outbox', stored.turn === 'now' ? 'queued' : 'queued behind older writes');
    store.announce('write-queued', { ...stored.write, state: 'pending' });
    return receiptFor(state, route, stored);
  };
}
