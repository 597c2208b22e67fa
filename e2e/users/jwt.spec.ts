import { dropInPage, expect, fetchFrom, stopWorker, test, waitForDrain } from '../harness/index.js';
import { fates, flush, list, queue, send } from '../outbox/kit.js';

const part = (value: object) => Buffer.from(JSON.stringify(value)).toString('base64url');
const token = (sub: string, iat: number, iss = 'id.test') =>
  `Bearer ${part({ alg: 'HS256' })}.${part({ iss, sub, iat })}.c2ln`;
const as = (authorization: string, init = {}) => ({ headers: { authorization }, ...init });
const [ana1, ana2, ben] = [token('ana', 1), token('ana', 2), token('ben', 3)];
const NAMES = { [ana1]: 'ana1', [ana2]: 'ana2', [ben]: 'ben' };

/** An API that says which token each request had, and refuses those that have expired. */
function tokenApi(site) {
  const api = { expired: [], applied: [] };
  site.app.use('/api', ({ method, headers: { authorization = 'none' }, body }, response) => {
    if (api.expired.includes(authorization)) return response.sendStatus(401);
    const name = NAMES[authorization] ?? authorization;
    if (method === 'POST') api.applied.push(`${body} as ${name}`);
    return response.set('Vary', 'Authorization').send(name);
  });
  site.serve('/', dropInPage({ cache: '/api/', outbox: '/api/', adapters: 'jwt' }));
  return api;
}

const read = (page, init = {}, url = '/api/me') =>
  fetchFrom(page, url, init).then(
    ({ text }) => text,
    () => 'error',
  );

test('a rotated token keeps the cache and resumes waiting writes, across a stop and a reload', async ({
  site,
  open,
}) => {
  const api = tokenApi(site);
  const page = await open();
  await read(page, as(ana1));
  site.cut();
  for (const body of ['a', 'b']) await queue(page, '/api/notes', body, as(ana1, { credentials: 'omit' }));
  api.expired.push(ana1);
  site.restore();
  await expect.poll(() => flush(page).then(() => fates(page))).toEqual(['paused: unauthorized', 'held']);

  await stopWorker(page);
  const next = await open();
  expect(await list(next)).toHaveLength(2);
  site.cut();
  expect(await read(next, as(ana2))).toBe('ana1');
  // A tab that still has the old token does not bring it back.
  await queue(page, '/api/notes', 'c', as(ana1));
  await stopWorker(next);
  site.restore();
  await waitForDrain(next);
  expect(api.applied).toEqual(['a as ana2', 'b as ana2', 'c as ana2']);
});

test('a write with the new token goes after those that were paused', async ({ site, open }) => {
  const api = tokenApi(site);
  const page = await open();
  site.cut();
  await queue(page, '/api/notes', 'a', as(ana1));
  api.expired.push(ana1);
  site.restore();
  await expect.poll(() => flush(page).then(() => fates(page))).toEqual(['paused: unauthorized']);
  expect((await send(page, '/api/notes', 'b', as(ana2))).status).toBe(200);
  expect(api.applied).toEqual(['a as ana2', 'b as ana2']);
});

test("another subject or issuer never sees or sends a user's reads and writes", async ({ site, open }) => {
  const api = tokenApi(site);
  const page = await open();
  await read(page, as(ana1));
  site.cut();
  const id = await queue(page, '/api/notes', 'secret', as(ana1));
  for (const other of [token('ana', 1, 'other.test'), ben]) expect(await read(page, as(other))).toBe('error');
  await stopWorker(page);
  site.restore();

  const next = await open();
  await send(next, '/api/notes', 'his', as(ben));
  await flush(next);
  const seen = await next.evaluate(
    async (id) => [
      await hf.user.current(),
      await hf.outbox.export(),
      await hf.outbox.body(id),
      hf.status.get().pending,
    ],
    id,
  );
  expect([seen, api.applied]).toEqual([['jwt:["id.test","ben"]', [], undefined, 0], ['his as ben']]);

  await read(next, as(ana2));
  await expect.poll(() => api.applied).toEqual(['his as ben', 'secret as ana2']);
});

test('a request with an opaque or malformed token, or none, is handled as without the adapter', async ({
  site,
  open,
}) => {
  const api = tokenApi(site);
  const page = await open();
  const malformed = 'Bearer e30.%%%.x';
  expect([await read(page, as(ana1)), await read(page), await read(page, as('Bearer x'))]).toEqual([
    'ana1',
    'none',
    'Bearer x',
  ]);
  site.cut();
  expect([await read(page, as('Bearer x')), await read(page, as('Bearer y'))]).toEqual(['Bearer x', 'error']);
  for (const init of [as('Bearer x'), as(malformed), {}]) await queue(page, '/api/notes', 'n', init);
  await read(page, as(ben));
  site.restore();
  await waitForDrain(page);
  expect(api.applied).toEqual(['n as Bearer x', `n as ${malformed}`, 'n as none']);
});

test("in a worker's own file, each origin has its user, and signOut erases them all", async ({
  site,
  otherSite,
  open,
}) => {
  otherSite.app.use((_request, response, next) => {
    response.set({ 'Access-Control-Allow-Origin': '*', 'Access-Control-Allow-Headers': 'authorization' });
    next();
  });
  const [api, otherApi] = [site, otherSite].map(tokenApi);
  site.serve('/', dropInPage({ worker: '/sw.js' }));
  site.worker(({ createWorker, jwt }, other) => {
    const shared = { match: '/api/logo', cache: { strategy: 'network-first', shared: true } };
    const routes = [shared, { match: ['/api/', other], cache: 'network-first', outbox: true }];
    createWorker({ routes, use: [jwt()] }).listen();
  }, `${otherSite.url}/api/`);
  const page = await open();
  await read(page, as(ben), '/api/logo');
  await read(page, as(ana1));
  for (const each of [site, otherSite]) each.cut();
  expect(await read(page, as(ana1), '/api/logo')).toBe('error');
  await queue(page, '/api/notes', 'here', as(ana1));
  await queue(page, `${otherSite.url}/api/notes`, 'there', as(ben));
  for (const each of [site, otherSite]) each.restore();
  await waitForDrain(page);
  expect([api.applied, otherApi.applied]).toEqual([['here as ana1'], ['there as ben']]);

  site.cut();
  await queue(page, '/api/notes', 'dropped', as(ana1));
  await page.evaluate(() => hf.user.signOut({ pending: 'discard' }));
  expect(await page.evaluate(() => hf.user.current())).toBeUndefined();
  expect([await read(page, as(ana2)), await list(page)]).toEqual(['error', []]);
});
