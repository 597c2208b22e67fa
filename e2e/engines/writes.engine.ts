import { dropInPage, expect } from '../harness/index.js';
import { form, SAVED } from '../outbox/form-kit.js';
import {
  bodiesAt,
  keysAt,
  list,
  queueOffline,
  result,
  scriptApi,
  withoutSync,
  writesAt,
} from '../outbox/kit.js';
import { load, test } from './fixtures.js';

const PHOTO_BYTES = 300_000;

test('a form with a file is queued, outlives its page, and arrives byte for byte', async ({ site, open }) => {
  const api = scriptApi(site);
  api.otherwise = 'drop';
  site.serve('/', dropInPage({ outbox: '/api/' }));
  const tab = await open();
  const receipt = await tab.evaluate(async (length) => {
    const body = new FormData();
    const bytes = Uint8Array.from({ length }, (_, index) => index % 251);
    body.set('title', 'Snø');
    body.set('photo', new File([bytes], 'hut.png', { type: 'image/png' }));
    const response = await fetch('/api/notes', { method: 'POST', body });
    return { status: response.status, id: response.headers.get('Holdfast-Queued') };
  }, PHOTO_BYTES);
  expect(receipt.status).toBe(202);

  await load(tab, `${site.url}/?again`);
  expect(await list(tab)).toMatchObject([{ id: receipt.id, method: 'POST' }]);
  api.otherwise = 201;
  await expect.poll(() => list(tab)).toEqual([]);

  const { body, headers } = writesAt(site).at(-1);
  const form = await new Response(body, { headers }).formData();
  const photo = form.get('photo') as File;
  expect([form.get('title'), photo.name, photo.type]).toEqual(['Snø', 'hut.png', 'image/png']);
  const sent = Buffer.from(Uint8Array.from({ length: PHOTO_BYTES }, (_, index) => index % 251));
  expect(sent.equals(Buffer.from(await photo.arrayBuffer()))).toBe(true);
  expect([...new Set(keysAt(site))]).toEqual([expect.any(String)]);
  expect(await result(tab, receipt.id)).toEqual({ status: 201, text: 'answer 201' });
});

test('without Background Sync, writes are replayed in order with no call from the app', async ({
  site,
  open,
}) => {
  scriptApi(site);
  site.worker(withoutSync, { routes: [{ match: '/api/', outbox: { backoffMaxMs: 3000 } }] });
  const tab = await open();
  await queueOffline(site, tab, 'first', 'second', 'third');

  site.restore();
  await expect.poll(() => bodiesAt(site)).toEqual(['first', 'second', 'third']);
  await expect.poll(() => list(tab)).toEqual([]);
});

test('a form that is posted offline ends on a page that says so, and then that it is sent', async ({
  site,
  open,
}) => {
  scriptApi(site).otherwise = (_, response) => response.redirect('/');
  site.serve('/', dropInPage({ outbox: '/api/', user: 'ann' }) + form('/api/notes'));
  const tab = await open();
  // A driver's call fails while the tab is between two pages.
  const heading = () => tab.evaluate("document.querySelector('h1')?.textContent").catch(() => undefined);
  site.cut();
  await tab.evaluate('void setTimeout(() => document.forms[0].submit())');
  await expect.poll(heading).toBe(SAVED);
  await tab.goto(await tab.evaluate<string, void>('location.href'));
  expect(await heading()).toBe(SAVED);

  site.restore();
  await expect.poll(heading).toBe('Sent');
  expect(bodiesAt(site)).toEqual(['text=milk']);
});
