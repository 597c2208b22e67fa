import { expect, fetchFrom, rejection } from '../harness/index.js';
import { flush, list, queue, retry, scriptApi, states, writesAt } from '../outbox/kit.js';
import { test } from './fixtures.js';

/** `/run` gives a value that the worker draws each time its script runs. */
function worker({ createWorker }) {
  const run = crypto.randomUUID();
  const routes = [
    { match: '/run', use: [async () => new Response(run)] },
    { match: '/api/', cache: 'cache-first', outbox: true },
  ];
  createWorker({ routes }).listen();
}

test('after the worker has restarted, control calls, events and stored data all work', async ({
  site,
  open,
  engine,
}) => {
  const large = 'weather '.repeat(50_000);
  const api = scriptApi(site, 'drop');
  api.otherwise = 'drop';
  site.app.get('/api/small', (_request, response) => response.send('small'));
  site.app.get('/api/large', (_request, response) => response.send(large));
  site.worker(worker);
  const tab = await open();
  await tab.evaluate(() => hf.user.signIn({ id: 'ada', headers: { Authorization: 'Bearer ada' } }));
  await tab.evaluate(() => hf.cache.prefetch(['/api/small', '/api/large']));
  // A failed write sets no timer that would keep the worker awake.
  const id = await queue(tab, '/api/notes', 'note');
  api.otherwise = 422;
  await expect.poll(() => flush(tab).then(() => states(tab))).toEqual(['failed']);

  await expect(async () => {
    const before = (await fetchFrom(tab, '/run')).text;
    await engine.restWorker(tab);
    // This call, and not a fetch, is what finds the worker stopped.
    expect(await list(tab)).toMatchObject([{ id, state: 'failed', status: 422 }]);
    expect((await fetchFrom(tab, '/run')).text, 'the worker has started anew').not.toBe(before);
  }).toPass({ timeout: 90_000 });

  expect(await tab.evaluate(() => hf.cache.stats())).toMatchObject({ entries: 2 });
  expect((await fetchFrom(tab, '/api/small')).text).toBe('small');
  expect((await fetchFrom(tab, '/api/large')).text === large).toBe(true);
  expect(site.arrivals('/api/').filter(({ method }) => method === 'GET')).toHaveLength(2);
  expect(await rejection(tab, "hf.outbox.retry('none')")).toMatchObject({ code: 'not-found' });
  expect(await tab.evaluate(() => hf.storage())).toMatchObject({ persisted: false });

  api.otherwise = 201;
  await tab.evaluate("void hf.on('write-delivered', ({ id }) => { window.delivered = id; })");
  await retry(tab, id);
  await expect.poll(() => tab.evaluate('window.delivered')).toBe(id);
  expect(writesAt(site).at(-1).headers.authorization).toBe('Bearer ada');
});
