import { setTimeout as pause } from 'node:timers/promises';
import { bundle, expect, html, startSite, test } from '../harness/index.js';
import { count, serveApi } from '../limits/kit.js';
import { simulateFleet } from '../support/simulation/fleet.js';
import { elapsedMs, scenario, withStatus } from '../support/simulation/scenario.js';
import { apis } from '../support/simulation/servers.js';
import { type Browser, launchBrowser, type Session } from './cache-browser.js';

const WINDOW = { limit: 21, windowMs: 2000 };
const WINDOWS = 8;
const EACH = (WINDOW.limit * WINDOWS) / 3;

/** A worker's options, or a page script that defines `send`. Whoever gets a 429 asks again, so all finish. */
const contenders = {
  'Holdfast, configured': { routes: [{ match: '/api/', budget: 'api' }], budgets: { api: WINDOW } },
  'Holdfast, learnt': { routes: [{ match: '/api/', maxWaitMs: 60_000 }] },
  'p-throttle per tab': `import throttle from 'p-throttle';
    self.send = throttle({ limit: ${WINDOW.limit}, interval: ${WINDOW.windowMs}, strict: true })((url) => fetch(url));`,
  // Without the cap, ky reads a reset in epoch milliseconds as seconds, and never comes back.
  'ky retries': `import ky from 'ky';
    self.send = (url) => ky(url, { timeout: false, retry: { maxRetryAfter: ${WINDOW.windowMs} } }).catch((error) => error.response);`,
};

async function openTab(browser: Browser, url: string): Promise<Session> {
  const { targetId } = await browser.send('Target.createTarget', { url });
  const tab = await browser.attach(targetId);
  await expect.poll(() => tab.evaluate(async () => !!(await globalThis.ready)).catch(() => false)).toBe(true);
  return tab;
}

/** Runs in a tab. */
function fetchAll(prefix: string, count: number) {
  const { send = fetch } = globalThis;
  return Promise.all(
    Array.from({ length: count }, async (_, item) => {
      for (let response: Response; !response?.ok; await response.text()) response = await send(prefix + item);
    }),
  );
}

async function prepare(browser: Browser, api: (typeof apis)[keyof typeof apis], contender: object | string) {
  const site = await startSite();
  site.keepAlive = true;
  const statuses = serveApi(site, api(WINDOW));
  if (typeof contender === 'string') {
    site.serve('/peer.js', bundle(contender));
    site.serve('/', html('<script src="/peer.js"></script>', 'Promise.resolve(true)'));
  } else site.worker(contender);
  const tabs = await Promise.all([1, 2, 3].map(() => openTab(browser, site.url)));

  return async function run(): Promise<string> {
    const startedAt = performance.now();
    await Promise.all(tabs.map((tab, index) => tab.evaluate(fetchAll, `/api/items/${index}/`, EACH)));
    const ratio = (performance.now() - startedAt) / ((WINDOWS - 1) * WINDOW.windowMs);
    expect(count(statuses, 200)).toBe(3 * EACH);
    await site.close();
    return `${count(statuses, 429)} refused, ${ratio.toFixed(2)}`;
  };
}

for (const [name, contender] of Object.entries(contenders)) {
  test(`three tabs against six servers: ${name}`, async () => {
    const browser = launchBrowser();
    const runs = [];
    for (const api of Object.values(apis)) runs.push(await prepare(browser, api, contender));
    // The servers run side by side, staggered. The first is on the clock, and gets a whole first window.
    await pause(WINDOW.windowMs - (Date.now() % WINDOW.windowMs) + 30);
    const cells = await Promise.all(runs.map((run, index) => pause(index * 330).then(run))).finally(
      browser.close,
    );
    console.log(`${name}: 429s, and time as a share of the shortest that the limit allows`);
    console.table(Object.fromEntries(Object.keys(apis).map((api, index) => [api, cells[index]])));
  });
}

test('simulated: 600 requests at 60 a minute, the worst of 10 seeds', () => {
  const window = { limit: 60, windowMs: 60_000 };
  function worst(api, rules) {
    const runs = Array.from({ length: 10 }, (_, seed) => {
      const world = scenario(api(window), { rules, latencyMs: 50 }, seed);
      world.drain(600, 18);
      return world.run();
    });
    const refused = Math.max(...runs.map((results) => withStatus(results, 429).length));
    return `${refused} refused, ${(Math.max(...runs.map(elapsedMs)) / (9 * window.windowMs)).toFixed(2)}`;
  }
  const rows = Object.entries(apis).map(([name, api]) => [
    name,
    { configured: worst(api, { windows: [window], named: true }), learnt: worst(api, {}) },
  ]);
  console.table(Object.fromEntries(rows));
});

test('simulated: 10,000 clients reconnect at once', () => {
  const kinds = ['paced', 'retry-after', 'exponential'] as const;
  console.table(
    Object.fromEntries(kinds.map((kind) => [kind, simulateFleet({ clients: 10_000, kind, seed: 1 })])),
  );
});
