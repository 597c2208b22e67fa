import { isJson } from '../../../src/core/content-type.js';
import { parseJsonBody } from '../../../src/core/exact-json.js';
import { isHtml } from '../../../src/core/html/answer-page.js';
import type { JsonAnswer, RecordId } from '../../../src/core/records.js';
import { isTemporaryId, temporaryIdsIn } from '../../../src/core/temporary-id.js';
import { within } from '../../../src/link/deadline.js';
import type { Draft, OutboxTransaction, RecordHooks } from '../hooks.js';
import { fail } from '../rules/verdict.js';
import type { Write } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import { addTags, noteCreates, noteNeeds, releaseDependants, storeRealIds } from '../storage/dependants.js';
import { createJournal, type JournalEntry } from '../storage/journal.js';
import { type KnownChanges, RECORDS_TAG } from './known-changes.js';
import { asRecordWrite, MAX_ANSWER_BYTES, ownerOf, parseAnswer, type RecordWrite } from './protocol.js';
import {
  bytesAsText,
  mayNameRecords,
  type RealIds,
  withRealIdsInBody,
  withRealIdsInUrl,
} from './rules/real-ids.js';

/** A page that waits for its answer is held this long at most for the body, which nearly always comes with the head. */
const BODY_WAIT_MS = 200;

/** The type of a body that may name records. */
function textTypeOf({ headers }: Write): string | undefined {
  return headers.find(([name, value]) => name === 'content-type' && mayNameRecords(value))?.[1];
}

function replaceIds(draft: Draft, realIds: RealIds): void {
  const { write, body } = draft;
  const type = textTypeOf(write);
  if (body && type) draft.body = withRealIdsInBody(body, type, realIds);
  draft.write = {
    ...write,
    url: withRealIdsInUrl(write.url, realIds),
    bytes: draft.body?.byteLength ?? write.bytes,
  };
}

/** What becomes of the writes that change records, or name temporary ids, as they enter and leave the outbox. */
export function createWriteHooks(
  state: OutboxState,
  known: KnownChanges,
): Pick<RecordHooks, 'adding' | 'changing' | 'delivered' | 'handedOver'> {
  const { now } = state;
  const addToJournal = createJournal();

  /** Gives whether every temporary id that the write names is real by now, or will be. */
  async function resolveIds(tx: OutboxTransaction, draft: Draft): Promise<boolean> {
    const named = temporaryIdsIn(
      `${draft.write.url} ${textTypeOf(draft.write) ? bytesAsText(draft.body) : ''}`,
    );
    const realIds = await noteNeeds(tx, draft.write, named);
    if (realIds.size) replaceIds(draft, realIds);
    const { changes } = asRecordWrite(state, draft) ?? {};
    const created = changes?.flatMap(({ kind, id }) =>
      kind === 'create' && isTemporaryId(id) && !named.includes(id) ? id : [],
    );
    if (created) addTags(draft.write, [RECORDS_TAG]);
    if (created?.length) noteCreates(draft.write, created);
    return realIds.size === named.length;
  }

  /** A page that has had its answer needs the journal only where the cache would keep such a record too. */
  async function mayKeep(recordWrite: RecordWrite, { headers }: JsonAnswer): Promise<boolean> {
    const { request, changes } = recordWrite;
    const copies = recordWrite.copies();
    const variesByCookie = request.user === undefined && /cookie|\*/i.test(headers.get('vary') ?? '');
    if (!copies || !(variesByCookie || /no-store/i.test(headers.get('cache-control') ?? ''))) return !!copies;
    const found = copies.find((other) => changes.some(({ collection }) => other.startsWith(collection)), {
      anyKey: true,
    });
    return (await within(BODY_WAIT_MS, found, () => [])).length > 0;
  }

  async function entryOf(
    recordWrite: RecordWrite,
    answer: JsonAnswer,
    waited: boolean,
  ): Promise<JournalEntry> {
    const changes = recordWrite.changesBy(answer) ?? recordWrite.changes;
    const etag = answer.headers.get('etag') ?? undefined;
    return { owner: await ownerOf(recordWrite.request), at: now(), waited, etag, changes };
  }

  function journal(tx: OutboxTransaction, write: Write, entry: JournalEntry): Promise<void> {
    known.journalChanged();
    return addToJournal(tx, write, entry);
  }

  return {
    async adding(tx, draft) {
      // Its create was discarded, or is forgotten. The server must not get an id that it never gave.
      if (!(await resolveIds(tx, draft))) draft.write = { ...fail(draft.write, 'dependency'), holdsUpTo: 0 };
    },
    async changing(tx, draft) {
      await resolveIds(tx, draft);
    },
    async delivered(draft, given) {
      const recordWrite = given && asRecordWrite(state, draft);
      if (!given || !recordWrite) return undefined;
      const json = parseJsonBody(given.body, MAX_ANSWER_BYTES);
      const entry = await entryOf(
        recordWrite,
        { status: given.status, headers: new Headers(given.headers), json },
        true,
      );
      const pairs = recordWrite.changes.flatMap(({ kind, id }, index): [string, RecordId][] =>
        kind === 'create' && isTemporaryId(id) ? [[id, entry.changes[index]?.id ?? id]] : [],
      );
      const realIds = new Map(pairs.filter(([, real]) => !isTemporaryId(real)));

      return async (tx, mayStore) => {
        if (mayStore) await journal(tx, draft.write, entry);
        if (!pairs.length || realIds.size < pairs.length) return;
        await storeRealIds(tx, draft.write, realIds, entry.at);
        await releaseDependants(tx, draft.write, (dependant) => replaceIds(dependant, realIds));
      };
    },
    async handedOver(draft, response) {
      const isApplied = response.ok && !response.redirected && !isHtml(response);
      const recordWrite = isApplied && draft.write.tags?.includes(RECORDS_TAG) && asRecordWrite(state, draft);
      if (!recordWrite) return undefined;
      const bare = { status: response.status, headers: response.headers, json: undefined };
      const answer = isJson(response)
        ? await within(BODY_WAIT_MS, parseAnswer(response.clone()), () => bare)
        : bare;
      const entry = await entryOf(recordWrite, answer, false);
      // No page has seen this write's temporary ids. A POST that gave no real one was probably no create.
      entry.changes = entry.changes.filter(({ id }) => !isTemporaryId(id));
      if (!entry.changes.length || !(await mayKeep(recordWrite, answer))) return undefined;
      return async (tx, mayStore) => {
        if (mayStore) await journal(tx, draft.write, entry);
      };
    },
  };
}
