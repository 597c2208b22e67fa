import type { RecordId } from '../../../src/core/records.js';
import type { Context } from '../../../src/core/stage.js';
import { temporaryIdsIn } from '../../../src/core/temporary-id.js';
import type { AdaptedContext } from '../../kernel/adapted-reads.js';
import { INIT_FIELDS } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import { idLabel } from '../storage/dependants.js';
import { bytesAsText, mayNameRecords, withRealIdsInBody, withRealIdsInUrl } from './rules/real-ids.js';

export interface Resolved {
  request: Request;
  /** Each temporary id in the page's request, with its real id if there is one yet. */
  realIds: Map<string, RecordId | undefined>;
  /** Whether no temporary id is left, so that the request may be sent. */
  isReal: boolean;
}

/** It looks only at a body that has been read already, as a script's POST of JSON has, so that nothing is delayed. */
export function namesTemporaryId({ request, bodyRead }: AdaptedContext): boolean {
  const text = bodyRead ? request.url + bytesAsText(bodyRead) : request.url;
  return request.mode !== 'navigate' && temporaryIdsIn(text).length > 0;
}

/** A page may hold a temporary id long after the create was delivered. This puts the real ones in its request. */
export async function resolveRequest(
  { store }: OutboxState,
  { request, user }: Pick<Context, 'request' | 'user'>,
): Promise<Resolved> {
  const { method, headers, mode, signal } = request;
  const type = headers.get('content-type') ?? '';
  const sent = /^(GET|HEAD)$/.test(method) ? undefined : await request.arrayBuffer();
  const text = mayNameRecords(type) ? sent : undefined;
  const realIds = new Map<string, RecordId | undefined>();
  for (const id of temporaryIdsIn(`${request.url} ${bytesAsText(text)}`))
    realIds.set(id, (await store.use((db) => db.get('results', idLabel('real', user, id))))?.realId);

  const init: RequestInit = {
    ...Object.fromEntries(INIT_FIELDS.map((field) => [field, request[field]])),
    method,
    headers,
    signal,
    mode: mode === 'navigate' ? 'same-origin' : mode,
    body: text ? withRealIdsInBody(text, type, realIds) : sent,
  };
  const isReal = ![...realIds.values()].includes(undefined);
  return { request: new Request(withRealIdsInUrl(request.url, realIds), init), realIds, isReal };
}

/** As a network error, since that is what a page expects of a request that cannot be made yet. */
export function notCreatedYet({ url }: Request): TypeError {
  return new TypeError(`${url} names a record that the server does not have`);
}
