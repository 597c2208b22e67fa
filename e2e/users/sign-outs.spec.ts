import { expect, fetchFrom, stopWorker, test } from '../harness/index.js';
import { list, lockStore } from '../outbox/kit.js';
import { asAna, cookieSite, current, load, read, setCookie, TAG, write } from './cookie-site.js';

test('what is read between signOut and the logout request is not left for the next visitor', async ({
  site,
  open,
}) => {
  const app = cookieSite(site);
  site.serve('/spa', app.html('').replace(/data-(user|shell)=""/g, ''));
  const [page, other] = [await open('/spa'), await open('/spa')];
  await setCookie(page, site, 'ana');
  await page.evaluate(() => hf.user.signIn({ id: 'ana' }).then(() => hf.user.signOut()));
  await stopWorker(page);
  expect(await read(other)).toBe('ana');
  site.cut();
  expect(await read(page)).toBe('error');

  site.restore();
  expect(await read(await open('/spa'), '/api/drafts')).toBe('ana');
  await fetchFrom(page, '/logout', { method: 'POST' });
  const visitor = await open('/spa');
  await read(visitor, '/api/news');
  site.cut();
  const reads = ['inbox', 'drafts', 'news'].map((name) => read(visitor, `/api/${name}`));
  expect(await Promise.all(reads)).toEqual(['error', 'error', '']);
});

test('an answer that lands after a change of user is kept for neither', async ({ site, page, open }) => {
  let answer: () => void;
  site.app.get('/api/late', (_request, response) => {
    answer = () => response.json('ana');
  });
  await asAna(site, page, TAG);
  const reading = read(page, '/api/late');
  await expect.poll(() => answer).toBeDefined();
  await setCookie(page, site, 'ben');
  const next = await open('/app/home');
  answer();
  await reading;

  expect(await next.evaluate(() => hf.cache.entries())).toEqual([]);
});

test('an erasure that a stop cuts short is finished at the next start', async ({ site, open }) => {
  site.worker({ routes: [{ match: '/api/', outbox: true }] });
  const page = await open();
  await page.evaluate(() => hf.user.signIn({ id: 'ana' }));
  site.cut();
  await write(page, 'by ana');
  const unlock = await lockStore(page, 'results');
  await page.evaluate(() => void hf.user.signOut({ pending: 'discard' }).catch(() => {}));
  await expect.poll(() => current(page)).toBeUndefined();
  // This waits behind the transaction that stores the sign-out.
  await page.evaluate(
    () =>
      new Promise((resolve) => {
        indexedDB.open('holdfast:user:/').onsuccess = ({ target }) => {
          target.result.transaction('login').objectStore('login').count().onsuccess = resolve;
        };
      }),
  );
  await stopWorker(page);
  await unlock();

  await page.evaluate(() => hf.user.signIn({ id: 'ana' }));
  expect(await list(page)).toEqual([]);
});

test('a logout by fetch that the server confirms signs the user out, at the cost of one request', async ({
  site,
  page,
}) => {
  site.app.post('/api/logout', (_request, response) => response.clearCookie('session').sendStatus(204));
  cookieSite(site, TAG);
  await setCookie(page, site, 'ana');
  await load(page, `${site.url}/app/home`);
  await read(page);
  await fetchFrom(page, '/api/logout', { method: 'POST' });
  await expect.poll(() => read(page).then(() => current(page))).toBeUndefined();
  const asked = site.arrivals('/app/home').length;
  await read(page);
  expect([asked, site.arrivals('/app/home').length, await page.evaluate(() => hf.cache.entries())]).toEqual([
    2,
    2,
    [],
  ]);
});
