import { argument, text } from '../../src/core/config/check.js';
import { HoldfastError } from '../../src/core/errors.js';
import type { ExportedWrite, OutboxControl, WriteInfo } from '../../src/link/api/outbox.js';
import { within } from '../../src/link/deadline.js';
import { FileResponse } from '../kernel/control/answer-call.js';
import { refuseForLackOf } from '../kernel/missing-features.js';
import { toExported } from './exported-write.js';
import type { OutboxTransaction } from './hooks.js';
import { toResponse } from './messages.js';
import { resume } from './owners.js';
import { revive } from './rules/verdict.js';
import { checked, describe, isShownTo, ownedBy, type Write } from './rules/write.js';
import { BUSY_MS, type Drains, FLUSH_WAIT_MS } from './sending/drains.js';
import type { OutboxState } from './state.js';
import { RESULT_LIFE_MS } from './storage/answers.js';
import { forgetIds } from './storage/dependants.js';
import { unawaited } from './storage/transaction.js';
import { changedHeaders, checkChanges } from './write-changes.js';

const WAKE_WAIT_MS = 300;

/** `hf.outbox`. It shows the signed-in user's writes, and those made while nobody was signed in. */
export function createControl(state: OutboxState, drains: Drains): OutboxControl {
  const { store, flights, config, now, waitUntil } = state;

  async function visible(): Promise<[Write, WriteInfo][]> {
    const all = await store.use((db) => db.getAll('writes'));
    const owners = await state.owners();
    const holds = state.newHolds();
    return all
      .filter((write) => isShownTo(owners, write))
      .map(checked)
      .map((write) => {
        const info = { ...describe(write), heldBy: holds.holderOf(write) };
        holds.passes(write);
        if (info.state === 'sending' && !flights.has(write.seq)) info.state = 'pending';
        return [
          write,
          owners.includes(write.user) || info.state === 'failed'
            ? info
            : { ...info, state: 'paused', reason: 'no-owner' },
        ];
      });
  }

  async function findVisible(id: string): Promise<Write | undefined> {
    argument(text, id, 'id');
    const write = await store.use((db) => db.getFromIndex('writes', 'id', id));
    return write && isShownTo(await state.owners(), write) ? write : undefined;
  }

  /** Gives the write as it was. */
  async function changeOne(
    id: string,
    work: (tx: OutboxTransaction, write: Write, user: string | undefined) => Promise<void>,
  ): Promise<Write> {
    argument(text, id, 'id');
    const owners = await state.owners();
    const found = await store.change(
      async (tx) => {
        // A damaged record that has lost its id is listed by its key.
        const write = (await tx.writes.index('id').get(id)) ?? (await tx.writes.get(Number(id) || 0));
        if (!write || checked(write).id !== id || !isShownTo(owners, write)) {
          throw new HoldfastError(
            'not-found',
            `No undelivered write has the id ${id}.`,
            'Take it from list().',
          );
        }
        await work(tx, checked(write), write.user ?? owners[0]);
        return checked(write);
      },
      { strict: true },
    );
    waitUntil(drains.drainAll('signal'));
    return found;
  }

  async function flush(): Promise<void> {
    state.passed.forget();
    if ((await state.user()) === undefined) await resume(state, undefined);
    await drains.drainAll('flush');
  }

  return {
    list: async () => (await visible()).map(([, info]) => info),
    flush: () => within(FLUSH_WAIT_MS, flush(), () => {}),
    async retry(id, given) {
      const { body, headers } = argument(checkChanges, given ?? {}, 'changes');
      const bytes = body === undefined ? undefined : await new Blob([body]).arrayBuffer();
      if (bytes && bytes.byteLength > config.outbox.maxBodyBytes) {
        throw new HoldfastError(
          'argument',
          'changes.body is over outbox.maxBodyBytes.',
          'Give a smaller one.',
        );
      }
      await changeOne(id, async (tx, old, user) => {
        const changed = bytes || headers;
        if (bytes && old.upload)
          throw new HoldfastError(
            'argument',
            'An upload keeps its file.',
            'Discard it, and upload the other.',
          );
        if (flights.has(old.seq)) {
          if (changed)
            throw new HoldfastError('conflict', `The write ${id} is being sent.`, 'Wait for its answer.');
          return;
        }
        const write = ownedBy(revive(old, now()), user);
        // With new credentials it is still the write that may have arrived already.
        const isNew = !!bytes || Object.keys(headers ?? {}).some((name) => !/^authorization$/i.test(name));
        write.headers = changedHeaders(write, headers, isNew);
        if (isNew) write.doubts = undefined;
        const draft = { write, body: bytes };
        if (bytes) {
          write.bytes = bytes.byteLength;
          forgetIds(write);
          await state.uploads?.naming(tx, draft);
          await state.records?.changing(tx, draft);
          for (const { outbox } of state.routeOfStored(write).use) await outbox?.changing?.(tx, draft);
        }
        unawaited(
          tx.writes.put(draft.write),
          tx.results.delete(id),
          draft.body && tx.bodies.put(draft.body, write.seq),
        );
        tx.announce('write-waiting', draft.write);
      });
    },
    async keepMine(id) {
      const { choosingMine } = state.conflicts ?? refuseForLackOf('conflicts', 'hf.outbox.keepMine');
      await changeOne(id, async (tx, old, user) => {
        const write = ownedBy({ ...revive(old, now()), versions: choosingMine(old) }, user);
        unawaited(tx.writes.put(write), tx.results.delete(id));
        tx.announce('write-waiting', write);
      });
    },
    async discard(id) {
      const discarded = await changeOne(id, (tx, write) => {
        flights.get(write.seq)?.abort();
        tx.announce('write-discarded', write);
        return state.finish(tx, write);
      });
      if (state.uploads) waitUntil(state.uploads.terminate(discarded));
    },
    async body(id) {
      const write = await findVisible(id);
      if (!write) return undefined;
      const headers = checked(write).headers.filter(([name]) => name === 'content-type');
      const file = write.upload && (await state.uploads?.file(write));
      if (file) return new FileResponse(file, { headers });
      const body = await store.use((db) => db.get('bodies', write.seq)).catch(() => undefined);
      if (write.bytes && !(body instanceof ArrayBuffer)) return undefined;
      return new Response(body, { headers });
    },
    async conflict(id) {
      const write = await findVisible(id);
      return (
        write &&
        state.conflicts?.conflictOf({ write, body: await store.use((db) => db.get('bodies', write.seq)) })
      );
    },
    async result(id) {
      argument(text, id, 'id');
      const result = await store.use((db) => db.get('results', id));
      const owners = await state.owners();
      const shown = result && isShownTo(owners, result) && now() - (result.at ?? now()) < RESULT_LIFE_MS;
      return shown ? toResponse(result.answer) : undefined;
    },
    async export() {
      const exported: ExportedWrite[] = [];
      for (const [write, info] of await visible()) {
        const body = await store.use((db) => db.get('bodies', write.seq)).catch(() => undefined);
        exported.push(toExported(write, info, body));
      }
      return exported;
    },
    async wake(trigger) {
      const draining = drains.drainAll(trigger).then(() => Infinity);
      // If even finding the lanes takes this long, nothing is known yet of what is due, so the page must ask again.
      const unknownMs = await within(WAKE_WAIT_MS, draining, () => BUSY_MS);
      const dueMs = drains.dueInMs();
      const inMs = Math.min(dueMs, unknownMs, drains.expiryInMs());
      return { inMs: inMs < Infinity ? inMs : undefined, persist: config.outbox.persist && dueMs < Infinity };
    },
  };
}
