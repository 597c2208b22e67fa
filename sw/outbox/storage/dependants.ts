import type { RecordId } from '../../../src/core/records.js';
import type { Draft, OutboxTransaction } from '../hooks.js';
import { fail } from '../rules/verdict.js';
import type { Write } from '../rules/write.js';

/* A write that names a temporary id is a dependant of the create that made it up, and waits for the real id. */

/** Ids are the user's own: two users may well pick the same. */
export function idLabel(kind: 'creates' | 'real', user: string | undefined, temporaryId: string): string {
  return `${kind}:${JSON.stringify([user ?? null, temporaryId])}`;
}

export function addTags(write: Write, tags: string[]): void {
  write.tags = [...new Set([...(write.tags ?? []), ...tags])];
}

/** Lets later writes find this one by the ids that it creates. */
export function noteCreates(write: Write, temporaryIds: string[]): void {
  write.creates ??= temporaryIds[0];
  addTags(
    write,
    temporaryIds.map((id) => idLabel('creates', write.user, id)),
  );
}

/** Undoes `noteNeeds` and the tags of `noteCreates`, for a write whose body is about to change. */
export function forgetIds(write: Write): void {
  write.needs = undefined;
  write.tags = write.tags?.filter((tag) => !/^(needs|creates):/.test(tag));
}

/**
 * Makes a write wait for the creates of these ids. Gives the real id of each that is delivered, and `undefined` for
 * each that is still to be. An id that no create has made is left out.
 */
export async function noteNeeds(
  { writes, results }: OutboxTransaction,
  write: Write,
  temporaryIds: Iterable<string>,
): Promise<Map<string, RecordId | undefined>> {
  const realIds = new Map<string, RecordId | undefined>();
  for (const id of temporaryIds) {
    if (id === write.creates) continue;
    const create = await writes.index('tags').get(idLabel('creates', write.user, id));
    const realId = create ? undefined : (await results.get(idLabel('real', write.user, id)))?.realId;
    if (create || realId !== undefined) realIds.set(id, realId);
    if (!create || create.id === write.id) continue;
    write.needs = [...new Set([...(write.needs ?? []), create.id])];
    write.holdsUpTo ??= create.holdsUpTo;
    addTags(write, [`needs:${create.id}`]);
  }
  return realIds;
}

export async function storeRealIds(
  { results }: OutboxTransaction,
  { user }: Write,
  realIds: Iterable<[string, RecordId]>,
  at: number,
): Promise<void> {
  await Promise.all(
    [...realIds].map(([id, realId]) => results.put({ id: idLabel('real', user, id), user, at, realId })),
  );
}

/** Ends the wait of a create's dependants. `replaceIds` puts the real ids in one; without it, they all fail. */
export async function releaseDependants(
  tx: OutboxTransaction,
  create: Write,
  replaceIds?: (draft: Draft) => void,
): Promise<void> {
  const { writes, bodies } = tx;
  const tag = `needs:${create.id}`;
  for (const old of await writes.index('tags').getAll(tag)) {
    const write = {
      ...old,
      needs: old.needs?.filter((id) => id !== create.id),
      tags: old.tags?.filter((each) => each !== tag),
    };
    if (!replaceIds) {
      await tx.storeFailed(fail(write, 'dependency'));
      continue;
    }
    const body = await bodies.get(write.seq);
    const draft = { write, body };
    replaceIds(draft);
    await Promise.all([
      writes.put(draft.write),
      draft.body && draft.body !== body && bodies.put(draft.body, write.seq),
    ]);
    // A retried write can be older than the create that it names, and the drain has then passed it by.
    if (write.seq < create.seq && write.state === 'pending') tx.announce('write-waiting', draft.write);
  }
}
