import { expect } from '../harness/index.js';
import { test, text } from './origin.js';

test('an upload that no route matches, or that bypasses its route, reports its progress', async ({
  site,
  cached,
}) => {
  site.app.post('/*path', (_request, response) => response.sendStatus(201));
  const page = await cached('network-first');
  for (const url of ['/upload', '/api/upload#holdfast-bypass']) {
    const loaded = await page.evaluate(async (url) => {
      const xhr = new XMLHttpRequest();
      let loaded = 0;
      xhr.upload.onprogress = (event) => {
        loaded = event.loaded;
      };
      xhr.open('POST', url);
      xhr.send(new Uint8Array(2e6));
      await new Promise((resolve) => xhr.addEventListener('loadend', resolve));
      return loaded;
    }, url);
    expect(loaded).toBe(2e6);
  }
});

test("a catch-all route leaves alone DevTools' cache-only requests and other schemes", async ({
  site,
  open,
}) => {
  // No page can make these requests, so the worker hands them to its own listener.
  site.worker(({ createWorker }) => {
    const answered = [];
    const listen = addEventListener;
    listen('fetch', (event: Event & { respondWith }) => event.respondWith?.(Response.json(answered)));
    self.addEventListener = (type, listener) => {
      if (type !== 'fetch') return listen(type, listener);
      for (const request of [
        { url: `${location.origin}/devtools`, cache: 'only-if-cached', mode: 'no-cors' },
        { url: 'chrome-extension://extension/script.js' },
        { url: `${location.origin}/ordinary` },
      ]) {
        listener({
          request: {
            method: 'GET',
            headers: new Headers(),
            cache: 'only-if-cached',
            mode: 'same-origin',
            credentials: 'same-origin',
            destination: '',
            referrer: '',
            ...request,
          },
          waitUntil() {},
          respondWith: (response) => answered.push(request.url) && response.catch(() => {}),
        });
      }
    };
    createWorker({ routes: [{ match: () => true, cache: 'cache-first' }] }).listen();
  });
  expect(JSON.parse(await text(await open(), '/answered'))).toEqual([`${site.url}/ordinary`]);
});
