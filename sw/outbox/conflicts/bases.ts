import { readOf } from '../../../src/core/read-of.js';
import type { Context } from '../../../src/core/stage.js';
import { within } from '../../../src/link/deadline.js';
import type { Draft, OutboxTransaction } from '../hooks.js';
import type { RouteOutbox } from '../options.js';
import { replaces, targetOf } from '../rules/holds.js';
import type { Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import { addTags } from '../storage/dependants.js';
import { unawaited } from '../storage/transaction.js';
import { editOf, etagOf, versionOf } from './messages.js';
import { afterDelivery, afterWaiting, type Known, type Seen, versionsFor } from './rules/versions.js';

/** A write is not kept waiting longer for a cache that does not answer. */
const COPY_WAIT_MS = 1000;

/** The tag of a record's undelivered edits, and the key of the note that its last delivered one left. */
export const editsOf = (write: Write): string => `edit:${targetOf(write)}`;

export const ifMatchOf = ({ headers }: Write): string | undefined =>
  headers.find(([name]) => name === 'if-match')?.[1];

/** The copy has to be read as the edit is made: by its replay, a read may have brought someone else's version. */
export function readSeen(
  state: OutboxState,
  { conflicts }: RouteOutbox,
  context: Context,
): Promise<Seen> | undefined {
  if ((conflicts ?? state.config.outbox.conflicts) === 'overwrite' || !replaces(context.request))
    return undefined;

  async function read(): Promise<Seen> {
    const get = { user: context.user, request: readOf(context.request) };
    const request = (await state.records?.withRealIds(get)) ?? get.request;
    const copies = await state
      .copies({ ...context, request })
      ?.find((url) => url === request.url.split('#')[0]);
    for (const { response, sentAt } of copies ?? []) {
      const copy = await response();
      if (copy?.status === 200) return { copy: { ...(await versionOf(copy)), sentAt } };
    }
    return {};
  }
  return within(COPY_WAIT_MS, read(), () => ({})).catch(() => ({}));
}

async function newestWaiting({ writes }: OutboxTransaction, write: Write): Promise<Write | undefined> {
  let cursor = await writes.index('tags').openCursor(editsOf(write), 'prev');
  while (cursor?.value.state === 'failed') cursor = await cursor.continue();
  return cursor?.value;
}

async function leftBy(tx: OutboxTransaction, earlier: Write): Promise<Known | undefined> {
  const { seq, method, versions } = earlier;
  if (!versions) return undefined;
  // One that was dropped for the new edit is never sent, so the new one has to make its changes too.
  if (!(await tx.writes.count(seq))) return { ...versions.base, from: versions.given };
  return method === 'DELETE' ? undefined : afterWaiting(versions, editOf(earlier, await tx.bodies.get(seq)));
}

async function lastKnown(tx: OutboxTransaction, write: Write, { copy }: Seen): Promise<Known | undefined> {
  const { at = 0, lastEdit } = (await tx.results.get(editsOf(write))) ?? {};
  return lastEdit && at >= (copy?.sentAt ?? 0) ? lastEdit : copy;
}

/** Gives a new edit the version that it was made on. `runHooks` may drop earlier writes, and change this one. */
export async function addBase(
  tx: OutboxTransaction,
  draft: Draft,
  runHooks: () => Promise<void>,
): Promise<void> {
  const { seen } = draft;
  if (!seen) return runHooks();
  const earlier = await newestWaiting(tx, draft.write);
  await runHooks();
  const { write } = draft;
  const known = await (earlier ? leftBy(tx, earlier) : lastKnown(tx, write, seen));
  const versions = versionsFor(known, ifMatchOf(write));
  if (!versions) return;
  write.versions = { ...versions, follows: !!earlier };
  addTags(write, [editsOf(write)]);
}

/** Notes what an applied edit has left, in the transaction that removes it. */
export function noteEdit(
  tx: OutboxTransaction,
  { write, body }: Draft,
  answer: HeadersInit,
  at: number,
): void {
  const { versions, method, user } = write;
  if (!versions) return;
  const id = editsOf(write);
  const lastEdit = afterDelivery(versions, editOf(write, body), etagOf(answer));
  unawaited(method === 'DELETE' ? tx.results.delete(id) : tx.results.put({ id, user, at, lastEdit }));
}
