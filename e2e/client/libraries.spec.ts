import { bundle, expect, packagePage, readCache, test, waitForDrain } from '../harness/index.js';

const LIBRARIES = `
  export { default as ky } from 'ky';
  export { default as openApiFetch } from 'openapi-fetch';
  export { MutationObserver, QueryClient, QueryObserver } from '@tanstack/query-core';
  export { createClient, syncQueries } from 'holdfast-sw/client';`;

test.beforeEach(({ site }) => {
  site.serve('/libraries.js', bundle(LIBRARIES, { globalName: 'libraries' }));
  site.serve('/', `${packagePage()}<script src="/libraries.js"></script>`);
});

const CALLS = {
  ky: {
    read: "libraries.ky('/api/notes', { retry: 0 }).json()",
    write: "libraries.ky.post('/api/notes', { json: 'new' }).json()",
  },
  'openapi-fetch': {
    read: "libraries.openApiFetch({ baseUrl: '/api' }).GET('/notes').then(({ data }) => data)",
    write:
      "libraries.openApiFetch({ baseUrl: '/api' }).POST('/notes', { body: 'new' }).then(({ data }) => data)",
  },
};

for (const [name, { read, write }] of Object.entries(CALLS)) {
  test(`plain ${name} gets retries, offline reads and queued writes`, async ({ site, open }) => {
    site.worker({ routes: [{ match: '/api/', cache: 'network-first', outbox: true, retry: { baseMs: 1 } }] });
    const notes = ['old'];
    site.app.get('/api/notes', (_request, response) =>
      response.status(site.arrivals('/api').length > 1 ? 200 : 503).json(notes),
    );
    site.app.post('/api/notes', ({ body }, response) => response.json(notes.push(JSON.parse(body))));
    const page = await open();
    expect(await page.evaluate(read)).toEqual(['old']);
    await expect.poll(() => readCache(page)).toHaveLength(1);

    site.cut();
    expect(await page.evaluate(read)).toEqual(['old']);
    expect(await page.evaluate(write)).toEqual({ holdfast: { queued: expect.any(String) } });
    site.restore();
    await page.evaluate(() => hf.outbox.flush());
    await waitForDrain(page);
    expect(await page.evaluate(read)).toEqual(['old', 'new']);
  });
}

/** The recipe of docs/reference/client-tanstack.md, on the core that every framework's hooks wrap. */
function startApp() {
  const { createClient, syncQueries, QueryClient, QueryObserver, MutationObserver } = libraries;
  const api = createClient({ baseUrl: '/api' });
  const defaults = { networkMode: 'always', retry: false };
  const queries = new QueryClient({ defaultOptions: { queries: defaults, mutations: defaults } });
  syncQueries(hf, queries, (url) => (url.pathname.startsWith('/api/notes') ? [['notes']] : []));
  const queryKey = ['notes'];
  const queryFn = async ({ signal }) => (await api.get('/notes', { signal })).data;
  window.shown = [];
  window.notes = new QueryObserver(queries, { queryKey, queryFn });
  notes.subscribe(({ data }) => `${data}` === shown.at(-1) || shown.push(`${data}`));
  window.add = (text) =>
    new MutationObserver(queries, {
      async mutationFn(body) {
        const result = await api.post('/notes', { body: { text: body } });
        return (result.queued ? await result.answer() : result).data;
      },
      async onMutate(note) {
        await queries.cancelQueries({ queryKey });
        queries.setQueryData(queryKey, (old) => [...old, note]);
      },
      onError: (_error, note) => queries.setQueryData(queryKey, (old) => old.filter((each) => each !== note)),
    })
      .mutate(text)
      .catch(({ status }) => status);
}

const shownIn = (page) => expect.poll(() => page.evaluate(() => shown.at(-1)));

test('TanStack Query refetches in every tab after a delivery, and rolls back a failed write', async ({
  site,
  open,
}) => {
  site.worker({ routes: [{ match: '/api/', cache: 'network-first', outbox: true }] });
  const notes = ['old'];
  let isListUp = true;
  site.app.get('/api/notes', (_request, response) =>
    isListUp ? response.json(notes) : response.sendStatus(400),
  );
  site.app.post('/api/notes', ({ body }, response) => {
    const { text } = JSON.parse(body);
    if (text === 'bad') response.sendStatus(422);
    else response.json(notes.push(text.toUpperCase()));
  });
  const [page, other] = [await open(), await open()];
  for (const tab of [page, other]) await tab.evaluate(startApp);
  for (const tab of [page, other]) await shownIn(tab).toBe('old');

  async function addOffline(text, optimistic) {
    site.cut();
    const outcome = page.evaluate((text) => add(text), text);
    await shownIn(page).toBe(optimistic);
    await expect.poll(() => page.evaluate(() => hf.outbox.list())).toMatchObject([{ state: 'pending' }]);
    site.restore();
    await page.evaluate(() => hf.outbox.flush());
    return outcome;
  }
  expect(await addOffline('new', 'old,new')).toBe(2);
  for (const tab of [page, other]) await shownIn(tab).toBe('old,NEW');

  // With no list to refetch, only the rollback can take the note away.
  isListUp = false;
  expect(await addOffline('bad', 'old,NEW,bad')).toBe(422);
  await shownIn(page).toBe('old,NEW');
});

test("TanStack Query follows a cache update once, and forgets a user's data", async ({ site, open }) => {
  site.worker({ routes: [{ match: '/api/', cache: { strategy: 'stale-while-revalidate', ttlMs: 0 } }] });
  site.app.get('/api/notes', (_request, response) => response.json([site.arrivals('/api').length]));
  const page = await open();
  await page.evaluate(async () => {
    await hf.user.signIn({ id: 'u' });
    await (await fetch('/api/notes')).json();
    window.updates = 0;
    hf.on('cache-update', () => updates++);
  });
  await expect.poll(() => readCache(page)).toHaveLength(1);
  await page.evaluate(startApp);
  await expect.poll(() => page.evaluate(() => updates)).toBe(2);
  // Every answer differs, so following the second update would go on for ever.
  await page.evaluate(() => hf.user.signIn({ id: 'u', headers: { Authorization: 'new' } }));
  expect(await page.evaluate(() => [shown, notes.getCurrentResult().isFetching])).toEqual([
    ['undefined', '1', '2'],
    false,
  ]);

  site.cut();
  await page.evaluate(() => hf.user.signOut());
  await shownIn(page).toBe('undefined');
});
