import { expect } from '../harness/index.js';
import { fates, list, result, retry, SLOW } from '../outbox/kit.js';
import { delivered, holdFrom, makeFile, storedParts, test, upload, uploadRoutes } from './kit.js';
import { type Gate, startTus } from './tus-server.js';

/** Lets the server do its work, and drops the connection in place of its answer. */
const losingAnswer: Gate = (request, response, pass) => {
  response.writeHead = () => {
    request.socket.destroy();
    return response;
  };
  pass();
};

test('an upload that the server has expired starts again, under a new key', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes({ waitMs: 0 }) });
  const page = await open();
  const hold = holdFrom(tus, 1);
  const sha256 = await makeFile(page, 1e6);
  const { id } = await upload(page);
  await hold.reached();
  await tus.expire();
  hold.release();

  expect(await tus.sha256(await delivered(page, id))).toBe(sha256);
  const keys = tus.requests.flatMap(({ headers }) => headers['idempotency-key'] ?? []);
  expect(new Set(keys).size).toBe(2);
});

test('lost answers to the creation and to the last piece cost no byte twice', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes() });
  const page = await open();
  let finished = 0;
  tus.options.onUploadFinish = async () => {
    finished++;
    return {};
  };
  const toLose = new Set(['POST', 'PATCH']);
  tus.gate = (request, response, pass) =>
    toLose.delete(request.method) ? losingAnswer(request, response, pass) : pass();
  const sha256 = await makeFile(page, 100_000);
  const { id } = await upload(page);

  expect(await tus.sha256(await delivered(page, id))).toBe(sha256);
  expect(tus.methods()).toEqual(['POST', 'POST', 'PATCH', 'HEAD']);
  expect(finished).toBe(1);
});

test('an upload that gets further outlasts maxFailures, whatever the errors', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes({ maxFailures: 2, resumable: { pieceBytes: 1000 } }) });
  const page = await open();
  const errors = [409, 423, 500, 404, 410, 503, 200];
  let patches = 0;
  tus.gate = (request, response, pass) => {
    if (request.method !== 'PATCH' || patches++ % 2 === 0) return pass();
    request.resume().on('end', () => response.writeHead(errors.shift()).end());
  };
  const sha256 = await makeFile(page, 8000);
  const { id } = await upload(page);

  expect(await tus.sha256(await delivered(page, id))).toBe(sha256);
  expect(errors).toEqual([]);
  expect(await tus.ids()).toHaveLength(1);
});

test('a piece that gets no answer is given up after timeoutMs', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes({ timeoutMs: 5000, resumable: { pieceBytes: 1000 } }) });
  const page = await open();
  tus.gate = (_request, _response, pass) => tus.requests.length === 3 || pass();
  const sha256 = await makeFile(page, 100_000);
  const { id } = await upload(page);
  expect(await tus.sha256(await delivered(page, id, 30_000))).toBe(sha256);
  expect(tus.methods().slice(0, 5)).toEqual(['POST', 'PATCH', 'PATCH', 'HEAD', 'PATCH']);
});

test("pieces shrink to a proxy's limit, and a file over Tus-Max-Size sends no byte", async ({
  site,
  tus,
  open,
}) => {
  site.worker({ routes: uploadRoutes({ waitMs: 60_000 }) });
  const page = await open();
  tus.gate = (request, response, pass) =>
    Number(request.headers['content-length']) > 300_000
      ? request.resume().on('end', () => response.writeHead(413).end())
      : pass();
  const sha256 = await makeFile(page, 3e6);
  expect(await tus.sha256((await upload(page)).location)).toBe(sha256);

  tus.options.maxSize = 1e6;
  tus.receivedBytes = 0;
  expect(await upload(page)).toMatchObject({ status: 413, id: null });
  expect(await storedParts(page)).toBe(0);
  site.cut();
  await upload(page);
  site.restore();
  await expect.poll(() => list(page)).toMatchObject([{ state: 'failed', reason: 'status', status: 413 }]);
  expect(tus.receivedBytes).toBe(0);
});

test('a file that the server refuses at its end is not taken for delivered', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes() });
  const page = await open();
  const refusals = [500, 422];
  tus.options.onUploadFinish = async () => {
    if (refusals.length) throw { status_code: refusals.shift(), body: 'Not a video' };
    return { status_code: 200, body: 'video 7' };
  };
  await makeFile(page, 1000);
  const { id } = await upload(page);
  await expect.poll(() => list(page)).toMatchObject([{ state: 'failed', status: 422 }]);
  expect(await result(page, id)).toEqual({ status: 422, text: 'Not a video' });

  await retry(page, id);
  await delivered(page, id);
  expect(await result(page, id)).toEqual({ status: 201, text: 'video 7' });
  expect(tus.receivedBytes).toBe(1000);
});

test('a login page pauses an upload', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes(SLOW) });
  site.serve(
    '/login',
    '<!doctype html><form method="post"><input name="user"><input type="password"></form>',
  );
  const page = await open();
  tus.gate = (_request, response) => response.writeHead(302, { Location: '/login' }).end();
  await makeFile(page, 1000);
  await upload(page);
  await expect.poll(() => fates(page)).toEqual(['paused: unauthorized']);
});

test('a tus server on another origin works with its default CORS rules', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes({ waitMs: 0 }, `${tus.url}/files`) });
  const page = await open();
  const hold = holdFrom(tus, 1);
  const sha256 = await makeFile(page, 1e6);
  const headers = { Authorization: 'Bearer mine', 'Content-Disposition': 'attachment; filename="a.mp4"' };
  const { id } = await upload(page, { headers }, `${tus.url}/files`);
  await hold.reached();
  hold.release();

  const location = await delivered(page, id);
  expect(await tus.sha256(location)).toBe(sha256);
  expect((await tus.upload(location)).metadata.filename).toBe('a.mp4');
  expect(new Set(tus.requests.map(({ headers }) => headers.authorization))).toEqual(new Set(['Bearer mine']));
});

test('a Location on another origin gets the file, and no credentials', async ({ site, open }) => {
  const tus = await startTus();
  try {
    tus.options.generateUrl = (_request, { id }) => `${tus.url}/files/${id}`;
    site.stream('/files', tus.handle);
    site.worker({ routes: uploadRoutes({ waitMs: 60_000 }) });
    const page = await open();
    await page.evaluate("document.cookie = 'session=ada'");
    await page.evaluate(() => hf.user.signIn({ id: 'ada', headers: { Authorization: 'Bearer ada' } }));
    const sha256 = await makeFile(page, 1000);
    const { location } = await upload(page, { headers: { 'X-Api-Key': 'key' }, credentials: 'include' });

    expect(await tus.sha256(location)).toBe(sha256);
    const secrets = tus.requests.map(({ headers }) => [
      headers.authorization,
      headers.cookie,
      headers['x-api-key'],
    ]);
    expect(secrets).toEqual([['Bearer ada', 'session=ada', 'key'], Array(3).fill(undefined)]);
  } finally {
    await tus.close();
  }
});

test('an upload that is redirected to a server that is down goes on', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes() });
  site.app.all('/node', (_request, response) => response.sendStatus(502));
  const page = await open();
  const toRedirect = new Set(['PATCH']);
  tus.gate = (request, response, pass) =>
    toRedirect.delete(request.method)
      ? request.resume().on('end', () => response.writeHead(307, { Location: '/node' }).end())
      : pass();
  const sha256 = await makeFile(page, 1000);
  const { id } = await upload(page);

  expect(await tus.sha256(await delivered(page, id))).toBe(sha256);
  expect(site.arrivals('/node')).toHaveLength(1);
});
