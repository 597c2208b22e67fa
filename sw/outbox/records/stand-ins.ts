import type { Context } from '../../../src/core/stage.js';
import { within } from '../../../src/link/deadline.js';
import type { OutboxState } from '../state.js';
import { assembledAnswer } from './assembled-answer.js';
import { inTime, type KnownChanges, type Snapshot } from './known-changes.js';
import { type PrintedAnswer, respondWith } from './protocol.js';
import { recordRead, type Source } from './record-read.js';

/** A read that takes longer may be on a stalled link, so it is worth finding out whether anything could stand in. */
const SLOW_MS = 300;

/** A read on its way. */
export interface Reading {
  context: Context;
  source: Source;
  /** The ids in its URL that were made on this device, temporary or by now real. */
  newIds: string[];
}

/** Answers for the reads that have no copy of their own. */
export interface StandIns {
  /** For a read that has failed, or cannot be sent. */
  forFailure(reading: Reading, snapshot?: Promise<Snapshot>): Promise<Response | undefined>;
  /** The server cannot know a record whose create, under an id of the app's own, still waits. */
  forNotFound(reading: Reading): Promise<Response | undefined>;
  /** For a read that has gone unanswered for as long as a copy would wait. `undefined` once it is answered. */
  forSilence(reading: Reading, asking: Promise<Response>): Promise<Response | undefined>;
}

function onlyWaiting(snapshot: Snapshot): Snapshot {
  return (owner, collection) => snapshot(owner, collection).filter(({ waiting }) => waiting);
}

export function createStandIns(state: OutboxState, known: KnownChanges): StandIns {
  function assemble(
    { source, newIds }: Reading,
    snapshot = known.snapshot(),
  ): Promise<PrintedAnswer | undefined> {
    const reading = snapshot.then((changes) => recordRead(state, source, changes));
    return inTime(
      state,
      reading.then((read) => assembledAnswer(read, newIds, state.now())),
    );
  }

  function respond({ context }: Reading, assembled: PrintedAnswer | undefined): Response | undefined {
    if (assembled) context.trace('outbox', 'assembled from other copies and writes');
    return assembled && respondWith(assembled);
  }

  async function forFailure(reading: Reading, snapshot?: Promise<Snapshot>): Promise<Response | undefined> {
    const mayStandIn = reading.source.copies || reading.newIds.length;
    return mayStandIn ? respond(reading, await assemble(reading, snapshot)) : undefined;
  }

  async function forSilence(reading: Reading, asking: Promise<Response>): Promise<Response | undefined> {
    const { copies, request } = reading.source;
    if (!copies || (await within(SLOW_MS, Promise.allSettled([asking]), () => false))) return undefined;
    const hasOwnCopy = (await copies.find((url) => url === request.url)).length > 0;
    if (hasOwnCopy || !(await assemble(reading))) return undefined;
    if (await state.connection.waitFor(request.url, asking, Math.max(0, copies.timeoutMs - SLOW_MS)))
      return undefined;
    return forFailure(reading);
  }

  return {
    forFailure,
    async forNotFound(reading) {
      const withoutCopies = { ...reading, source: { ...reading.source, copies: undefined }, newIds: [] };
      const assembled = await assemble(withoutCopies, known.snapshot().then(onlyWaiting));
      return assembled?.status === 200 ? respond(reading, assembled) : undefined;
    },
    forSilence: (reading, asking) =>
      Promise.race([forSilence(reading, asking), asking.then(() => undefined)]),
  };
}
