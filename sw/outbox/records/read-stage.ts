import { textOf } from '../../../src/core/exact-json.js';
import type { Context, Next, Stage } from '../../../src/core/stage.js';
import { temporaryIdsIn } from '../../../src/core/temporary-id.js';
import { within } from '../../../src/link/deadline.js';
import { forAdapter } from '../../kernel/adapted-reads.js';
import type { CopyContext } from '../../kernel/copies.js';
import type { OutboxRoute } from '../options.js';
import type { OutboxState } from '../state.js';
import { assembledAnswer } from './assembled-answer.js';
import type { Origin } from './changed-answer.js';
import type { KnownChanges, Snapshot } from './known-changes.js';
import { isJson, type PrintedAnswer, respondWith } from './protocol.js';
import { notCreatedYet, resolveUrl } from './real-url.js';
import { recordRead, type Source } from './record-read.js';
import { createChangedResponse } from './remembered.js';

/** Storage that takes longer has no say in a read. */
const STORAGE_WAIT_MS = 3000;
/** A read that takes longer may be on a stalled link, so it is worth finding out whether anything could stand in. */
const SLOW_MS = 300;

/** A read on its way. */
interface Reading {
  context: Context;
  source: Source;
  /** The ids in its URL that were made on this device, temporary or by now real. */
  newIds: string[];
}

function hasFailed({ status, headers }: Response): boolean {
  return status >= 500 || status === 429 || headers.has('holdfast-refused');
}

/** Shows a user's writes in their reads, and answers from other copies where a read has none. */
export function createReadStage(state: OutboxState, known: KnownChanges): (route: OutboxRoute) => Stage {
  const { now, report, connection } = state;
  const changedResponse = createChangedResponse(state, known);

  /** A fault of storage or of the adapter leaves the read as it would be without the adapter. */
  function attempt<T>(work: Promise<T>): Promise<T | undefined> {
    return within(STORAGE_WAIT_MS, work, () => undefined).catch((error) => void report(error));
  }

  async function assemble(
    { source, newIds }: Reading,
    snapshot: Promise<Snapshot>,
  ): Promise<PrintedAnswer | undefined> {
    return assembledAnswer(await recordRead(state, source, await snapshot), newIds, now());
  }

  async function standIn(reading: Reading, snapshot?: Promise<Snapshot>): Promise<Response | undefined> {
    if (!reading.source.copies && !reading.newIds.length) return undefined;
    const assembled = await attempt(assemble(reading, snapshot ?? known.snapshot()));
    if (assembled) reading.context.trace('outbox', 'assembled from other copies and writes');
    return assembled && respondWith(assembled);
  }

  /** The server cannot know a record whose create, under an id of the app's own, still waits. */
  async function unsentRecord(reading: Reading): Promise<Response | undefined> {
    const source = { ...reading.source, copies: undefined };
    const onlyWaiting = known.snapshot().then(
      (snapshot): Snapshot =>
        (owner, collection) =>
          snapshot(owner, collection).filter(({ waiting }) => waiting),
    );
    const assembled = await attempt(assemble({ ...reading, source, newIds: [] }, onlyWaiting));
    return assembled?.status === 200 ? respondWith(assembled) : undefined;
  }

  /** Gives what can stand in for a read that has no copy of its own, once it has waited as long as a copy would. */
  async function afterWaiting(reading: Reading, asking: Promise<Response>): Promise<Response | undefined> {
    const { copies, request } = reading.source;
    const answered = asking.then(
      () => true,
      () => true,
    );
    if (!copies || (await within(SLOW_MS, answered, () => false))) return undefined;
    const hasOwnCopy = (await copies.find((url) => url === request.url)).length > 0;
    if (hasOwnCopy || !(await attempt(assemble(reading, known.snapshot())))) return undefined;
    const isInTime = await connection.waitFor(request.url, asking, Math.max(0, copies.timeoutMs - SLOW_MS));
    return isInTime ? undefined : standIn(reading);
  }

  async function answer(reading: Reading, next: Next): Promise<Response> {
    const { context, source } = reading;
    // A write that is delivered while the read is under way may be in neither its answer nor the outbox.
    const waitedBefore = attempt(known.isAnyWaiting());
    const sentAt = now();
    let copy: Origin | undefined;
    const changes: Partial<CopyContext> = {
      request: context.request,
      copyServed({ key, sentAt, receivedAt }, isFallback) {
        copy = { key, sentAt, receivedAt, kind: isFallback ? 'fallback' : 'copy' };
      },
    };
    const asking = next(changes);
    let response: Response;
    try {
      const early = await Promise.race([afterWaiting(reading, asking), asking.then(() => undefined)]);
      // The cache stores an answer as it is read.
      if (early) context.waitUntil(asking.then((late) => late.arrayBuffer()).catch(() => {}));
      if (early) return early;
      response = await asking;
    } catch (error) {
      return (error instanceof TypeError && (await standIn(reading))) || Promise.reject(error);
    }

    if (hasFailed(response)) return (await standIn(reading)) ?? response;
    const isRecords = isJson(response) && [200, 206].includes(response.status) && !response.redirected;
    if (!isRecords && response.status !== 404) return response;
    if (!copy && !(await waitedBefore) && !(await attempt(known.isAnyWaiting()))) return response;
    if (!isRecords) return (await unsentRecord(reading)) ?? response;
    const origin = copy ?? { kind: 'server', sentAt, receivedAt: now() };
    const changed = await changedResponse(source, origin, response, attempt).catch(report);
    if (changed) context.trace('outbox', 'writes laid over');
    return changed || response;
  }

  function sourceOf(route: OutboxRoute, context: Context): Source | undefined {
    const { method, destination } = context.request;
    if (method !== 'GET' || destination || (context as { ownerInDoubt?: boolean }).ownerInDoubt)
      return undefined;
    const request = forAdapter(context);
    const protocol = state.adapterOf(route, request)?.records;
    return protocol && { request, protocol, copies: state.copies(context) };
  }

  async function answerWithIds(route: OutboxRoute, given: Context, next: Next): Promise<Response> {
    // Taken first: if the id then proves to be temporary still, this has its create.
    const snapshot = known.snapshot();
    await attempt(snapshot);
    const { request, realIds, isReal } = await resolveUrl(state, given);
    const context = { ...given, request };
    const source = sourceOf(route, context);
    const reading = source && {
      context,
      source,
      newIds: [...realIds].map(([id, real]) => textOf(real ?? id)),
    };
    if (isReal) return reading ? answer(reading, next) : next({ request });
    return (reading && (await standIn(reading, snapshot))) ?? Promise.reject(notCreatedYet(request));
  }

  return (route) => (context, next) => {
    const { request } = context;
    if (temporaryIdsIn(request.url).length && request.mode !== 'navigate')
      return answerWithIds(route, context, next);
    const source = sourceOf(route, context);
    return source ? answer({ context, source, newIds: [] }, next) : next();
  };
}
