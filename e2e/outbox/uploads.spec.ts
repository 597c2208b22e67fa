import { expect, fetchFrom, recordEvents } from '../harness/index.js';
import { delivered, holdFrom, makeFile, storedParts, test, upload, uploadRoutes } from '../uploads/kit.js';
import { roughRide } from '../uploads/rough-ride.js';
import { bodiesAt, discard, fates, list, queue, result, retry, scriptApi, send } from './kit.js';

test('one fetch becomes a tus upload, and the page gets its Location', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes({ waitMs: 60_000 }) });
  const page = await open();
  const progress = await recordEvents(page, 'write-progress');
  const sha256 = await makeFile(page, 9e6);
  const headers = {
    'Content-Disposition': "attachment; filename*=UTF-8''Br%C3%BCcke%2C%201.mp4",
    'X-Job': '7',
  };
  const { status, location, text } = await upload(page, { headers });

  expect(status).toBe(201);
  expect(JSON.parse(text)).toEqual({ id: (await tus.ids())[0], location });
  expect(await tus.sha256(location)).toBe(sha256);
  expect((await tus.upload(location)).metadata).toEqual({ filename: 'Brücke, 1.mp4', filetype: 'video/mp4' });
  expect(tus.methods().join()).toMatch(/^POST(,PATCH){2,}$/);
  for (const { method, headers } of tus.requests) {
    expect(headers).toMatchObject({ 'tus-resumable': '1.0.0', 'x-job': '7' });
    expect('idempotency-key' in headers, method).toBe(method === 'POST');
  }
  expect((await progress())[0]).toMatchObject({ sentBytes: 262_144, bytes: 9e6, fileName: 'Brücke, 1.mp4' });
  expect(await storedParts(page)).toBe(0);

  await makeFile(page, 0);
  const empty = await upload(page);
  expect(empty.status).toBe(201);
  expect(await tus.upload(empty.location)).toMatchObject({ size: 0, offset: 0 });
});

test('a file arrives whole through dropped connections, a worker stop and a SIGKILL', async ({
  site,
  tus,
}, info) => {
  await roughRide(site, tus, info.outputPath(), { bytes: 20e6, drops: 3, stops: 1, timeout: 45_000 });
});

test('a long upload holds back only the writes that name its Location', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes({ waitMs: 0 }) });
  scriptApi(site);
  const page = await open();
  const hold = holdFrom(tus, 1);
  await makeFile(page, 2e6);
  const { id, location: temporary } = await upload(page);
  await hold.reached();
  await expect
    .poll(() => list(page))
    .toMatchObject([{ id, state: 'sending', sentBytes: 262_144, bytes: 2e6 }]);

  const report = (location: string) => JSON.stringify({ video: location, id: location.split('/').at(-1) });
  await queue(page, '/api/reports', report(temporary));
  expect((await send(page, '/api/notes', 'small')).status).toBe(201);
  await makeFile(page, 1000);
  await delivered(page, (await upload(page)).id);
  expect(await list(page)).toMatchObject([{ id }, { heldBy: id }]);

  hold.release();
  const location = await delivered(page, id);
  await expect.poll(() => bodiesAt(site)).toEqual(['small', report(location)]);
  await send(page, `/api/late?${new URLSearchParams({ video: temporary })}`, report(temporary));
  await expect.poll(() => bodiesAt(site).at(2)).toBe(report(location));
  expect(site.arrivals('/api/late')[0].url).toBe(`/api/late?${new URLSearchParams({ video: location })}`);
});

test('discarding terminates the upload, and fails the writes that name it', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes({ waitMs: 0 }) });
  const page = await open();
  const hold = holdFrom(tus, 1);
  await makeFile(page, 1e6);
  const { id, location } = await upload(page);
  await hold.reached();
  await queue(page, '/api/reports', location);
  expect(await tus.ids()).toHaveLength(1);

  await discard(page, id);
  await expect.poll(tus.ids).toEqual([]);
  await queue(page, '/api/later', location);
  expect(await fates(page)).toEqual(['failed: dependency', 'failed: dependency']);
  expect(await storedParts(page), 'the bodies of those two').toBe(2);
  expect(site.arrivals('/api/')).toEqual([]);
});

test('a server that does not speak tus fails the write, which keeps its file', async ({
  site,
  tus,
  open,
}) => {
  site.worker({ routes: uploadRoutes() });
  const page = await open();
  const sha256 = await makeFile(page, 1e6);
  const servers = {
    200: (response) => response.end('fine'),
    201: (response) => response.writeHead(201, { Location: '/files/7' }).end('fine'),
    404: (response) => response.writeHead(404).end('fine'),
  };
  let id: string;
  for (const [status, answer] of Object.entries(servers)) {
    tus.gate = (_request, response) => answer(response);
    ({ id } = await upload(page));
    const failed = { id, state: 'failed', reason: 'not-resumable', status: Number(status) };
    await expect.poll(async () => (await list(page)).at(-1)).toMatchObject(failed);
    expect(await result(page, id)).toMatchObject({ text: 'fine' });
  }
  expect(tus.receivedBytes).toBe(0);
  expect(await page.evaluate(async (id) => (await (await hf.outbox.body(id)).blob()).size, id)).toBe(1e6);

  tus.gate = (_request, _response, pass) => pass();
  await retry(page, id);
  expect(await tus.sha256(await delivered(page, id))).toBe(sha256);
});

test("a page's own tus client, and a form, pass as they are", async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes() });
  const page = await open();
  const headers = { 'Tus-Resumable': '1.0.0', 'Upload-Length': '5' };
  const created = await fetchFrom(page, '/files', { method: 'POST', headers });
  expect(await tus.upload(created.headers.location)).toMatchObject({ size: 5, offset: 0 });
  const form = { headers: { 'Content-Type': 'application/x-www-form-urlencoded' } };
  expect(await send(page, '/files', 'a=1', form)).toMatchObject({ status: 412 });
});
