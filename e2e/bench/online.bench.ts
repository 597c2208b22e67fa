import { setTimeout as pause } from 'node:timers/promises';
import { dropInPage, expect, html, test } from '../harness/index.js';
import { type Browser, launchBrowser, type Session } from './cache-browser.js';
import { type DistantSite, LATENCY_MS, makeCertificate, startDistantSite } from './distant-site.js';

const VISITS = 5;
const WRITES = 5;
const BURST = 30;
/** The default of a caching route. */
const TIMEOUT_MS = 5000;

const pages = {
  plain: html('', 'Promise.resolve(true)'),
  tag: dropInPage({ shell: '', cache: '/api/', outbox: '/api/' }),
};

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
const items = (from: number, count: number) =>
  Array.from({ length: count }, (_, id) => `/api/items/${from + id}`);

/** Runs in the page. Sends the requests at once, and gives the time until the last body has been read. */
async function timeFetches(urls: string[], init: RequestInit) {
  const startedAt = performance.now();
  async function send(url: string) {
    const response = await fetch(url, init);
    if (response.status !== 200) throw new Error(`${url} got ${response.status}.`);
    await response.json();
  }
  await Promise.all(urls.map(send));
  return performance.now() - startedAt;
}

/** Work that a step has put off must not run in the next one's time. */
async function time(tab: Session, urls: string[], init: RequestInit = {}) {
  await pause(200);
  return tab.evaluate(timeFetches, urls, init);
}

async function openTab(browser: Browser, { url }: DistantSite) {
  const { targetId } = await browser.send('Target.createTarget', { url });
  const tab = await browser.attach(targetId);
  await expect.poll(() => tab.evaluate(async () => !!(await globalThis.ready)).catch(() => false)).toBe(true);
  await pause(4 * LATENCY_MS);
  return { ...tab, close: () => browser.send('Target.closeTarget', { targetId }) };
}

/** Each site is a new origin, so this is a first visit. */
async function firstVisit(browser: Browser, site: DistantSite, hasWorker: boolean) {
  const tab = await openTab(browser, site);
  expect(await tab.evaluate(async () => !!navigator.serviceWorker.controller)).toBe(hasWorker);
  const first = await time(tab, items(0, BURST));
  const next = await time(tab, items(BURST, BURST));
  const writes = [];
  while (writes.length < WRITES) writes.push(await time(tab, ['/api/notes'], { method: 'POST', body: '{}' }));
  expect(site.apiRequests).toBe(2 * BURST + WRITES);
  await tab.close();
  return { first, next, write: median(writes) };
}

/** The time from the start of a navigation on a stalled link until three reads in a row have ended. */
async function stalledVisit(browser: Browser, site: DistantSite) {
  const tab = await openTab(browser, site);
  await time(tab, items(0, 3));
  await pause(1000);
  site.isStalled = true;
  const startedAt = performance.now();
  const lastOrigin = await tab.evaluate(async () => performance.timeOrigin);
  await tab.send('Page.navigate', { url: site.url });
  const isNewPage = () =>
    tab.evaluate(async (last) => 'ready' in self && performance.timeOrigin > last, lastOrigin);
  await expect.poll(() => isNewPage().catch(() => false), { intervals: [20], timeout: 30_000 }).toBe(true);
  for (const url of items(0, 3)) await tab.evaluate(timeFetches, [url], {});
  return performance.now() - startedAt;
}

function printTable(visits: Record<string, Record<string, number>[]>, stalledMs: number) {
  function row(title: string, step: string, compare = (tag, plain) => `${(tag / plain).toFixed(2)} times`) {
    const [plain, tag] = [visits.plain, visits.tag].map((all) => median(all.map((visit) => visit[step])));
    return [title, `${plain.toFixed(0)} ms`, `${tag.toFixed(0)} ms`, compare(tag, plain)];
  }
  const rows = [
    ['', 'No worker', 'The tag', 'Compared'],
    ['---', '---', '---', '---'],
    // A round trip takes what one request takes with no worker.
    row(`The first ${BURST} reads at once`, 'first', (tag, plain) => {
      const roundTripMs = median(visits.plain.map(({ write }) => write));
      return `${((tag - plain) / roundTripMs).toFixed(2)} round trips more`;
    }),
    row(`The next ${BURST}`, 'next'),
    row('A write', 'write'),
    [
      'A page and three reads in a row on a stalled link',
      'No page',
      `${(stalledMs / 1000).toFixed(1)} s`,
      `${(stalledMs / TIMEOUT_MS).toFixed(2)} timeouts of 5 s`,
    ],
  ];
  console.log(rows.map((cells) => `| ${cells.join(' | ')} |`).join('\n'));
}

test('the tag beside no worker, over HTTP/2 with latency', async () => {
  const { tls, trustFlag } = makeCertificate();
  const browser = launchBrowser([trustFlag]);
  const sites: DistantSite[] = [];
  async function newSite(page: string) {
    sites.push(await startDistantSite(tls, page));
    return sites.at(-1);
  }

  try {
    const visits = { plain: [], tag: [] };
    for (let round = 0; round < VISITS; round++)
      for (const name of round % 2 ? ['plain', 'tag'] : ['tag', 'plain'])
        visits[name].push(await firstVisit(browser, await newSite(pages[name]), name === 'tag'));
    printTable(visits, await stalledVisit(browser, await newSite(pages.tag)));
  } finally {
    await browser.close();
    for (const site of sites) site.close();
  }
});
