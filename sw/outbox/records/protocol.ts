import type { AdapterRequest } from '../../../src/core/adapter.js';
import { digest, readBody } from '../../../src/core/bytes.js';
import { parseJsonBody, printJson } from '../../../src/core/exact-json.js';
import type { JsonAnswer, RecordChange, RecordProtocol } from '../../../src/core/records.js';
import { temporaryIdOf } from '../../../src/core/temporary-id.js';
import { reporting } from '../../kernel/adapters.js';
import type { Copies } from '../../kernel/copies.js';
import type { Draft } from '../hooks.js';
import { forAdapter } from '../messages.js';
import { credentialsOf } from '../rules/holds.js';
import type { OutboxState } from '../state.js';

/** A larger answer is passed on as it is. */
export const MAX_ANSWER_BYTES = 5e6;

/** A write that an adapter has recognised as changing records. */
export interface RecordWrite {
  request: AdapterRequest;
  protocol: RecordProtocol;
  changes: RecordChange[];
  /** What it did, by the server's answer. */
  changesBy(answer: JsonAnswer): RecordChange[] | undefined;
  /** The copies that its sender's reads would find. */
  copies(): Copies | undefined;
}

function copiesFor(state: OutboxState, { write }: Draft): Copies | undefined {
  // On a read, these would ask for the server's answer and no copy.
  const headers = write.headers.filter(([name]) => !/^(if-|cache-control|pragma)/.test(name));
  const request = new Request(write.url, { headers, credentials: write.init.credentials });
  return state.copies({ request, user: write.user });
}

export function asRecordWrite(state: OutboxState, draft: Draft): RecordWrite | undefined {
  if (draft.write.upload) return undefined;
  const request = forAdapter(draft);
  const protocol = state.adapterOf(state.routeOfStored(draft.write), request)?.records;
  const changesBy = (answer?: JsonAnswer): RecordChange[] | undefined =>
    reporting(state, () =>
      protocol?.changes(request, (index) => temporaryIdOf(draft.write.id, index), answer),
    );
  const changes = changesBy();
  if (!protocol || !changes?.length) return undefined;
  return { request, protocol, changes, changesBy, copies: () => copiesFor(state, draft) };
}

/** A token or an API key is all that tells users apart where the app names none. */
export async function ownerOf({ user, headers }: Pick<AdapterRequest, 'user' | 'headers'>): Promise<string> {
  return JSON.stringify(user ?? [await digest(credentialsOf({ headers: [...headers], init: {} }))]);
}

/** It uses up the response. */
export async function parseAnswer(response: Response): Promise<JsonAnswer> {
  const { status, headers } = response;
  const body = await readBody(response, MAX_ANSWER_BYTES).catch(() => undefined);
  return { status, headers, json: parseJsonBody(body, MAX_ANSWER_BYTES) };
}

/** An answer that Holdfast has changed or made, ready to be given out any number of times. */
export interface PrintedAnswer {
  status: number;
  headers: Headers;
  body: Blob | null;
}

export function printAnswer({ status, headers: given, json }: JsonAnswer): PrintedAnswer {
  const headers = new Headers(given);
  for (const name of ['content-length', 'content-encoding', 'content-digest']) headers.delete(name);
  return { status, headers, body: json === undefined ? null : new Blob([printJson(json)]) };
}

export function respondWith({ status, headers, body }: PrintedAnswer): Response {
  return new Response(body, { status, headers });
}
