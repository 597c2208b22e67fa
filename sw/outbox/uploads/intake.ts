import { formEncoding } from '../../../src/core/form-fields.js';
import type { Context } from '../../../src/core/stage.js';
import { isTemporaryId, temporaryIdOf } from '../../../src/core/temporary-id.js';
import type { UnstoredReason } from '../../../src/link/api/outbox.js';
import { within } from '../../../src/link/deadline.js';
import { refusal } from '../../../src/stages/refusal.js';
import { fingerprintOfHead } from '../../kernel/repeats.js';
import type { Draft } from '../hooks.js';
import type { IntakeSteps, RouteWithOptions, UploadIntake } from '../intake/intake.js';
import type { Stored } from '../intake/store-in-time.js';
import { toWrite } from '../messages.js';
import type { OutboxExtension } from '../options.js';
import type { OutboxState } from '../state.js';
import { noteCreates } from '../storage/dependants.js';
import type { Parts } from './parts.js';
import { readFile, sampleOf } from './read-file.js';
import { roomBesideWrites } from './room.js';
import { uploadLane } from './rules/lanes.js';
import { temporaryLocation } from './rules/locations.js';
import { fileNameOf } from './rules/metadata.js';

const MAX_FILE_BYTES = 2_147_483_648;
const RETRY_AFTER_MS = 30_000;
/** Storage that takes longer than this over one small request is taken to have failed. */
const STORAGE_WAIT_MS = 10_000;

const PROBLEMS: Record<UnstoredReason, string> = {
  'too-large': 'did not take this file, which is larger than outbox.resumable.maxBytes',
  storage: 'could not store this file. Free some space on the device, and try again',
  unreadable: 'could not read this file. It may have been moved or changed, or the disk may be full',
  'outbox-full': 'did not take this file, as outbox.maxWrites writes are waiting already',
};

/** It comes after the route's own hooks, which may have given the upload an id of the app's choice. */
const GIVES_TEMPORARY_ID: OutboxExtension = {
  outbox: {
    async adding(_tx, { write }) {
      if (!write.creates) noteCreates(write, [temporaryIdOf(write.id, 0)]);
    },
  },
};

/** Stores a page's file as a write. A file that cannot be stored is refused: no tus server would take it as it is. */
export function createUploadIntake(state: OutboxState, parts: Parts): UploadIntake {
  const { store, scope, now, report } = state;

  function draftOf(
    { request, user }: Context,
    route: RouteWithOptions,
    known: { id: string; bytes: number; createdAt: number },
  ): Draft {
    const options = { ...route.options, lane: route.options.lane ?? uploadLane(known.bytes) };
    const write = toWrite(request, { ...known, user, route: route.name }, options, scope);
    return { write: { ...write, upload: { fileName: fileNameOf(request), sentBytes: 0 } }, body: undefined };
  }

  async function storeFile(
    context: Context,
    route: RouteWithOptions,
    steps: IntakeSteps,
    createdAt: number,
  ): Promise<Stored | UnstoredReason> {
    const { maxBytes = MAX_FILE_BYTES } = route.options.resumable ?? {};
    const { quota: room } = await within(STORAGE_WAIT_MS, roomBesideWrites(store), () => ({ quota: -1 }));
    const file = await readFile(context.request, Math.min(maxBytes, room)).catch(() => null);
    if (file === null) return 'unreadable';
    if (!file) return room < maxBytes ? 'storage' : 'too-large';

    const fingerprint = (await Promise.all([fingerprintOfHead(context), sampleOf(file)])).join('');
    const identity = await steps.identify(fingerprint, crypto.randomUUID(), createdAt);
    const draft = draftOf(context, route, { id: identity.mark.id, bytes: file.size, createdAt });
    const withId = { ...route, use: [...route.use, GIVES_TEMPORARY_ID] };
    const commit = (): Promise<Stored | UnstoredReason> =>
      steps.storeInTime(withId, STORAGE_WAIT_MS, async () => [draft, identity]);
    const { id } = draft.write;
    const isStored = identity.repeated && (await store.use((db) => db.countFromIndex('writes', 'id', id)));
    return isStored ? commit() : parts.keep(id, file, commit);
  }

  function refuse({ request: { method, url }, route, trace }: Context, reason: UnstoredReason): Response {
    trace('outbox', `not stored: ${reason}`);
    state.bus.emit('write-refused', { method, url, reason });
    return refusal(reason, route, RETRY_AFTER_MS, PROBLEMS[reason]);
  }

  const take: UploadIntake = async (context, next, route, steps) => {
    const createdAt = now();
    const stored = await storeFile(context, route, steps, createdAt).catch((error): UnstoredReason => {
      report(error);
      return 'storage';
    });
    if (typeof stored === 'string') return refuse(context, stored);
    const response = await steps.answer(context, next, route, stored, createdAt);
    if ('write' in stored && isTemporaryId(stored.write.creates) && response.headers.has('Holdfast-Queued'))
      response.headers.set('Location', temporaryLocation(stored.write.url, stored.write.creates));
    return response;
  };

  return (context, next, route, steps) => {
    const { request } = context;
    // The page speaks tus itself, and could make nothing of a receipt.
    if (request.headers.has('Tus-Resumable')) return state.sendOnce(context, next);
    const isFile = request.method === 'POST' && request.mode !== 'navigate' && !formEncoding(request);
    return isFile ? take(context, next, route, steps) : undefined;
  };
}
