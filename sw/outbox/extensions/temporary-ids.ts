import { fields, optional, text } from '../../../src/core/config/check.js';
import type { Draft, OutboxTransaction } from '../hooks.js';
import type { OutboxExtension } from '../options.js';
import { type IdLookup, replaceInJson, replaceInUrl } from '../rules/temporary-ids.js';
import { type Answer, mayBeJson, type Write } from '../rules/write.js';
import { noteCreates, noteNeeds, releaseDependants, storeRealIds } from '../storage/dependants.js';

const HEADER = 'holdfast-temp-id';

export interface TemporaryIdOptions {
  /** What every temporary id starts with. Default: `tmp-`. */
  prefix?: string;
  /** Where a create's JSON has its temporary id, and the answer the real one, such as `data.id`. Default: `id`. */
  field?: string;
}

function textOf(body: ArrayBuffer | undefined): string {
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(body);
  } catch {
    return '';
  }
}

function idAt(json: string, field: string): string | number | undefined {
  try {
    // A 64-bit id does not fit a number, so it is kept as it was written, where the browser gives that.
    const parsed = JSON.parse(json, (_key, value, context?: { source?: string }) =>
      typeof value === 'number' && !Number.isSafeInteger(value) ? context?.source : value,
    );
    const id = field.split('.').reduce((parent, key) => parent?.[key], parsed);
    return typeof id === 'number' || (id && typeof id === 'string') ? id : undefined;
  } catch {
    return undefined;
  }
}

function jsonOf({ write, body }: Draft): string {
  return mayBeJson(write) ? textOf(body) : '';
}

function replaceIds(draft: Draft, lookup: IdLookup): void {
  const json = jsonOf(draft);
  const replaced = replaceInJson(json, lookup);
  if (replaced !== json) draft.body = new TextEncoder().encode(replaced).buffer;
  draft.write = {
    ...draft.write,
    url: replaceInUrl(draft.write.url, lookup),
    bytes: draft.body?.byteLength ?? draft.write.bytes,
  };
}

/**
 * Lets the app create a record offline under an id of its own, and use that id in later writes. They wait for the
 * create, and then get the server's id in their URL and JSON body. Put it in the worker's `use`.
 *
 * @example
 * createWorker({ routes: [{ match: '/api/', outbox: true }], use: [temporaryIds()] }).listen();
 * // In the page: POST /api/notes {"id":"tmp-1"}, then PUT /api/notes/tmp-1.
 */
export function temporaryIds(options: TemporaryIdOptions = {}): OutboxExtension {
  const { prefix, field } = fields(options, 'temporaryIds', {
    prefix: optional(text, 'tmp-'),
    field: optional(text, 'id'),
  });

  /** Puts in the real ids that are known, and notes the creates that the write must wait for. */
  async function resolveIds(tx: OutboxTransaction, draft: Draft): Promise<void> {
    const { write } = draft;
    const mentioned = new Set<string>();
    replaceIds(draft, (value) => void (value.startsWith(prefix) && mentioned.add(value)));

    const realIds = await noteNeeds(tx, write, mentioned);
    const own = `${write.method === 'POST' && idAt(jsonOf(draft), field)}`;
    const named = write.headers.find(([name]) => name === HEADER)?.[1];
    const creates = write.creates ?? named ?? (own.startsWith(prefix) && !realIds.has(own) ? own : undefined);

    if (creates) noteCreates(write, [creates]);
    draft.write = { ...write, headers: write.headers.filter(([name]) => name !== HEADER) };
    replaceIds(draft, (value) => realIds.get(value));
  }

  async function leaving(
    tx: OutboxTransaction,
    create: Write,
    answer: Answer | undefined,
    now: number,
  ): Promise<void> {
    const temporaryId = create.creates as string;
    const realId = idAt(new TextDecoder().decode(answer?.body), field);
    if (realId === undefined) return releaseDependants(tx, create);
    await storeRealIds(tx, create, [[temporaryId, realId]], now);
    await releaseDependants(tx, create, (draft) =>
      replaceIds(draft, (value) => (value === temporaryId ? realId : undefined)),
    );
  }

  return { outbox: { adding: resolveIds, changing: resolveIds, leaving } };
}
