import { expect, recordEvents, stopWorker, test, waitForDrain } from '../harness/index.js';
import {
  bodiesAt,
  DATABASE,
  discard,
  flush,
  list,
  queue,
  queueOffline,
  SLOW,
  scriptApi,
  send,
  serveOutbox,
  writesAt,
} from './kit.js';

/** A worker whose storing requests throw the error that `/fault?name` names, until `/fault?`. */
function faultyStorage({ createWorker }) {
  let fault = '';
  for (const method of ['add', 'put']) {
    const original = IDBObjectStore.prototype[method];
    IDBObjectStore.prototype[method] = function (...args) {
      if (fault) throw new DOMException('Injected', fault);
      return original.apply(this, args);
    };
  }
  const setFault = async ({ request }) => {
    fault = new URL(request.url).search.slice(1);
    return new Response();
  };
  createWorker({
    routes: [
      { match: '/fault', use: [setFault] },
      { match: '/api/', outbox: true },
    ],
  }).listen();
}

const refusalOf = ({ status, headers }) => [status, headers['holdfast-refused'], headers['holdfast-queued']];

test('past a limit an online write is simply sent, and an offline one is refused with the reason', async ({
  site,
  open,
}) => {
  serveOutbox(site, SLOW, { outbox: { maxWrites: 2, maxBodyBytes: 5 } });
  scriptApi(site, 503);
  const page = await open();
  const refused = await recordEvents(page, 'write-refused');
  const first = await queue(page, '/api/a', '12345');
  expect((await send(page, '/api/b', '123456')).status).toBe(201);
  await queue(page, '/api/c', 'c');
  expect((await send(page, '/api/d', 'd')).status).toBe(201);
  expect(bodiesAt(site)).toEqual(['12345', '123456', 'd']);

  site.cut();
  expect(refusalOf(await send(page, '/api/e', '123456'))).toEqual([503, 'too-large', undefined]);
  expect(refusalOf(await send(page, '/api/f', 'f'))).toEqual([503, 'outbox-full', undefined]);
  await expect.poll(refused).toMatchObject([{ reason: 'too-large' }, { reason: 'outbox-full' }]);
  await discard(page, first);
  await queue(page, '/api/g', 'g');
});

test('when storage fails there is never a receipt, and on a full disk waiting writes still drain', async ({
  site,
  open,
}) => {
  site.worker(faultyStorage);
  scriptApi(site);
  const page = await open();
  for (const fault of ['UnknownError', 'QuotaExceededError']) {
    await send(page, `/fault?${fault}`);
    expect((await send(page, '/api/live', fault)).status).toBe(201);
    site.cut();
    expect(refusalOf(await send(page, '/api/a', 'lost'))).toEqual([503, 'storage', undefined]);
    site.restore();
  }
  await send(page, '/fault?');
  await queueOffline(site, page, 'a', 'b');
  await flush(page);
  await send(page, '/fault?QuotaExceededError');
  site.restore();
  await flush(page);
  expect([await list(page), bodiesAt(site)]).toEqual([[], ['UnknownError', 'QuotaExceededError', 'a', 'b']]);
});

test('a damaged record or a lost body fails its own write, and blocks no other', async ({ site, open }) => {
  serveOutbox(site, SLOW);
  scriptApi(site, 503);
  const page = await open();
  for (const body of 'abcde') await queue(page, `/api/${body}`, body);
  await page.evaluate(async (name) => {
    const done = (request) =>
      new Promise<never>((resolve) => request.addEventListener('success', () => resolve(request.result)));
    const db: IDBDatabase = await done(indexedDB.open(name));
    const transaction = db.transaction(['writes', 'bodies'], 'readwrite');
    const writes = transaction.objectStore('writes');
    const [a, b, c, d] = await done(writes.getAll());
    writes.put({ seq: a.seq });
    writes.put(Object.assign(b, { headers: 7 }));
    writes.put(Object.assign(c, { url: 'http://' }));
    await done(transaction.objectStore('bodies').delete(d.seq));
    db.close();
  }, DATABASE);
  await stopWorker(page);
  await flush(page);

  const left = await list(page);
  expect(left).toMatchObject(Array(4).fill({ state: 'failed', reason: 'unreadable' }));
  expect(bodiesAt(site)).toEqual(['a', 'e']);
  expect(await page.evaluate(() => hf.outbox.export())).toHaveLength(4);
  for (const { id } of left) await discard(page, id);
  expect(await list(page)).toEqual([]);
});

test('a replay spends the budget of live traffic, and a write that it refuses gets a receipt', async ({
  site,
  open,
}) => {
  site.worker({
    routes: [{ match: '/api/', outbox: true, budget: 'api' }],
    budgets: { api: { limit: 2, windowMs: 3_600_000 } },
  });
  scriptApi(site, 503);
  site.app.get('/api/read', (_, response) => response.send('x'));
  const page = await open();
  await queue(page, '/api/a', 'a');
  await flush(page);
  await waitForDrain(page);
  expect((await send(page, '/api/read', undefined, { method: 'GET' })).status).toBe(429);
  await queue(page, '/api/b', 'b');
  await flush(page);
  expect(await list(page)).toMatchObject([{ reason: 'refused', failures: 0 }]);
  expect(writesAt(site)).toHaveLength(2);
});

test('flush probes an open breaker', async ({ site, open }) => {
  site.worker({ routes: [{ match: '/api/', outbox: SLOW, breaker: { failures: 1, openMs: 600_000 } }] });
  scriptApi(site, 503);
  const page = await open();
  await queue(page, '/api/a', 'a');
  expect(await page.evaluate(() => hf.breakers.list())).toMatchObject([{ state: 'open' }]);
  await flush(page);
  expect([await list(page), bodiesAt(site)]).toEqual([[], ['a', 'a']]);
});
