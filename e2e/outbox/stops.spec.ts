import { expect, stopWorker, test } from '../harness/index.js';
import { bodiesAt, scriptApi, send } from './kit.js';

const UNSTORED = {
  'a route that only caches': { routes: [{ match: '/api/', cache: 'network-first' }] },
  'a route that only retries': { routes: [{ match: '/api/', retry: true }] },
  'an outbox for which it is too large': {
    routes: [{ match: '/api/', outbox: true }],
    outbox: { maxBodyBytes: 1 },
  },
} as const;

for (const [name, options] of Object.entries(UNSTORED)) {
  test(`a write in flight on ${name} arrives once though the worker stops, and the next one goes`, async ({
    site,
    open,
  }) => {
    site.worker(options);
    const api = scriptApi(site, 'hang', 'hang');
    const page = await open();
    const sent = Promise.allSettled([send(page, '/api/pay', 'first'), send(page, '/api/pay', 'other')]);
    await expect.poll(() => api.hung).toHaveLength(2);
    await stopWorker(page);
    expect(await sent).toMatchObject([{ status: 'rejected' }, { status: 'rejected' }]);
    expect((await send(page, '/api/pay', 'third')).status).toBe(201);
    expect(bodiesAt(site).sort()).toEqual(['first', 'other', 'third']);
  });
}

test('a form in flight on a route that only caches arrives once though the worker stops', async ({
  site,
  open,
}) => {
  site.worker(UNSTORED['a route that only caches']);
  const api = scriptApi(site, 'hang');
  const [page, otherPage] = [await open(), await open()];
  await page.evaluate(() => {
    document.body.innerHTML = '<form method="post" action="/api/pay"><input name="sum" value="1"></form>';
    document.forms[0].submit();
  });
  await expect.poll(() => api.hung).toHaveLength(1);
  await stopWorker(otherPage);
  expect((await send(otherPage, '/api/pay', 'next')).status).toBe(201);
  expect(bodiesAt(site)).toEqual(['sum=1', 'next']);
});
