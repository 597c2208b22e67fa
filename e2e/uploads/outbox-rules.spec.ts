import { expect, fireSync, stopWorker } from '../harness/index.js';
import { bodiesAt, flush, list, queue, scriptApi } from '../outbox/kit.js';
import { delivered, holdFrom, makeFile, storedParts, test, upload, uploadRoutes } from './kit.js';

test("an upload waits while another user is signed in, and never has that user's credentials", async ({
  site,
  tus,
  open,
}) => {
  site.worker({ routes: uploadRoutes({ waitMs: 0, resumable: { pieceBytes: 1000 } }) });
  const page = await open();
  const signIn = (id: string) =>
    page.evaluate((id) => hf.user.signIn({ id, headers: { Authorization: `Bearer ${id}` } }), id);
  await signIn('ada');
  let passHeld: () => void;
  tus.gate = (_request, _response, pass) => {
    if (tus.requests.length === 2) passHeld = pass;
    else pass();
  };
  const sha256 = await makeFile(page, 5000);
  const { id } = await upload(page);
  await expect.poll(() => passHeld).toBeDefined();

  await signIn('bob');
  passHeld();
  await expect.poll(async () => (await tus.upload((await tus.ids())[0])).offset).toBe(1000);
  await flush(page);
  expect(await list(page)).toEqual([]);
  expect(await page.evaluate((id) => hf.outbox.body(id), id)).toBeUndefined();
  expect(tus.methods()).toEqual(['POST', 'PATCH']);

  await signIn('ada');
  expect(await tus.sha256(await delivered(page, id))).toBe(sha256);
  expect(new Set(tus.requests.map(({ headers }) => headers.authorization))).toEqual(new Set(['Bearer ada']));

  site.cut();
  await upload(page);
  await page.evaluate(() => hf.user.signOut({ pending: 'discard' }));
  expect(await storedParts(page)).toBe(0);
});

test("every piece spends the route's budget", async ({ site, tus, open }) => {
  const outbox = { resumable: { pieceBytes: 1000 }, waitMs: 0 };
  site.worker({
    routes: [{ match: '/files', methods: ['POST'], budget: 'files', outbox }],
    budgets: { files: { limit: 3, windowMs: 600_000 } },
  });
  const page = await open();
  await makeFile(page, 5000);
  await upload(page);
  await expect.poll(() => list(page)).toMatchObject([{ reason: 'refused', sentBytes: 2000, failures: 0 }]);
  expect(tus.methods()).toEqual(['POST', 'PATCH', 'PATCH']);
});

test('an upload does not begin before the writes that were waiting, and gets their ids', async ({
  site,
  tus,
  open,
}) => {
  site.worker(
    ({ createWorker, temporaryIds }, routes) => createWorker({ routes, use: [temporaryIds()] }).listen(),
    uploadRoutes(),
  );
  const api = scriptApi(site, (_request, response) => response.status(201).json({ id: 7 }), 'hang');
  const page = await open();
  const sha256 = await makeFile(page, 1000);
  site.cut();
  await queue(page, '/api/reports', '{"id":"tmp-report"}');
  await queue(page, '/api/notes', 'note');
  const { id } = await upload(
    page,
    { headers: { 'Holdfast-Temp-Id': 'tmp-video' } },
    '/files?report=tmp-report',
  );
  await queue(page, '/api/captions', '{"video":"tmp-video"}');
  site.restore();
  await expect.poll(() => api.hung).toHaveLength(1);
  await expect.poll(async () => (await list(page))[1].state).toBe('sending');
  expect(tus.requests).toEqual([]);

  api.hung[0].sendStatus(201);
  expect(await tus.sha256(await delivered(page, id))).toBe(sha256);
  expect(tus.requests[0].url).toBe('/files?report=7');
  await expect.poll(() => bodiesAt(site).at(-1)).toBe(JSON.stringify({ video: (await tus.ids())[0] }));
});

test('with the rest adapter, a new record waits for the upload that it names', async ({
  site,
  tus,
  open,
}) => {
  site.worker(
    ({ createWorker, rest }, routes) => createWorker({ routes, use: [rest()] }).listen(),
    uploadRoutes(),
  );
  scriptApi(site, (_request, response) => response.status(201).json({ id: 7 }));
  const page = await open();
  await makeFile(page, 1000);
  site.cut();
  const json = { headers: { 'Content-Type': 'application/json' } };
  const { id, location } = await upload(page, json);
  await page.evaluate((init) => fetch('/api/reports', init), {
    ...json,
    method: 'POST',
    body: JSON.stringify({ location }),
  });
  site.restore();
  const real = await delivered(page, id);
  await expect.poll(() => bodiesAt(site)).toEqual([JSON.stringify({ location: real })]);
  expect(await tus.ids()).toHaveLength(1);
});

