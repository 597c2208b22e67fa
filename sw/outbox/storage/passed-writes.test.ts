import 'fake-indexeddb/auto';
import { expect, test } from 'vitest';
import { trackHolds } from '../rules/holds.js';
import { createPassedWrites } from './passed-writes.js';
import { createStore } from './store.js';

test('a write that is revived while a drain waits for the database is not passed over', async () => {
  const passed = createPassedWrites(() => trackHolds(() => false));
  const store = createStore(
    { scope: 'https://app.test/', owners: async () => [undefined], bus: { emit() {} } },
    passed,
  );
  const write = {
    seq: 1,
    id: 'a',
    method: 'POST',
    url: 'https://app.test/',
    lane: 'lane',
    headers: [],
    init: {},
  };
  const firstFree = () => store.change(async (tx) => (await passed.firstFree(tx, 'lane'))?.value.id);
  await store.change((tx) => tx.writes.put({ ...write, state: 'failed' }));
  expect(await firstFree()).toBeUndefined();

  const reviving = store.change(async (tx) => {
    const revived = { ...(await tx.writes.get(1)), state: 'pending' };
    tx.announce('write-waiting', revived);
    await tx.writes.put(revived);
  });
  const draining = firstFree();
  await reviving;
  expect([await draining, await firstFree()]).toEqual(['a', 'a']);
});
