import { dropInPage, expect, test } from '../harness/index.js';

/** The URL of the newest worker, once the registration that this page asked for has run its course. */
const newestWorker = (page) =>
  page.evaluate(async () => {
    const registration = await navigator.serviceWorker.ready;
    await hf.update.check();
    return (registration.waiting ?? registration.active).scriptURL;
  });

test("a query on the tag's src that changes at each load makes no update", async ({ site, open }) => {
  const load = (query: string, cache = '/api/') => {
    site.serve('/', dropInPage({ cache }, `/holdfast.js${query}`));
    return open();
  };
  const first = await newestWorker(await load('?t=1'));
  expect(first).toContain('t=1');
  for (const query of ['?t=2', '?0.731', '', '#top'])
    expect(await newestWorker(await load(query))).toBe(first);

  const changed = await load('?t=3', '/data/');
  await expect.poll(() => newestWorker(changed)).toContain('t=3');
  expect(await newestWorker(await load('?t=4', '/data/'))).toContain('t=3');
});
