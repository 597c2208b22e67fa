import { isRead, type Stage } from '../../../src/core/stage.js';
import type { RecordHooks } from '../hooks.js';
import type { OutboxRoute } from '../options.js';
import type { OutboxState } from '../state.js';
import { askingForIds } from './ask-for-ids.js';
import { createKnownChanges } from './known-changes.js';
import { createReadStage } from './read-stage.js';
import { namesTemporaryId, notCreatedYet, resolveRequest } from './real-request.js';
import { recordReceipt } from './receipt.js';
import { createWriteHooks } from './writes.js';

export interface Records extends RecordHooks {
  read(route: OutboxRoute): Stage;
  /** Puts real ids in the writes that the outbox does not store. */
  write: Stage;
  /** Forgets what memory holds of the journal. */
  journalChanged(): void;
}

/** Carries out what adapters say of records. `undefined` if no route has such an adapter, and then it costs nothing. */
export function createRecords(state: OutboxState): Records | undefined {
  if (!state.config.routes.some(({ use }) => use.some(({ adapter }) => adapter?.records))) return undefined;
  const known = createKnownChanges(state);

  return {
    ...createWriteHooks(state, known),
    receipt: (draft) => recordReceipt(state, known, draft),
    withRealIds: async (get) => (await resolveRequest(state, get)).request,
    replaying: (draft) => askingForIds(state, draft),
    read: createReadStage(state, known),
    async write(context, next) {
      const { replay, request } = context;
      if (replay || isRead(context) || !namesTemporaryId(context)) return next();
      const resolved = await resolveRequest(state, context);
      return resolved.isReal ? next({ request: resolved.request }) : Promise.reject(notCreatedYet(request));
    },
    journalChanged: known.journalChanged,
  };
}
