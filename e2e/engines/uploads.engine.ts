import { expect } from '../harness/index.js';
import { flush, list, SLOW } from '../outbox/kit.js';
import { delivered, makeFile, storedParts, tusFixture, upload, uploadRoutes } from '../uploads/kit.js';
import type { TusServer } from '../uploads/tus-server.js';
import { test as base } from './fixtures.js';

const test = base.extend<{ tus: TusServer }>({ tus: tusFixture });
const BYTES = 12e6;

/** `/run` gives a value that the worker draws each time its script runs. */
function worker({ createWorker }, routes) {
  const run = crypto.randomUUID();
  createWorker({ routes: [{ match: '/run', use: [async () => new Response(run)] }, ...routes] }).listen();
}

test('an upload goes on after dropped connections and a restart of the worker', async ({
  site,
  tus,
  open,
  engine,
}) => {
  site.worker(worker, uploadRoutes({ ...SLOW, waitMs: 0 }));
  const tab = await open();
  const run = () => tab.evaluate(async () => (await fetch('/run')).text());
  const sha256 = await makeFile(tab, BYTES);
  const dropsAt = [1e6, 4e6, 9e6];
  tus.onBytes = ({ socket }) => {
    if (!dropsAt.length || tus.receivedBytes < dropsAt[0] || socket.destroyed) return;
    dropsAt.shift();
    socket.resetAndDestroy();
  };
  // A failed write sets no timer that would keep the worker awake.
  tus.gate = (request, response, pass) =>
    Number(request.headers['upload-offset']) > 6e6
      ? request.resume().on('end', () => response.writeHead(422).end())
      : pass();
  const { id } = await upload(tab);
  await expect.poll(() => flush(tab).then(() => list(tab))).toMatchObject([{ state: 'failed', status: 422 }]);

  await expect(async () => {
    const before = await run();
    await engine.restWorker(tab);
    expect(await run(), 'the worker has started anew').not.toBe(before);
  }).toPass({ timeout: 90_000 });
  expect((await list(tab))[0].sentBytes).toBeGreaterThan(6e6);
  expect(
    await tab.evaluate(async (id) => (await (await hf.outbox.body(id)).arrayBuffer()).byteLength, id),
  ).toBe(BYTES);

  tus.gate = (_request, _response, pass) => pass();
  await tab.evaluate((id) => hf.outbox.retry(id), id);
  await expect.poll(() => flush(tab).then(() => list(tab))).toEqual([]);
  expect(await tus.sha256(await delivered(tab, id))).toBe(sha256);
  expect(dropsAt).toEqual([]);
  expect(tus.receivedBytes / BYTES).toBeLessThanOrEqual(1.1);
  expect(await storedParts(tab)).toBe(0);
});

test('a page that waits gets a 201, from another origin too, and for an empty file', async ({
  site,
  tus,
  open,
}) => {
  site.worker({ routes: uploadRoutes({ waitMs: 50_000 }, `${tus.url}/files`) });
  const tab = await open();
  for (const bytes of [600_000, 0]) {
    const sha256 = await makeFile(tab, bytes);
    const { status, location } = await upload(tab, {}, `${tus.url}/files?filename=a.mp4`);
    expect(status).toBe(201);
    expect(await tus.sha256(location)).toBe(sha256);
    expect((await tus.upload(location)).metadata).toEqual({ filename: 'a.mp4', filetype: 'video/mp4' });
  }
});
