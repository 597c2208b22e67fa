import { expect, fetchFrom, stopWorker, test } from '../harness/index.js';
import {
  discard,
  flush,
  queue,
  queueOffline,
  SLOW,
  scriptApi,
  send,
  serveOutbox,
  withoutSync,
} from '../outbox/kit.js';

/** Subscribes in a page. Gives functions for the latest status, and for each state of the connection so far. */
async function watch(page) {
  const seen = await page.evaluateHandle(() => {
    const all = [];
    hf.status.subscribe((status) => all.push(status));
    return all;
  });
  return {
    latest: async () => (await seen.jsonValue()).at(-1),
    connections: async () =>
      (await seen.jsonValue())
        .map(({ connection }) => connection)
        .filter((state, at, all) => state !== all[at - 1]),
  };
}

test('get gives one object until a change, and subscribe calls at once and no more once stopped', async ({
  site,
  open,
}) => {
  serveOutbox(site);
  const page = await open();
  const first = await page.evaluateHandle(() => {
    const { get, subscribe } = hf.status;
    const calls = [];
    subscribe((status) => calls.push(status))();
    return { calls, status: get() };
  });
  const compare = () =>
    first.evaluate(({ calls, status }) => [calls.length, calls[0] === status, status === hf.status.get()]);
  await flush(page);
  expect(await compare()).toEqual([1, true, true]);
  await queueOffline(site, page, 'a');
  await expect.poll(compare).toEqual([1, true, false]);
});

test('a cut server is offline whatever the browser says, also across a stop, and online again by itself', async ({
  site,
  open,
}) => {
  serveOutbox(site);
  const page = await open();
  const { connections, latest } = await watch(page);
  site.cut();
  await fetchFrom(page, '/api/read').catch(() => {});
  await expect.poll(connections).toEqual(['online', 'offline']);
  expect(await page.evaluate(() => navigator.onLine)).toBe(true);
  await stopWorker(page);
  await page.evaluate(() => hf.user.signIn({ id: 'ann' }));
  const [id] = await queueOffline(site, page, 'a');
  await expect.poll(latest).toMatchObject({ connection: 'offline', pending: 1 });
  await discard(page, id);
  site.restore();
  await expect.poll(latest).toMatchObject({ connection: 'online', pending: 0 });
  expect(await connections()).toEqual(['online', 'offline', 'online']);
});

test('while writes wait, a worker that has just started is not believed that the link is up', async ({
  site,
  open,
}) => {
  site.worker(withoutSync, { routes: [{ match: '/api/', outbox: SLOW }] });
  scriptApi(site, 503);
  const page = await open();
  await queue(page, '/api/a', 'a');
  await page.reload();
  await page.evaluate('ready.then(() => {})');
  await stopWorker(page);
  site.cut();

  const { latest } = await watch(page);

  await expect.poll(latest).toMatchObject({ connection: 'offline', pending: 1 });
});

test('one slow endpoint is not a stall, but a server that answers nothing is', async ({
  site,
  otherSite,
  open,
  context,
}) => {
  let answers = false;
  site.app.use((_request, response) => answers && response.end());
  otherSite.app.use(({ url }, response) => url === '/api/slow' || response.end());
  for (const each of [site, otherSite]) serveOutbox(each);
  const [stalled, slow] = [await open(), await context.newPage()];
  await slow.goto(otherSite.url);
  await slow.evaluate('ready.then(() => {})');
  const [ofStalled, ofSlow] = [await watch(stalled), await watch(slow)];
  for (const page of [slow, stalled]) await page.evaluate(() => void fetch('/api/slow'));
  await expect.poll(ofStalled.connections, { intervals: [100] }).toEqual(['online', 'stalled']);
  expect([await ofSlow.connections(), otherSite.arrivals('/sw.js').length]).toEqual([['online'], 1]);
  await stopWorker(stalled);
  await stalled.evaluate(() => hf.user.signIn({ id: 'ann' }));
  await expect.poll(() => site.arrivals('/sw.js').length).toBeGreaterThan(2);
  expect(await ofStalled.connections()).toEqual(['online', 'stalled']);
  answers = true;
  await expect.poll(ofStalled.connections, { intervals: [100] }).toEqual(['online', 'stalled', 'online']);
});

test("the counts and the last delivery are the user's own, in every tab and across a stop", async ({
  site,
  open,
}) => {
  serveOutbox(site);
  scriptApi(site, 201, 201, 422, 401);
  const [page, other] = [await open(), await open()];
  const signIn = (id) => page.evaluate((id) => hf.user.signIn({ id }), id);
  const { latest } = await watch(other);
  await signIn('ann');
  await send(page, '/api/live');
  await queueOffline(site, page, 'a', 'b', 'c');
  await expect.poll(latest).toEqual({ connection: 'offline', pending: 3, failed: 0 });
  const before = Date.now();
  site.restore();
  await flush(page);
  await expect.poll(latest).toMatchObject({ connection: 'online', pending: 1, failed: 1 });
  const status = await latest();
  expect(status.lastDeliveredAt).toBeGreaterThanOrEqual(before);
  await stopWorker(page);
  await expect.poll((await watch(await open())).latest).toEqual(status);

  await signIn('bob');
  await expect.poll(latest).toEqual({ connection: 'online', pending: 0, failed: 0 });
  await signIn('ann');
  await expect.poll(latest).toMatchObject({ pending: 0, failed: 1, lastDeliveredAt: expect.any(Number) });
});
