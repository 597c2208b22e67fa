import { isRead, type Stage } from '../../../src/core/stage.js';
import { temporaryIdsIn } from '../../../src/core/temporary-id.js';
import type { RecordHooks } from '../hooks.js';
import type { OutboxRoute } from '../options.js';
import type { OutboxState } from '../state.js';
import { askingForIds } from './ask-for-ids.js';
import { createKnownChanges } from './known-changes.js';
import { createReadStage } from './read-stage.js';
import { notCreatedYet, resolveUrl } from './real-url.js';
import { recordReceipt } from './receipt.js';
import { createWriteHooks } from './writes.js';

export interface Records extends RecordHooks {
  read(route: OutboxRoute): Stage;
  /** Puts real ids in the URLs of the writes that the outbox does not store. */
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
    replaying: (draft) => askingForIds(state, draft),
    read: createReadStage(state, known),
    async write(context, next) {
      const { replay, request } = context;
      if (replay || isRead(context) || request.mode === 'navigate' || !temporaryIdsIn(request.url).length)
        return next();
      const resolved = await resolveUrl(state, context);
      return resolved.isReal ? next({ request: resolved.request }) : Promise.reject(notCreatedYet(request));
    },
    journalChanged: known.journalChanged,
  };
}
