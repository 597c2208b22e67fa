import { expect, rejection, stopWorker, test, waitForDrain } from '../harness/index.js';
import {
  bodiesAt,
  flush,
  list,
  queueOffline,
  result,
  retry,
  scriptApi,
  send,
  serveOutbox,
  states,
  writesAt,
} from './kit.js';

const signIn = (page, id, token = id) =>
  page.evaluate(([id, token]) => hf.user.signIn({ id, headers: { Authorization: token } }), [id, token]);
const signOut = (page, pending) => page.evaluate((pending) => hf.user.signOut({ pending }), pending);
const sent = (site) => writesAt(site).map(({ body, headers }) => `${body} as ${headers.authorization}`);

test('a 401 pauses the lane until signIn, which resumes it in order with the new credentials', async ({
  site,
  open,
}) => {
  serveOutbox(site);
  scriptApi(site, 401);
  const page = await open();
  await signIn(page, 'ann', 'old');
  await queueOffline(site, page, 'a', 'b');
  site.restore();
  await flush(page);
  await stopWorker(page);
  await flush(await open());
  expect(await list(page)).toMatchObject([{ state: 'paused', reason: 'unauthorized' }, { state: 'pending' }]);

  await signIn(page, 'ann', 'new');
  await waitForDrain(page);
  expect(sent(site)).toEqual(['a as old', 'a as new', 'b as new']);
});

test('a 401 to credentials that a sign-in has just replaced pauses nothing', async ({ site, open }) => {
  serveOutbox(site, { waitMs: 0 });
  const api = scriptApi(site, 'hang');
  const page = await open();
  await signIn(page, 'ann', 'old');
  await send(page, '/api/a', 'a');
  await expect.poll(() => api.hung).toHaveLength(1);
  await signIn(page, 'ann', 'new');
  api.hung[0].sendStatus(401);
  await waitForDrain(page);
  expect(sent(site)).toEqual(['a as old', 'a as new']);
});

test('where no user is named, a 401 is tried again on flush and on a page load', async ({ site, open }) => {
  serveOutbox(site);
  const api = scriptApi(site);
  api.otherwise = 401;
  const page = await open();
  await queueOffline(site, page, 'a');
  site.restore();
  await flush(page);
  const before = bodiesAt(site).length;
  await flush(page);
  expect([await states(page), bodiesAt(site).length]).toEqual([['paused'], before + 1]);
  api.otherwise = 201;
  await waitForDrain(await open());
});

test("one user's kept writes are never listed, touched or sent as another, and go when that user is back", async ({
  site,
  open,
}) => {
  serveOutbox(site);
  scriptApi(site);
  const page = await open();
  await signIn(page, 'ann');
  const [id] = await queueOffline(site, page, 'secret');
  await signOut(page, 'keep');
  await flush(page);
  site.restore();
  expect(await list(page)).toEqual([]);

  await signIn(page, 'bob');
  await stopWorker(page);
  await flush(page);
  expect((await send(page, '/api/secret', 'his')).status).toBe(201);
  expect([await list(page), await page.evaluate(() => hf.outbox.export())]).toEqual([[], []]);
  for (const call of ['retry', 'discard'])
    expect((await rejection(page, `hf.outbox.${call}('${id}')`)).code).toBe('not-found');

  await signIn(page, 'ann');
  await waitForDrain(page);
  expect(sent(site)).toEqual(['his as bob', 'secret as ann']);
});

test("signing out erases results, and with 'discard' that user's writes only", async ({ site, open }) => {
  serveOutbox(site);
  scriptApi(site, 201, 422);
  const page = await open();
  await signIn(page, 'ann');
  const [delivered, failed] = await queueOffline(site, page, 'a', 'b');
  site.restore();
  await flush(page);
  expect((await result(page, delivered)).status).toBe(201);

  await signIn(page, 'bob');
  expect([await result(page, delivered), await result(page, failed)]).toEqual([undefined, undefined]);
  await queueOffline(site, page, 'c');
  await signOut(page, 'discard');
  await signIn(page, 'bob');
  expect(await list(page)).toEqual([]);

  await signIn(page, 'ann');
  expect(await list(page)).toMatchObject([{ id: failed }]);
  expect([await result(page, delivered), (await result(page, failed)).status]).toEqual([undefined, 422]);
});

test('a write made with nobody signed in goes as a user only if the app retries it', async ({
  site,
  open,
}) => {
  serveOutbox(site);
  scriptApi(site);
  const page = await open();
  const [id] = await queueOffline(site, page, 'guest');
  await flush(page);
  await signIn(page, 'ann');
  site.restore();
  await flush(page);
  expect([await list(page), sent(site)]).toMatchObject([[{ id, state: 'paused', reason: 'no-owner' }], []]);
  await retry(page, id);
  await waitForDrain(page);
  expect(sent(site)).toEqual(['guest as ann']);
});
