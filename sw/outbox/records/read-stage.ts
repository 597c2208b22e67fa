import { isJson } from '../../../src/core/content-type.js';
import { textOf } from '../../../src/core/exact-json.js';
import type { Context, Next, Stage } from '../../../src/core/stage.js';
import { forAdapter } from '../../kernel/adapted-reads.js';
import type { CopyContext } from '../../kernel/copies.js';
import type { OutboxRoute } from '../options.js';
import type { OutboxState } from '../state.js';
import type { Origin } from './changed-answer.js';
import { inTime, type KnownChanges } from './known-changes.js';
import { underIdOfAddress } from './page-address.js';
import { namesTemporaryId, notCreatedYet, resolveRequest } from './real-request.js';
import type { Source } from './record-read.js';
import { createChangedResponse } from './remembered.js';
import { createStandIns, type Reading } from './stand-ins.js';

function hasFailed({ status, headers }: Response): boolean {
  return status >= 500 || status === 429 || headers.has('holdfast-refused');
}

function mayHoldRecords(response: Response): boolean {
  return isJson(response) && [200, 206].includes(response.status) && !response.redirected;
}

/** Shows a user's writes in their reads, and answers from other copies where a read has none. */
export function createReadStage(state: OutboxState, known: KnownChanges): (route: OutboxRoute) => Stage {
  const { now, report } = state;
  const changedResponse = createChangedResponse(state, known);
  const standIns = createStandIns(state, known);

  async function withWrites(reading: Reading, response: Response, origin: Origin): Promise<Response> {
    if (response.status === 404) return (await standIns.forNotFound(reading)) ?? response;
    const changed = await changedResponse(reading.source, origin, response).catch(report);
    if (changed) reading.context.trace('outbox', 'writes laid over');
    return changed || response;
  }

  async function answer(reading: Reading, next: Next): Promise<Response> {
    const { context } = reading;
    const isAnyWaiting = (): Promise<boolean | undefined> => inTime(state, known.isAnyWaiting());
    // A write that is delivered while the read is under way may be in neither its answer nor the outbox.
    const waitedBefore = isAnyWaiting();
    const sentAt = now();
    let copy: Origin | undefined;
    const copyServed: CopyContext['copyServed'] = ({ key, sentAt, receivedAt }, isFallback) => {
      copy = { key, sentAt, receivedAt, kind: isFallback ? 'fallback' : 'copy' };
    };
    const asking = next({ request: context.request, copyServed } as Partial<CopyContext>);

    try {
      const standIn = await standIns.forSilence(reading, asking);
      // The cache stores an answer as it is read.
      if (standIn) context.waitUntil(asking.then((late) => late.arrayBuffer()).catch(() => {}));
      if (standIn) return standIn;
      await asking;
    } catch (error) {
      return (error instanceof TypeError && (await standIns.forFailure(reading))) || Promise.reject(error);
    }

    const response = await asking;
    if (hasFailed(response)) return (await standIns.forFailure(reading)) ?? response;
    if (!mayHoldRecords(response) && response.status !== 404) return response;
    if (!copy && !(await waitedBefore) && !(await isAnyWaiting())) return response;
    return withWrites(reading, response, copy ?? { kind: 'server', sentAt, receivedAt: now() });
  }

  function sourceOf(route: OutboxRoute, context: Context): Source | undefined {
    const { method, destination } = context.request;
    if (method !== 'GET' || destination || context.ownerInDoubt) return undefined;
    const request = forAdapter(context);
    const protocol = state.adapterOf(route, request)?.records;
    return protocol && { request, protocol, copies: state.copies(context) };
  }

  async function answerWithIds(route: OutboxRoute, given: Context, next: Next): Promise<Response> {
    // Taken first: if the id then proves to be temporary still, this has its create.
    const snapshot = known.snapshot();
    await inTime(state, snapshot);
    const resolved = await resolveRequest(state, given);
    const { request, realIds, isReal } = resolved;
    const context = { ...given, request };
    const source = sourceOf(route, context);
    if (!source) return isReal ? next({ request }) : Promise.reject(notCreatedYet(request));

    const reading = { context, source, newIds: [...realIds].map(([id, real]) => textOf(real ?? id)) };
    if (!isReal)
      return (await standIns.forFailure(reading, snapshot)) ?? Promise.reject(notCreatedYet(request));
    const response = await answer(reading, next);
    return (await underIdOfAddress(response, source, resolved, context.clientId).catch(report)) || response;
  }

  return (route) => (context, next) => {
    if (namesTemporaryId(context)) return answerWithIds(route, context, next);
    const source = sourceOf(route, context);
    return source ? answer({ context, source, newIds: [] }, next) : next();
  };
}
