import { readFileSync } from 'node:fs';
import { expect, test } from '../harness/index.js';
import {
  bodiesAt,
  DATABASE,
  fates,
  flush,
  list,
  result,
  retry,
  scriptApi,
  send,
  serveOutbox,
  writesAt,
} from './kit.js';

/** Makes the database from the fixture alone, with none of today's code. Results are made recent, or they would expire. */
function restore([name, text]) {
  const { version, stores } = JSON.parse(text, (key, value) => {
    if (key === 'at' && typeof value === 'number') return Date.now();
    return value?.base64 ? Uint8Array.from(atob(value.base64), (byte) => byte.charCodeAt(0)).buffer : value;
  });
  const request = indexedDB.open(name, version);
  request.onupgradeneeded = () => {
    for (const [storeName, { options, indexes, records }] of Object.entries(stores)) {
      const store = request.result.createObjectStore(storeName, options);
      for (const [index, indexOptions] of Object.entries(indexes))
        store.createIndex(index, index, indexOptions);
      for (const { key, value } of records) store.add(value, key);
    }
  };
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result.close());
    request.onerror = () => reject(request.error);
  });
}

async function install(file: string, site, page) {
  const fixture = readFileSync(new URL(`fixtures/${file}`, import.meta.url), 'utf8');
  site.serve('/blank', '<!doctype html>');
  await page.goto(`${site.url}/blank`);
  await page.evaluate(restore, [DATABASE, fixture.replaceAll('https://fixture.test', site.url)]);
}

// The fixture is never edited: a new version of the format gets a new one beside it.
test('a database of version 1 opens with its writes, results and ids', async ({ site, page, open }) => {
  await install('outbox-v1.json', site, page);
  site.worker(({ createWorker, temporaryIds }) =>
    createWorker({
      routes: [{ match: '/api/', outbox: { maxAgeMs: Infinity } }],
      use: [temporaryIds()],
    }).listen(),
  );
  scriptApi(site, (_, response) => response.json({ id: 8 }));

  const app = await open();
  await app.evaluate(() => hf.user.signIn({ id: 'ann' }));
  await flush(app);
  await send(app, '/api/notes/tmp-1');
  expect(
    writesAt(site).map(({ method, url, body, headers }) => [
      method,
      url,
      body.toString('latin1'),
      headers['idempotency-key'],
    ]),
  ).toEqual([
    ['POST', '/api/notes', '{"id":"tmp-2"}', 'create'],
    ['PUT', '/api/notes/8/photo', '\x00\xff\x80', 'child'],
    ['DELETE', '/api/notes/7', '', 'empty'],
    ['POST', '/api/notes/7', '', expect.any(String)],
  ]);
  expect(await list(app)).toMatchObject([{ id: 'refused', state: 'failed', status: 412 }]);
  expect(await result(app, 'refused')).toEqual({ status: 412, text: '"theirs"' });
  expect(await result(app, 'delivered')).toEqual({ status: 201, text: '{"id":7}' });
});

test('paused, held and failed writes and a queued form, as version 0.1.0 stored them, follow the rules of today', async ({
  site,
  page,
  open,
}) => {
  await install('outbox-v1-held.json', site, page);
  serveOutbox(site, { maxAgeMs: Number.MAX_SAFE_INTEGER });
  scriptApi(site).otherwise = ({ url }, response) =>
    url === '/form' ? response.redirect('/') : response.sendStatus(201);
  const app = await open();
  await app.evaluate(() => hf.user.signIn({ id: 'ann' }));
  await flush(app);
  expect(bodiesAt(site)).toEqual(['held post', 'paused', 'later patch', 'text=milk']);
  expect(await fates(app)).toEqual(['failed: status', 'failed: superseded', 'failed: status']);

  const [, , { id }] = await list(app);
  expect(await result(app, id)).toEqual({ status: 422, text: 'answer 422' });
  await retry(app, id);
  await expect.poll(() => bodiesAt(site).at(-1)).toBe('failed post');
});
