import { readOf } from '../../../src/core/read-of.js';
import { renewKey } from '../messages.js';
import { INIT_FIELDS } from '../rules/write.js';
import type { Outgoing } from '../sending/outgoing.js';
import type { OutboxState } from '../state.js';
import { editsOf, ifMatchOf } from './bases.js';
import { editOf, versionOf } from './messages.js';
import { compare } from './rules/compare.js';
import { etagToMatch, isSameVersion, type LastEdit, type Version, type Versions } from './rules/versions.js';

/** A record that changes faster than it can be merged is left to the person. */
const MAX_SENDS = 4;

type Send = (request: Request) => Promise<Response>;

const isConflict = (status: number): boolean => status === 409 || status === 412;

/** The answers to a GET that mean "not now", and that the outbox treats as it would for the write. */
const isPassing = (status: number): boolean => [401, 408, 429].includes(status) || status >= 500;

async function lastEditSince(state: OutboxState, { write, after }: Outgoing): Promise<LastEdit | undefined> {
  // The edit before this one may still be being recorded.
  if (write.versions?.follows) await after;
  const { at = 0, lastEdit } = (await state.store.use((db) => db.get('results', editsOf(write)))) ?? {};
  return at >= write.createdAt ? lastEdit : undefined;
}

function copyOf(
  request: Request,
  etag: string | undefined,
  body: BodyInit | undefined,
  isNew: boolean,
): Request {
  const { url, method, signal } = request;
  const headers = new Headers(request.headers);
  if (etag) headers.set('if-match', etag);
  else headers.delete('if-match');
  if (isNew) renewKey(headers);
  const init = Object.fromEntries(INIT_FIELDS.map((field) => [field, request[field]]));
  return new Request(url, { ...init, method, headers, body, signal });
}

/** The server's answer with the record, or else the response that is to stand for the edit's. */
async function askForRecord(request: Request, refusal: Response, send: Send): Promise<Response> {
  const response = await send(readOf(request, { cache: 'no-store', signal: request.signal }));
  const { status, redirected } = response;
  const isGone = status === 404 || status === 410;
  if (isGone && request.method === 'DELETE') return new Response(null, { status: 204 });
  return isGone || isPassing(status) || (status === 200 && !redirected) ? response : refusal;
}

/**
 * Replays an edit on the condition that its record has not changed, and deals with a change if it can. A merged body
 * is never stored: after a stop, the edit starts again as it was made, and finds out if the server has it already.
 * What this learns is put in `versions`, which the attempt stores with its outcome.
 */
export async function replayEdit(
  state: OutboxState,
  outgoing: Outgoing,
  versions: Versions,
  request: Request,
  send: Send,
): Promise<Response> {
  const { write, route } = outgoing;
  const last = await lastEditSince(state, outgoing);
  const bytes = await request.arrayBuffer();
  const original = bytes.byteLength ? bytes : undefined;
  const edit = editOf(request, original);
  const chosenOver = versions.keepsMine ? versions.theirs : undefined;
  let base: Version = { ...versions.base, etag: etagToMatch(versions, ifMatchOf(write), last) };
  let merged: string | undefined;
  versions.metUnseen = !!chosenOver || ifMatchOf(write) !== versions.given;
  if (chosenOver) [base, merged] = [chosenOver, compare(edit, base.record, chosenOver.record).body];
  else versions.theirs = undefined;

  for (let sends = 1; ; sends++) {
    const response = await send(copyOf(request, base.etag, merged ?? original, sends > 1 || !!chosenOver));
    if (!isConflict(response.status)) return response;
    const current = await askForRecord(request, response, send);
    if (current.status !== 200) return current;
    const theirs = await versionOf(current.clone());
    if (isSameVersion(base, theirs)) {
      // If-Match never accepts a weak ETag (RFC 9110, section 13.1.1). The GET has just shown that nothing changed.
      const isTooWeak = response.status === 412 && base.etag?.startsWith('W/') && !ifMatchOf(write);
      return isTooWeak ? send(copyOf(request, undefined, merged ?? original, true)) : response;
    }

    const { kind, hasUnseen, body } = compare(
      { ...edit, text: merged ?? edit.text },
      base.record,
      theirs.record,
    );
    versions.metUnseen ||= hasUnseen;
    if (kind === 'applied') return current;
    // What one of our own edits left has been merged, or chosen, already.
    const isSettled = !!theirs.etag && theirs.etag === last?.answered;
    const mayMerge = isSettled || (route.options.conflicts ?? state.config.outbox.conflicts) === 'merge';
    if (kind === 'clashing' || (kind === 'mergeable' && !mayMerge) || sends === MAX_SENDS) {
      Object.assign(versions, { theirs, keepsMine: false });
      // This 409 is not about a key that is still in progress, so it is not worth sitting out.
      write.doubts = undefined;
      return response;
    }
    [base, merged] = [theirs, body ?? merged];
  }
}
