import type { Context, Stage } from '../../src/core/stage.js';
import type { UnstoredReason } from '../../src/link/api/outbox.js';
import { within } from '../../src/link/deadline.js';
import { isFromElsewhere } from '../../src/stages/rewrite.js';
import { type Admitted, admit } from './admit.js';
import { trackArrivals } from './arrivals.js';
import { awaitAnswer } from './await-answer.js';
import type { Desk } from './desk.js';
import type { Drains } from './drains.js';
import { forAdapter, readBody, toResponse, toWrite } from './messages.js';
import type { OutboxRoute, RouteOutbox } from './options.js';
import { receiptFor } from './receipt.js';
import { reporting } from './reporting.js';
import type { Draft, Session } from './rules/hooks.js';
import { unawaited } from './session.js';
import { createTickets, fingerprintOf, type Issued } from './tickets.js';
import { createSendUnstored } from './unstored.js';

const ORDER_WAIT_MS = 1000;
const STORE_WAIT_MS = 5000;

interface Content {
  /** Undefined if it is too large, null if it cannot be read. */
  body: ArrayBuffer | undefined | null;
  fingerprint: string;
}

/** A request that repeats one which has been delivered gets the stored answer. */
type Stored = Admitted | { id: string; delivered: Response };

/** The outbox's stage: stores a page's write, has it sent, and gives the page the answer or a receipt. */
export function createIntake(
  desk: Desk,
  drains: Drains,
  onStored: () => void,
): (route: OutboxRoute, options: RouteOutbox) => Stage {
  const { store, config, scope, now, report } = desk;
  const tickets = createTickets(desk);
  const sendUnstored = createSendUnstored(desk, drains);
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

  async function commit(session: Session, route: OutboxRoute, draft: Draft, issued: Issued): Promise<Stored> {
    const { id } = issued.ticket;
    unawaited(session.tickets.put(issued.ticket));
    if (issued.repeated) {
      const known = await session.writes.index('id').get(id);
      if (known) return { write: known, body: draft.body, turn: 'later' };
      const delivered = toResponse((await session.results.get(id))?.answer);
      if (delivered) return { id, delivered };
    }
    return admit(desk, session, route, { ...draft, write: { ...draft.write } });
  }

  /** One deadline covers every wait for storage. After it the write is sent unstored, so it must not be stored late. */
  function storeInTime(
    route: OutboxRoute,
    waitMs: number,
    identify: () => Promise<[Draft, Issued]>,
  ): Promise<Stored | UnstoredReason> {
    let isLate = false;
    const storing = Promise.all([identify(), desk.adopted]).then(([[draft, issued]]) => {
      async function commitUnlessLate(session: Session): Promise<Stored> {
        const stored = await commit(session, route, draft, issued);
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
          'write' in late ? store.change((session) => desk.finish(session, late.write)) : undefined,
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
    if (reporting(desk, () => desk.adapterOf(route, seen)?.queues?.(seen)) === false)
      return desk.sendOnce(context, next);
    const arrival = arrive(draft.write);
    if (!body)
      return sendUnstored(context, next, draft.write, body === null ? 'unreadable' : 'too-large', arrival);
    const stored = await storeInTime(route, options.waitMs, async () => {
      const issued = await tickets.issue(fingerprint, draft.write.id);
      // A repeat keeps its first key, even if it then cannot be stored.
      if (issued.repeated) draft = draftFor(issued.ticket.id);
      return [draft, issued];
    });
    if (typeof stored === 'string') return sendUnstored(context, next, draft.write, stored, arrival);
    arrival.leave(true);
    if ('delivered' in stored) {
      context.waitUntil(tickets.tear(stored.id));
      return stored.delivered;
    }

    // Once the tab has closed it is too late to ask for Background Sync, and it may close during the first attempt.
    onStored();
    const claim = { ...stored, route: { ...route, options } };
    const response = await awaitAnswer(
      desk,
      drains,
      claim,
      context,
      next,
      createdAt + options.waitMs - now(),
    );
    context.waitUntil(tickets.tear(stored.write.id));
    if (response) return response;
    context.trace('outbox', stored.turn === 'now' ? 'queued' : 'queued behind older writes');
    store.announce('write-queued', { ...stored.write, state: 'pending' });
    return receiptFor(desk, route, stored);
  };
}
