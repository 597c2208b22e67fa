import type { RouteOutbox } from '../../src/core/config/outbox-options.js';
import type { Route } from '../../src/core/config/route-options.js';
import type { Session } from '../../src/core/outbox/hooks.js';
import type { Write } from '../../src/core/outbox/write.js';
import type { UnstoredReason } from '../../src/link/api/outbox.js';
import { after, within } from '../../src/link/deadline.js';
import { refusal } from '../../src/stages/refusal.js';
import { isFromElsewhere, rewrite } from '../../src/stages/rewrite.js';
import type { Context, Next, Stage } from '../../src/stages/stage.js';
import { type Admitted, admit } from './admit.js';
import type { Desk } from './desk.js';
import type { Drains } from './drains.js';
import { readBody, receipt, toResponse, toWrite } from './messages.js';
import { unawaited } from './store.js';
import { createTickets, type Issued } from './tickets.js';

const ORDER_WAIT_MS = 1000;
const STORE_WAIT_MS = 5000;
const UNSTORED_RETRY_MS = 30_000;

interface Arrival extends Issued {
  /** Undefined if it is too large, null if it cannot be read. */
  body: ArrayBuffer | undefined | null;
}

/** The outbox's stage: stores a page's write, has it sent, and gives the page the answer or a receipt. */
export function createIntake(
  desk: Desk,
  drains: Drains,
  queued: () => void,
): (route: Route, options: RouteOutbox) => Stage {
  const { store, waiters, config, scope, now, report } = desk;
  const tickets = createTickets(desk);
  let lastArrival: Promise<unknown> = Promise.resolve();

  /** Writes are stored in the order of their fetches, though a large body takes longer to read than a small one. */
  function read(context: Context): Promise<Arrival> {
    const reading = readBody(context.request.clone(), config.outbox.maxBodyBytes)
      .catch(() => null)
      .then(async (body) => ({ body, ...(await tickets.issue(context, body)) }));
    const arrival = Promise.all([reading, within(ORDER_WAIT_MS, lastArrival, () => {}), desk.adopted]);
    lastArrival = Promise.allSettled([arrival]).then(() => {});
    return arrival.then(([read]) => read);
  }

  /** What cannot be stored is simply sent, and never gets a receipt. */
  async function sendUnstored(
    { request, route, trace }: Context,
    next: Next,
    write: Write,
    reason: UnstoredReason,
  ): Promise<Response> {
    trace('outbox', `not stored: ${reason}`);
    const { method, url, headers, init } = write;
    try {
      return await next({ request: rewrite(request, { headers, mode: init.mode }) });
    } catch (error) {
      if (!(error instanceof TypeError)) throw error;
      desk.bus.emit('write-refused', { method, url, reason });
      return refusal(reason, route, UNSTORED_RETRY_MS, 'could neither send nor store this write');
    }
  }

  async function deliver(
    context: Context,
    next: Next,
    admitted: Admitted,
    options: RouteOutbox,
    waitMs: number,
  ): Promise<Response> {
    const { write, turn } = admitted;
    const { seq, lane, id } = write;
    let cancel: (() => void) | undefined;
    const response = await new Promise<Response | undefined>((resolve) => {
      if (turn === 'held') return resolve(undefined);
      function answer(given?: Promise<Response>): void {
        if (!given) waiters.delete(seq);
        resolve(given);
      }
      waiters.set(seq, { lane, next, answer });
      cancel = after(waitMs, answer);
      context.waitUntil(
        turn === 'now' ? drains.sendFirst({ ...admitted, options }) : drains.drain(lane, 'signal'),
      );
    });
    cancel?.();
    waiters.delete(seq);
    if (response) return response;
    context.trace('outbox', turn === 'now' ? 'queued' : 'queued behind older writes');
    store.announce('write-queued', { ...write, state: 'pending' });
    queued();
    return receipt(id);
  }

  return (route, options) => async (context, next) => {
    const { request, user } = context;
    if (isFromElsewhere(request)) return next();
    const createdAt = now();
    const { body, ticket, repeated } = await read(context);
    const { id } = ticket;
    const bytes = body?.byteLength ?? 0;
    const write = toWrite(request, { id, user, route: route.name, bytes, createdAt }, options, scope);
    if (!body) return sendUnstored(context, next, write, body === null ? 'unreadable' : 'too-large');

    async function commit(session: Session): Promise<Admitted | Response> {
      unawaited(session.tickets.put(ticket));
      if (repeated) {
        const known = await session.writes.index('id').get(id);
        if (known) return { write: known, body: undefined, turn: 'later' };
        const delivered = toResponse((await session.results.get(id))?.answer);
        if (delivered) return delivered;
      }
      return admit(desk, session, route, { write: { ...write }, body: (bytes && body) || undefined });
    }

    const committing = store.change(commit, {
      strict: true,
      bytes,
      routine: !route.use.some(({ outbox }) => outbox),
    });
    const stored = await within(Math.max(options.waitMs, STORE_WAIT_MS), committing, (): UnstoredReason => {
      // The page is about to hear that it was not stored, so a late commit is undone.
      unawaited(
        committing.then((late) =>
          'write' in late ? store.change((session) => desk.finish(session, late.write)) : undefined,
        ),
      );
      return 'storage';
    }).catch((error): UnstoredReason => {
      if (error instanceof RangeError) return 'outbox-full';
      report(error);
      return 'storage';
    });
    if (typeof stored === 'string') return sendUnstored(context, next, write, stored);
    const response =
      'write' in stored
        ? await deliver(context, next, stored, options, createdAt + options.waitMs - now())
        : stored;
    context.waitUntil(tickets.tear(id));
    return response;
  };
}
