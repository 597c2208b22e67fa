import { expect, fetchFrom, test, waitForDrain } from '../harness/index.js';
import { flush, queue, states, writesAt } from '../outbox/kit.js';

const bearing = (token: string, init = {}) => ({ headers: { Authorization: token }, ...init });
const signIn = (page, token: string) =>
  page.evaluate((token) => hf.user.signIn({ id: 'ana', headers: { Authorization: token } }), token);
const tokensAt = (site, prefix: string) => writesAt(site, prefix).map(({ headers }) => headers.authorization);

test("a 401 to the app's own, other token stands, live or replayed, and one to the user's is refreshed", async ({
  site,
  open,
}) => {
  site.app.use((request, response) =>
    response.sendStatus(request.get('authorization') === 'renewed' ? 200 : 401),
  );
  site.worker(({ createWorker }) =>
    createWorker({
      routes: [{ match: '/api/', outbox: true }],
      auth: { refresh: async () => ({ Authorization: 'renewed' }) },
    }).listen(),
  );
  const page = await open();
  await signIn(page, 'ana');
  const remove = async (url, init) => (await fetchFrom(page, url, { method: 'DELETE', ...init })).status;

  expect(await remove('/api/live', bearing('guest'))).toBe(401);
  expect(tokensAt(site, '/api/live')).toEqual(['guest']);
  // The app does not learn of a refresh, and goes on sending the token that it gave.
  for (const credentials of ['same-origin', 'omit'])
    expect(await remove('/api/own', bearing('ana', { credentials }))).toBe(200);

  site.cut();
  await queue(page, '/api/queued', undefined, bearing('guest', { method: 'DELETE' }));
  site.restore();
  await expect.poll(() => flush(page).then(() => states(page))).toEqual(['paused']);
  expect(tokensAt(site, '/api/queued')).toEqual(['guest']);
});

test('a queued write without cookies gets the new token if it had one', async ({ site, open }) => {
  site.app.use((_request, response) => response.sendStatus(201));
  site.worker({ routes: [{ match: '/api/', outbox: true }] });
  const page = await open();
  await signIn(page, 'old');
  site.cut();
  await queue(page, '/api/a', 'a', bearing('old', { credentials: 'omit' }));
  await queue(page, '/api/b', 'b', { credentials: 'omit' });
  await signIn(page, 'new');
  site.restore();
  await waitForDrain(page);
  expect(tokensAt(site, '/api/')).toEqual(['new', undefined]);
});
