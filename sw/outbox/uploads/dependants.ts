import { isTemporaryId, temporaryIdsIn } from '../../../src/core/temporary-id.js';
import type { Draft } from '../hooks.js';
import {
  bytesAsText,
  mayNameRecords,
  withRealIdsInBody,
  withRealIdsInUrl,
} from '../records/rules/real-ids.js';
import { fail } from '../rules/verdict.js';
import type { Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import { idLabel, noteNeeds, releaseDependants } from '../storage/dependants.js';
import type { UploadHooks } from './hooks.js';
import {
  idIn,
  type Locations,
  temporaryLocation,
  withRealLocationInBody,
  withRealLocationInUrl,
} from './rules/locations.js';

function textTypeOf({ headers }: Write): string | undefined {
  return headers.find(([name, value]) => name === 'content-type' && mayNameRecords(value))?.[1];
}

/** The whole temporary `Location` becomes the real one, and the id on its own that of the upload. */
function putRealLocation(draft: Draft, temporaryId: string, locations: Locations): void {
  const { write, body } = draft;
  const type = textTypeOf(write);
  const realIds = new Map([[temporaryId, idIn(locations[1])]]);
  if (body && type) draft.body = withRealIdsInBody(withRealLocationInBody(body, locations), type, realIds);
  const url = withRealIdsInUrl(withRealLocationInUrl(write.url, locations), realIds);
  draft.write = { ...write, url, bytes: draft.body?.byteLength ?? write.bytes };
}

/** A write depends on an upload if it names the `Location` of that upload's receipt. It waits for the real one. */
export function createDependants(state: OutboxState): Pick<UploadHooks, 'naming' | 'delivered'> {
  const isInUse = state.config.routes.some(({ outbox }) => outbox?.resumable);

  return {
    async naming(tx, draft) {
      if (!isInUse) return;
      const { url, user } = draft.write;
      const named = temporaryIdsIn(`${url} ${textTypeOf(draft.write) ? bytesAsText(draft.body) : ''}`);
      const known = await noteNeeds(tx, draft.write, named);
      for (const id of known.keys()) {
        const locations = (await tx.results.get(idLabel('real', user, id)))?.locations;
        if (locations) putRealLocation(draft, id, locations);
      }
      // Its upload was discarded, or is forgotten. Where records have temporary ids too, their hook decides this.
      if (known.size < named.length && !state.records)
        draft.write = { ...fail(draft.write, 'dependency'), holdsUpTo: 0 };
    },
    async delivered(tx, write, answer, full) {
      const { creates, user, url } = write;
      const real = new Headers(answer.headers).get('Location');
      if (!isTemporaryId(creates) || !real) return;
      const locations: Locations = [temporaryLocation(url, creates), real];
      const id = idLabel('real', user, creates);
      if (!full) await tx.results.put({ id, user, at: state.now(), realId: idIn(real), locations });
      await releaseDependants(tx, write, (draft) => putRealLocation(draft, creates, locations));
    },
  };
}
