import type { RecordId } from '../../../src/core/records.js';
import type { Context } from '../../../src/core/stage.js';
import { temporaryIdsIn } from '../../../src/core/temporary-id.js';
import { INIT_FIELDS } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import { idLabel } from '../storage/dependants.js';
import { withRealIdsInUrl } from './rules/real-ids.js';

export interface Resolved {
  request: Request;
  /** Each temporary id in the page's URL, with its real id if there is one yet. */
  realIds: Map<string, RecordId | undefined>;
  /** Whether no temporary id is left, so that the request may be sent. */
  isReal: boolean;
}

/** A page may hold a temporary id long after the create was delivered. This puts the real ones in its request's URL. */
export async function resolveUrl({ store }: OutboxState, { request, user }: Context): Promise<Resolved> {
  const realIds = new Map<string, RecordId | undefined>();
  for (const id of temporaryIdsIn(request.url))
    realIds.set(id, (await store.use((db) => db.get('results', idLabel('real', user, id))))?.realId);

  const { method, headers, mode } = request;
  const url = withRealIdsInUrl(request.url, realIds);
  const init: RequestInit = {
    ...Object.fromEntries(INIT_FIELDS.map((field) => [field, request[field]])),
    method,
    headers,
    mode: mode === 'navigate' ? 'same-origin' : mode,
    body: /^(GET|HEAD)$/.test(method) ? undefined : await request.arrayBuffer(),
  };
  return { request: new Request(url, init), realIds, isReal: !temporaryIdsIn(url).length };
}

/** As a network error, since that is what a page expects of a request that cannot be made yet. */
export function notCreatedYet({ url }: Request): TypeError {
  return new TypeError(`${url} names a record that the server does not have`);
}
