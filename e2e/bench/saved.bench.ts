import { setTimeout as pause } from 'node:timers/promises';
import { dropInPage, expect, startSite, test } from '../harness/index.js';
import { type Browser, launchBrowser } from './cache-browser.js';

const URLS = 1000;
const ROUNDS = Number(process.env.ROUNDS ?? 5);
const BODY = JSON.stringify({ text: 'weather '.repeat(500) });

/** Each runs in a page of its own origin, and gives how many URLs it has stored. */
const CONTENDERS = {
  holdfast: {
    page: dropInPage({ cache: '/api/' }),
    store: async (name: string, urls: string[]) => (await (await ready).cache.save(name, urls)).saved.length,
    clear: async (name: string) => void (await (await ready).cache.unsave(name)),
  },
  'cache.addAll': {
    page: '<!doctype html><title>Test</title>',
    store: async (name: string, urls: string[]) =>
      (await caches.open(name)).addAll(urls).then(() => urls.length),
    clear: async (name: string) => void (await caches.delete(name)),
  },
};

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function enter(browser: Browser, { page, store, clear }, latencyMs: number) {
  const site = await startSite();
  site.keepAlive = true;
  site.serve('/', page);
  site.app.get('/api/*path', async ({ url }, response) => {
    if (latencyMs) await pause(latencyMs);
    response
      .set({ 'Cache-Control': 'no-cache', ETag: `"${url}"` })
      .type('json')
      .send(BODY);
  });
  const { targetId } = await browser.send('Target.createTarget', { url: site.url });
  const tab = await browser.attach(targetId);
  await expect
    .poll(() =>
      tab.evaluate(async () => document.readyState === 'complete' && document.title).catch(() => ''),
    )
    .toBe('Test');

  async function turn(name: string, count: number) {
    const urls = Array.from({ length: count }, (_, index) => `/api/${name}/${index}`);
    const start = performance.now();
    const stored = await tab.evaluate(store, name, urls);
    const ms = performance.now() - start;
    expect([stored, site.arrivals(`/api/${name}/`).length]).toEqual([count, count]);
    await tab.evaluate(clear, name);
    // Work that was put off must not run in the other contender's turn.
    await pause(500);
    return ms;
  }
  await turn('warm-up', 50);
  return { site, turn };
}

for (const latencyMs of [0, 20]) {
  test(`saved: ${URLS} URLs of 4 KB, from a server that takes ${latencyMs} ms`, async () => {
    const browser = launchBrowser();
    const entered = [];
    try {
      for (const contender of Object.values(CONTENDERS))
        entered.push(await enter(browser, contender, latencyMs));
      const times: number[][] = [[], []];
      for (let round = 0; round < ROUNDS; round++)
        for (const index of round % 2 ? [1, 0] : [0, 1])
          times[index].push(await entered[index].turn(`round-${round}`, URLS));
      const [ours, theirs] = times;
      const ratio = median(ours.map((ms, round) => ms / theirs[round]));
      const cells = Object.keys(CONTENDERS).map(
        (name, index) => `${name} ${median(times[index]).toFixed(0)} ms`,
      );
      console.log(
        `${URLS} URLs, ${latencyMs} ms each: ${cells.join(', ')} (ratio ${ratio.toFixed(2)}; the target is 1.3)`,
      );
    } finally {
      await browser.close();
      await Promise.all(entered.map(({ site }) => site.close()));
    }
  });
}