test('a stop while the page waits leaves one upload', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes({ waitMs: 60_000 }) });
  const page = await open();
  const hold = holdFrom(tus, 1);
  const sha256 = await makeFile(page, 1e6);
  const answer = upload(page);
  await hold.reached();
  await stopWorker(page);
  hold.release();

  const { id, location } = await answer;
  expect(await tus.sha256(id ? await delivered(page, id) : location)).toBe(sha256);
  await expect.poll(() => list(page)).toEqual([]);
  expect(await tus.ids()).toHaveLength(1);
});

test('an upload goes on after its tab has closed', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes({ waitMs: 0 }) });
  site.serve('/plain', 'A page that never calls the worker');
  const page = await open();
  const hold = holdFrom(tus, 1);
  const sha256 = await makeFile(page, 1e6);
  await upload(page);
  await hold.reached();
  const other = await page.context().newPage();
  await other.goto(`${site.url}/plain`);
  await page.close();
  await stopWorker(other);
  hold.release();

  await fireSync(other, 'holdfast-outbox');
  const [id] = await tus.ids();
  await expect.poll(() => tus.sha256(id)).toBe(sha256);
});

test('with no page to renew its time, an upload rests before the browser would stop it', async ({
  site,
  tus,
  open,
  context,
}) => {
  site.worker({ routes: uploadRoutes({ waitMs: 0, resumable: { pieceBytes: 1000 } }) });
  site.serve('/plain', 'A page that never calls the worker');
  const other = await context.newPage();
  await other.goto(`${site.url}/plain`);
  const page = await open();
  let passHeld: () => void;
  tus.gate = (_request, _response, pass) => {
    if (tus.requests.length === 2) passHeld = pass;
    else pass();
  };
  const sha256 = await makeFile(page, 5000);
  await upload(page);
  await expect.poll(() => passHeld).toBeDefined();
  await page.close();

  // From now on, each reading of this clock is over two minutes after the last.
  const [worker] = context.serviceWorkers();
  await worker.evaluate('let time = performance.now(); void (performance.now = () => (time += 125_000))');
  passHeld();
  await expect.poll(() => other.evaluate(async () => (await navigator.locks.query()).held)).toEqual([]);
  expect(tus.methods()).toEqual(['POST', 'PATCH']);

  await worker.evaluate('delete performance.now');
  await open();
  const [id] = await tus.ids();
  await expect.poll(() => tus.sha256(id)).toBe(sha256);
});

test('a new version takes over in the middle of an upload, and finishes it', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes({ waitMs: 0, resumable: { pieceBytes: 1 } }) });
  const page = await open();
  const sha256 = await makeFile(page, 1e6);
  const { id } = await upload(page);
  site.worker({ routes: uploadRoutes() });
  expect(await page.evaluate(() => hf.update.check().then(hf.update.apply))).toBe(true);
  expect(await tus.sha256(await delivered(page, id))).toBe(sha256);
  expect(await tus.ids()).toHaveLength(1);
});

test('a composed worker needs uploads(), and a stored upload outlives its route', async ({
  site,
  tus,
  open,
  page,
}) => {
  const composed = (sw, { names, routes }) =>
    sw.composeWorker({ features: names.map((name) => sw[name]()), routes }).listen();
  site.worker(composed, { names: ['outbox'], routes: uploadRoutes() });
  await page.goto(site.url);
  expect(await page.evaluate('ready.catch(({ message }) => message)')).toContain(
    'options.routes[0].outbox.resumable needs the feature uploads()',
  );
  await page.close();

  site.worker(composed, { names: ['outbox', 'uploads'], routes: uploadRoutes({ waitMs: 0 }) });
  const tab = await open();
  tus.gate = (request) => request.socket.destroy();
  const sha256 = await makeFile(tab, 1000);
  const { id } = await upload(tab);
  site.worker(composed, { names: ['outbox', 'uploads'], routes: [] });
  await tab.evaluate(async () => {
    await hf.update.check();
    await hf.update.apply();
  });
  tus.gate = (_request, _response, pass) => pass();
  await flush(tab);
  expect(await tus.sha256(await delivered(tab, id))).toBe(sha256);
});
