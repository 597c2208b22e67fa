import type { Fields, JsonAnswer, Listing, RecordChange } from '../../../src/core/records.js';
import { within } from '../../../src/link/deadline.js';
import type { Draft } from '../hooks.js';
import type { OutboxState } from '../state.js';
import { keyOf, recall, similarAnswer } from './assembled-answer.js';
import type { KnownChanges, Snapshot } from './known-changes.js';
import { asRecordWrite, printAnswer, type RecordWrite, respondWith } from './protocol.js';
import { recordRead } from './record-read.js';
import { changed } from './rules/record.js';

/** The page has waited for its receipt already, so one that knows less is better than one that is late. */
const LOOKUP_WAIT_MS = 1000;

type Known = [listing: Listing, like: JsonAnswer | undefined];

/** A deleted record is shown as it last was, and one of which nothing else is known, as it was sent. */
function listingOf({ changes }: RecordWrite, key: string, before: (Fields | undefined)[] = []): Listing {
  return {
    key,
    records: changes.map(
      (change, index) => changed(before[index], change, key) ?? before[index] ?? change.fields,
    ),
  };
}

async function lookUp(
  state: OutboxState,
  known: KnownChanges,
  { write }: Draft,
  recordWrite: RecordWrite,
): Promise<Known> {
  const { request, protocol, changes } = recordWrite;
  const [{ collection, key }] = changes as [RecordChange];
  const all = await known.snapshot();
  const older: Snapshot = (owner, name) =>
    all(owner, name).filter(({ waiting }) => !waiting || waiting.seq < write.seq);
  const get = { ...request, method: 'GET', body: undefined };
  const read = await recordRead(state, { request: get, protocol, copies: recordWrite.copies() }, older);

  const seenKey = (await keyOf(read, collection)) ?? key;
  const recalled = await recall(read, { collection, ids: changes.map(({ id }) => id) }, seenKey);
  const before = changes.map(({ id }) => recalled.find((each) => each.id === `${id}`)?.record);
  return [listingOf(recordWrite, seenKey, before), await similarAnswer(read, { collection, single: true })];
}

/** The receipt for a write that changes records: those records, as every read will now show them. */
export async function recordReceipt(
  state: OutboxState,
  known: KnownChanges,
  draft: Draft,
): Promise<Response | undefined> {
  const recordWrite = asRecordWrite(state, draft);
  if (!recordWrite) return undefined;
  const { request, protocol, changes } = recordWrite;
  const found = await within(LOOKUP_WAIT_MS, lookUp(state, known, draft, recordWrite), () => undefined).catch(
    state.report,
  );
  const [listing, like] = found || [listingOf(recordWrite, changes[0]?.key ?? ''), undefined];
  const receipt = protocol.receipt(request, listing, like);
  return receipt && respondWith(printAnswer(receipt));
}
