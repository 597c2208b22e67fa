import { randomBytes } from 'node:crypto';
import { expect, recordEvents, rejection, stopWorker } from '../harness/index.js';
import { bodiesAt, fates, flush, list, queue, SLOW, scriptApi, send } from '../outbox/kit.js';
import { launchProfile } from '../outbox/profile.js';
import { delivered, makeFile, storedParts, test, upload, uploadRoutes } from './kit.js';

/** Runs `change` on the store `bodies`, in a page. */
const changeBodies = (change: string) => `new Promise((resolve) => {
  indexedDB.open('holdfast:outbox:/').onsuccess = ({ target: { result: db } }) => {
    const transaction = db.transaction('bodies', 'readwrite');
    transaction.objectStore('bodies').${change};
    transaction.oncomplete = () => resolve(db.close());
  };
})`;

test('a file over the limit is refused, and nothing of it is stored or sent', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes({ resumable: { maxBytes: 1e6 } }) });
  const page = await open();
  const refusals = await recordEvents(page, 'write-refused');
  // A terabyte that takes no memory. The test would not end if it were read to its end.
  await page.evaluate(() => {
    const repeated = (blob: Blob) => Array(100).fill(blob);
    globalThis.file = new File(repeated(new Blob(repeated(new Blob([new Uint8Array(1e8)])))), 'huge');
  });
  const answer = await upload(page);
  expect(answer).toMatchObject({ status: 503, refused: 'too-large', id: null });
  expect(answer.text).toContain('larger than outbox.resumable.maxBytes');
  await expect.poll(refusals).toMatchObject([{ reason: 'too-large' }]);
  expect([await storedParts(page), tus.requests]).toEqual([0, []]);

  await makeFile(page, 1e6);
  expect((await upload(page)).refused).toBeNull();
});

test('the cache gives way to a file that can fit the quota, and to no other', async ({ site, tus }, info) => {
  site.worker({ routes: [...uploadRoutes(), { match: '/big/', cache: 'cache-first' }] });
  site.app.get('/big/:n', (_, response) => response.type('bin').send(randomBytes(2e6)));
  const browser = await launchProfile(info.outputPath('profile'));
  try {
    const devTools = await browser.context.newCDPSession(browser.context.pages()[0]);
    await devTools.send('Storage.overrideQuotaForOrigin', { origin: site.url, quotaSize: 24e6 });
    const page = await browser.open(site.url);
    const entries = async () => (await page.evaluate(() => hf.cache.stats())).entries;
    for (let n = 0; n < 6; n++)
      await page.evaluate(async (n) => void (await (await fetch(`/big/${n}`)).blob()), n);
    await expect.poll(entries).toBe(6);
    site.cut();

    await makeFile(page, 30e6);
    expect(await upload(page)).toMatchObject({ status: 503, refused: 'storage' });
    expect([await storedParts(page), await entries()]).toEqual([0, 6]);

    const sha256 = await makeFile(page, 18e6);
    const { status, id } = await upload(page);
    expect(status).toBe(202);
    expect(await entries()).toBeLessThan(6);
    expect(await upload(page), 'beside the first').toMatchObject({ status: 503, refused: 'storage' });
    site.restore();
    expect(await tus.sha256(await delivered(page, id))).toBe(sha256);
  } finally {
    await browser.context.close();
  }
});

test('parts without a write are deleted, and a write without a part fails', async ({ site, tus, open }) => {
  site.worker({ routes: uploadRoutes() });
  const page = await open();
  await makeFile(page, 9e6);
  site.cut();
  const { id } = await upload(page);
  expect(await rejection(page, `hf.outbox.retry('${id}', { body: 'other' })`)).toMatchObject({
    code: 'argument',
  });
  expect(await page.evaluate(() => hf.outbox.export())).toMatchObject([{ id, bytes: 9e6 }]);

  await page.evaluate(changeBodies("put(new Blob(['left by a stop']), ['no-such-write', 0])"));
  expect(await storedParts(page)).toBe(3);
  await stopWorker(page);
  await list(page);
  await expect.poll(() => storedParts(page)).toBe(2);

  await page.evaluate(changeBodies(`delete(['${id}', 8388608])`));
  site.restore();
  await expect.poll(() => fates(page)).toEqual(['failed: unreadable']);
  expect((await tus.upload((await tus.ids())[0])).offset).toBeLessThanOrEqual(8_388_608);
});

/** A worker whose disk is full after `/fill`. With `freed`, it has room again once a file is deleted. */
function withFullDisk({ createWorker }, { routes, freed }) {
  let isFull = false;
  const { put, delete: remove } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.put = function (...args) {
    if (isFull) throw new DOMException('Injected', 'QuotaExceededError');
    return put.apply(this, args);
  };
  IDBObjectStore.prototype.delete = function (key) {
    if (freed && this.name === 'bodies')
      this.transaction.addEventListener('complete', () => {
        isFull = false;
      });
    return remove.call(this, key);
  };
  async function fill() {
    isFull = true;
    return new Response();
  }
  createWorker({ routes: [{ match: '/fill', use: [fill] }, ...routes] }).listen();
}

for (const [what, isNamed] of [
  ['an upload', false],
  ['an upload that another write names', true],
]) {
  test(`on a full disk, ${what} is sent once and leaves the outbox`, async ({ site, tus, open }) => {
    site.worker(withFullDisk, { routes: uploadRoutes(SLOW), freed: isNamed });
    scriptApi(site);
    const page = await open();
    const sha256 = await makeFile(page, 1000);
    site.cut();
    const { location } = await upload(page);
    if (isNamed) await queue(page, '/api/reports', location);
    await flush(page);
    await send(page, '/fill');

    site.restore();
    await flush(page);

    await expect.poll(() => list(page)).toEqual([]);
    const [id, ...others] = await tus.ids();
    expect([await tus.sha256(`/files/${id}`), others, await storedParts(page)]).toEqual([sha256, [], 0]);
    expect(bodiesAt(site)).toEqual(isNamed ? [`${site.url}/files/${id}`] : []);
  });
}

test("a write that cannot be stored is not sent with an upload's temporary Location", async ({
  site,
  open,
}) => {
  site.worker({ routes: uploadRoutes(SLOW), outbox: { maxWrites: 1 } });
  scriptApi(site);
  const page = await open();
  await makeFile(page, 1000);
  site.stream('/files', ({ socket }) => socket.destroy());
  const { location } = await upload(page);

  const { status, headers } = await send(page, '/api/reports', JSON.stringify({ video: location }));

  expect([status, headers['holdfast-refused'], bodiesAt(site)]).toEqual([503, 'outbox-full', []]);
});
