import { readBody } from '../../../src/core/bytes.js';
import type { Context, Next, Stage } from '../../../src/core/stage.js';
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
import { createRepeatedWrites, fingerprintOf, type RepeatedWrites } from './repeated-writes.js';
import { createStoreInTime, type Stored, type StoreInTime } from './store-in-time.js';
import { createSendUnstored } from './unstored.js';

const ORDER_WAIT_MS = 1000;

interface Content {
  /** Undefined if it is too large, null if it cannot be read. */
  body: ArrayBuffer | undefined | null;
  fingerprint: string;
  seen: Seen | undefined;
}

export type RouteWithOptions = OutboxRoute & { options: RouteOutbox };

/** The steps of taking a write in that an upload shares, though its body is read and stored in another way. */
export interface IntakeSteps extends Pick<RepeatedWrites, 'identify'> {
  storeInTime: StoreInTime;
  /** Has a stored write sent, and gives its page's answer or receipt. */
  answer(
    context: Context,
    next: Next,
    route: RouteWithOptions,
    stored: Stored,
    createdAt: number,
  ): Promise<Response>;
}

/** Answers a page's request on a resumable route. It gives `undefined` for an ordinary write. */
export type UploadIntake = (
  context: Context,
  next: Next,
  route: RouteWithOptions,
  steps: IntakeSteps,
) => Promise<Response> | undefined;

/** The outbox's stage: stores a page's write, has it sent, and gives the page the answer or a receipt. */
export function createIntake(
  state: OutboxState,
  drains: Drains,
  onStored: () => void,
  takeUpload?: UploadIntake,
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

  const answer: IntakeSteps['answer'] = async (context, next, route, stored, createdAt) => {
    if ('delivered' in stored) {
      context.waitUntil(repeatedWrites.pageAnswered(stored.id));
      return stored.delivered;
    }

    // Once the tab has closed it is too late to ask for Background Sync, and it may close during the first attempt.
    onStored();
    const outgoing = { ...stored, route };
    const response = await awaitAnswer(
      state,
      drains,
      outgoing,
      context,
      next,
      createdAt + route.options.waitMs - now(),
    );
    context.waitUntil(repeatedWrites.pageAnswered(stored.write.id));
    if (response) return response;
    context.trace('outbox', stored.turn === 'now' ? 'queued' : 'queued behind older writes');
    if (stored.write.state !== 'failed')
      store.announce('write-queued', { ...stored.write, state: 'pending' });
    return receiptFor(state, route, stored);
  };
  const steps: IntakeSteps = { identify: repeatedWrites.identify, storeInTime, answer };

  return (route, options) => async (context, next) => {
    const { request, user } = context;
    if (isFromElsewhere(request)) return next();
    const routeWithOptions = { ...route, options };
    const uploading = options.resumable && takeUpload?.(context, next, routeWithOptions, steps);
    if (uploading) return uploading;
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
    if (!body) return sendUnstored(context, next, draft, body === null ? 'unreadable' : 'too-large', arrival);
    const stored = await storeInTime(route, options.waitMs, async () => {
      const identity = await repeatedWrites.identify(fingerprint, draft.write.id, createdAt);
      // A repeat keeps its first key, even if it then cannot be stored.
      if (identity.repeated) draft = draftFor(identity.mark.id);
      return [draft, identity];
    });
    if (typeof stored === 'string') return sendUnstored(context, next, draft, stored, arrival);
    arrival.leave(true);
    return answer(context, next, routeWithOptions, stored, createdAt);
  };
}
