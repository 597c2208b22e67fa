import { dropInPage, expect, fetchFrom, rejection } from '../harness/index.js';
import { deploy } from '../lifecycle/deploys.js';
import { bodiesAt, flush, list, queue, scriptApi } from '../outbox/kit.js';
import { load, test } from './fixtures.js';

test("a wrong option in the worker rejects the page's register with its name", async ({ site, newTab }) => {
  site.worker({ routes: [{ match: '/api/', cache: 'fastest' }] });
  const tab = await newTab();
  await tab.goto(site.url);
  expect(await rejection(tab, 'ready')).toEqual({
    code: 'config',
    message: expect.stringMatching(/routes\[0\]\.cache.* is "fastest"/),
  });
});

test('with data-shell, a page opens offline after its first visit', async ({ site, open }) => {
  const listening =
    "<script>window.kept = ready.then((hf) => new Promise((done) => hf.on('shell-kept', done)))</script>";
  deploy(site, 'v1', dropInPage({ shell: '' }) + listening);
  await (await open()).evaluate('kept');

  site.cut();
  const heading = await (await open()).evaluate(() => {
    const element = document.querySelector('h1');
    return [element.textContent, getComputedStyle(element).color];
  });
  expect(heading).toEqual(['v1', 'rgb(1, 2, 3)']);
});

function release({ createWorker }, version) {
  const routes = [
    { match: '/version', use: [async () => new Response(version)] },
    { match: '/api/', outbox: true },
  ];
  createWorker({ routes }).listen();
}

test('an update waits, is applied in both tabs, and a pending write crosses it', async ({ site, open }) => {
  const api = scriptApi(site);
  api.otherwise = 503;
  site.worker(release, 'v1');
  const tabs = [await open(), await open()];
  const [first, second] = tabs;
  const inEach = (ask) => Promise.all(tabs.map(ask));
  const versions = () => inEach(async (tab) => (await fetchFrom(tab, '/version')).text);
  await inEach((tab) =>
    tab.evaluate("void (window.heard = [], hf.on('update', ({ state }) => heard.push(state)))"),
  );
  const id = await queue(first, '/api/notes', 'note');

  site.worker(release, 'v2');
  expect(await first.evaluate(() => hf.update.check())).toBe(true);
  await expect.poll(() => second.evaluate('heard')).toEqual(['waiting']);
  expect(await versions()).toEqual(['v1', 'v1']);

  expect(await second.evaluate(() => hf.update.apply())).toBe(true);
  for (const tab of tabs) await expect.poll(() => tab.evaluate('heard')).toEqual(['waiting', 'applied']);
  expect(await versions()).toEqual(['v2', 'v2']);
  expect(await list(first)).toMatchObject([{ id }]);
  api.otherwise = 201;
  await expect.poll(() => flush(first).then(() => list(first))).toEqual([]);
  expect(bodiesAt(site).at(-1)).toBe('note');
});

test('a changed tag is an update, and takes effect once applied', async ({ site, open }) => {
  site.app.get('/api/town', (_request, response) => response.send('Oslo'));
  site.serve('/', dropInPage({ cache: '/other/' }));
  const tab = await open();
  site.serve('/', dropInPage({ cache: '/api/' }));
  await load(tab, `${site.url}/?again`);
  await expect.poll(() => tab.evaluate(() => hf.update.waiting)).toBe(true);
  expect((await fetchFrom(tab, '/api/town')).headers).not.toHaveProperty('cache-status');

  expect(await tab.evaluate(() => hf.update.apply())).toBe(true);
  expect((await fetchFrom(tab, '/api/town')).headers).toHaveProperty('cache-status');
});
