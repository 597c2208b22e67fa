import { setTimeout as pause } from 'node:timers/promises';
import { bundle, expect, html, startSite, test } from '../harness/index.js';
import { count, serveApi } from '../limits/kit.js';
import { simulateFleet } from '../support/simulation/fleet.js';
import { elapsedMs, scenario } from '../support/simulation/scenario.js';
import { apis } from '../support/simulation/servers.js';
import { type Browser, launchBrowser, type Session } from './cache-browser.js';

const WINDOW = { limit: 21, windowMs: 2000 };
const WINDOWS = 8;
const EACH = (WINDOW.limit * WINDOWS) / 3;

/** A worker's options, or a page script that defines `send`. Whoever gets a 429 asks again, so all finish. */
const contenders = {
  'Holdfast, configured': { routes: [{ match: '/api/', budget: 'api' }], budgets: { api: WINDOW } },
  'Holdfast, learnt': { routes: [{ match: '/api/', maxWaitMs: 60_000 }] },
  'Holdfast, slowStart': { routes: [{ match: '/api/', maxWaitMs: 60_000 }], slowStart: true },
  'p-throttle per tab': `import throttle from 'p-throttle';
    self.send = throttle({ limit: ${WINDOW.limit}, interval: ${WINDOW.windowMs}, strict: true })((url) => fetch(url));`,
  // Without the cap, ky reads a reset in epoch milliseconds as seconds, and never comes back.
  'ky retries': `import ky from 'ky';
    self.send = (url) => ky(url, { timeout: false, retry: { maxRetryAfter: ${WINDOW.windowMs} } }).catch((error) => error.response);`,
};

/** How many 429s a server gave before it next accepted a request, and how many after that. */
function splitRefusals(statuses: number[]): number[] {
  const acceptsAgain = statuses.indexOf(200, statuses.indexOf(429));
  const first = count(statuses.slice(0, acceptsAgain), 429);
  return [first, count(statuses, 429) - first];
}

const cell = ([first, later]: number[], ratio: number) =>
  `${first || later ? `${first} + ${later}` : 0}; ${ratio.toFixed(2)}`;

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
    return cell(splitRefusals(statuses), ratio);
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
    console.log(`${name}: 429s at first + later; time as a share of the shortest that the limit allows`);
    console.table(Object.fromEntries(Object.keys(apis).map((api, index) => [api, cells[index]])));
  });
}

test('simulated: 600 requests at 60 a minute, 200 at a time, the worst of 10 seeds', () => {
  const window = { limit: 60, windowMs: 60_000 };
  function worst(api, rules) {
    const runs = Array.from({ length: 10 }, (_, seed) => {
      const server = api(window);
      const statuses: number[] = [];
      function recording(path: string, now: number) {
        const reply = server(path, now);
        statuses.push(reply.status);
        return reply;
      }
      const world = scenario(recording, { rules, latencyMs: 50 }, seed);
      world.drain(600, 200);
      return [elapsedMs(world.run()), ...splitRefusals(statuses)];
    });
    const [ms, ...refused] = [0, 1, 2].map((figure) => Math.max(...runs.map((run) => run[figure])));
    return cell(refused, ms / (9 * window.windowMs));
  }
  const rows = Object.entries(apis).map(([name, api]) => [
    name,
    {
      configured: worst(api, { windows: [window], named: true }),
      learnt: worst(api, {}),
      slowStart: worst(api, { slowStart: true }),
    },
  ]);
  console.table(Object.fromEntries(rows));
});

test('simulated: 10,000 clients reconnect at once', () => {
  const kinds = ['paced', 'retry-after', 'exponential'] as const;
  console.table(
    Object.fromEntries(kinds.map((kind) => [kind, simulateFleet({ clients: 10_000, kind, seed: 1 })])),
  );
});
