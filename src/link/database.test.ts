import 'fake-indexeddb/auto';
import { deleteDB, openDB } from 'idb';
import { afterEach, expect, test, vi } from 'vitest';
import { createDatabase } from './database.js';

const create = (name, version = 1, closed = undefined) =>
  createDatabase({ name, version, closed, upgrade: (db, from) => from || db.createObjectStore('items') });

afterEach(() => vi.useRealTimers());

test('work is repeated on a new connection when the old one was closed', async () => {
  const database = create('closed');
  await database.use((db) => db.put('items', 'kept', 1).then(() => db.close()));

  expect(await database.use((db) => db.get('items', 1))).toBe('kept');
});

test('other failures are not repeated', async () => {
  const work = vi.fn().mockRejectedValue(new DOMException('Full', 'QuotaExceededError'));

  await expect(create('full').use(work)).rejects.toThrow('Full');
  expect(work).toHaveBeenCalledOnce();
});

test('it lets a deletion through, says so, and starts afresh', async () => {
  const closed = vi.fn();
  const database = create('deleted', 1, closed);
  await database.use((db) => db.put('items', 'lost', 1));
  await deleteDB('deleted');

  expect(closed).toHaveBeenCalledOnce();
  expect(await database.use((db) => db.count('items'))).toBe(0);
});

test('a blocked upgrade fails at its deadline, and works once the blocker has gone', async () => {
  const blocker = await openDB('blocked', 1, { upgrade: (db) => db.createObjectStore('items') });
  const database = create('blocked', 2);
  const version = () => database.use(async (db) => db.version);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });

  const first = expect(version()).rejects.toMatchObject({ code: 'storage' });
  await vi.advanceTimersByTimeAsync(3000);
  await first;
  await expect(version()).rejects.toMatchObject({ code: 'storage' });

  vi.useRealTimers();
  blocker.close();
  await vi.waitFor(async () => expect(await version()).toBe(2));
});
