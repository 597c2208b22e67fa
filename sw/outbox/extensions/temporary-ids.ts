import { fields, optional, text } from '../../../src/core/config/check.js';
import type { Draft, OutboxTransaction } from '../hooks.js';
import type { OutboxExtension } from '../options.js';
import { type IdLookup, replaceInJson, replaceInUrl } from '../rules/temporary-ids.js';
import { fail } from '../rules/verdict.js';
import { type Answer, mayBeJson, type Write } from '../rules/write.js';

const HEADER = 'holdfast-temp-id';

export interface TemporaryIdOptions {
  /** What every temporary id starts with. Default: `tmp-`. */
  prefix?: string;
  /** Where a create's JSON has its temporary id, and the answer the real one, such as `data.id`. Default: `id`. */
  field?: string;
}

/** Ids are the user's own: two users may well pick the same. */
function label(kind: 'creates' | 'real', { user }: Write, temporaryId: string): string {
  return `${kind}:${JSON.stringify([user ?? null, temporaryId])}`;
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
    bytes: draft.body?.byteLength ?? 0,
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
  async function resolveIds({ writes, results }: OutboxTransaction, draft: Draft): Promise<void> {
    const { write } = draft;
    const mentioned = new Set<string>();
    replaceIds(draft, (value) => void (value.startsWith(prefix) && mentioned.add(value)));

    const realIds = new Map<string, string | number | undefined>();
    const needs: string[] = [];
    let holdsUpTo: number | undefined;
    for (const id of mentioned) {
      if (id === write.creates) continue;
      const create = await writes.index('tags').get(label('creates', write, id));
      const realId = create ? undefined : (await results.get(label('real', write, id)))?.realId;
      if (create) needs.push(create.id);
      holdsUpTo ??= create?.holdsUpTo;
      if (create || realId !== undefined) realIds.set(id, realId);
    }
    const own = `${write.method === 'POST' && idAt(jsonOf(draft), field)}`;
    const named = write.headers.find(([name]) => name === HEADER)?.[1];
    const creates = write.creates ?? named ?? (own.startsWith(prefix) && !realIds.has(own) ? own : undefined);

    replaceIds(draft, (value) => realIds.get(value));
    const tags = (write.tags ?? []).filter((tag) => !/^(needs|creates):/.test(tag));
    tags.push(...needs.map((id) => `needs:${id}`));
    if (creates) tags.push(label('creates', write, creates));
    Object.assign(draft.write, {
      creates,
      needs,
      holdsUpTo,
      tags,
      headers: write.headers.filter(([name]) => name !== HEADER),
    });
  }

  async function leaving(
    tx: OutboxTransaction,
    create: Write,
    answer: Answer | undefined,
    now: number,
  ): Promise<void> {
    const { writes, bodies, results } = tx;
    const temporaryId = create.creates as string;
    const realId = idAt(new TextDecoder().decode(answer?.body), field);
    if (realId !== undefined)
      await results.put({ id: label('real', create, temporaryId), user: create.user, at: now, realId });

    const tag = `needs:${create.id}`;
    for (const old of await writes.index('tags').getAll(tag)) {
      const write = {
        ...old,
        needs: old.needs?.filter((id) => id !== create.id),
        tags: old.tags?.filter((each) => each !== tag),
      };
      if (realId === undefined) {
        await tx.storeFailed(fail(write, 'dependency'));
        continue;
      }
      const body = await bodies.get(write.seq);
      const draft = { write, body };
      replaceIds(draft, (value) => (value === temporaryId ? realId : undefined));
      await Promise.all([
        writes.put(draft.write),
        draft.body && draft.body !== body && bodies.put(draft.body, write.seq),
      ]);
      // A retried write can be older than the create that it names, and the drain has then passed it by.
      if (write.seq < create.seq && write.state === 'pending') tx.announce('write-waiting', draft.write);
    }
  }

  return { outbox: { adding: resolveIds, changing: resolveIds, leaving } };
}
