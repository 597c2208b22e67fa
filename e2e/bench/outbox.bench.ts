import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from '@playwright/test';
import { expect, type Site, startSite, stopWorker, test } from '../harness/index.js';
import { launchProfile } from '../outbox/profile.js';
import { holdfast, type Peer, workbox } from './outbox-peers.js';

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const WRITES = Number(process.env.WRITES ?? 1000);

const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
const round = (value: number) => Number(value.toFixed(2));

/** Runs `work` in a new browser profile, on disk, with `writes` queued while the site was cut. */
async function withQueue<T>(
  peer: Peer,
  writes: number,
  lanes: number,
  work: (site: Site, page: Page, queueMs: number) => Promise<T>,
) {
  const directory = mkdtempSync(join(tmpdir(), 'holdfast-bench-'));
  const site = await startSite();
  const browser = await launchProfile(directory);
  try {
    peer.install(site, lanes);
    const page = await browser.open(site.url);
    site.cut();
    const queueMs = await page.evaluate(
      async ([writes, lanes]) => {
        const start = performance.now();
        const post = (n) =>
          fetch(`/api/${n % lanes}/notes`, {
            method: 'POST',
            body: JSON.stringify({ n, text: 'x'.repeat(200) }),
          }).catch(() => {});
        for (let n = 0; n < writes; n += 20)
          await Promise.all(Array.from({ length: 20 }, (_, k) => post(n + k)));
        return performance.now() - start;
      },
      [writes, lanes],
    );
    return await work(site, page, queueMs);
  } finally {
    await browser.context.close();
    await site.close();
    rmSync(directory, { recursive: true });
  }
}

/** Milliseconds for each write: to queue it, and to drain it, from the server's first arrival to its last. */
function timeDrain(peer: Peer, writes: number, { lanes = 1, latencyMs = 0, watched = false } = {}) {
  return withQueue(peer, writes, lanes, async (site, page, queueMs) => {
    const times = [];
    const arrived = new Promise<void>((resolve) => {
      site.app.post('/api/:lane/notes', (_request, response) => {
        const answer = () => response.status(201).json({ id: times.length });
        if (latencyMs) setTimeout(answer, latencyMs);
        else answer();
        if (times.push(performance.now()) === writes) resolve();
      });
    });
    if (watched) await page.evaluate(() => void [hf.outbox.watch(() => {}), hf.status.subscribe(() => {})]);
    site.keepAlive = true;
    site.restore();
    await Promise.all([peer.replay(page), arrived]);
    expect(
      new Set(
        site
          .arrivals('/api/')
          .filter(({ body }) => body.length)
          .map(({ body }) => `${body}`),
      ).size,
    ).toBe(writes);
    return { queueMs: queueMs / writes, drainMs: (times[writes - 1] - times[0]) / writes };
  });
}

async function compare(rounds: number, options?: object) {
  const runs = new Map([holdfast, workbox].map((peer) => [peer, []]));
  for (let turn = 0; turn < rounds; turn++) {
    for (const [peer, times] of runs) times.push(await timeDrain(peer, WRITES, options));
  }
  const rows = ['queueMs', 'drainMs'].map((figure) => {
    const [ours, theirs] = [...runs.values()].map((times) => median(times.map((time) => time[figure])));
    return [
      `${figure} per write`,
      { Holdfast: round(ours), Workbox: round(theirs), ratio: round(ours / theirs) },
    ];
  });
  console.table(Object.fromEntries(rows));
}

test('outbox: 1,000 writes in one lane', () => compare(ROUNDS));

test('outbox: 1,000 writes in 4 lanes with 50 ms of latency', () => compare(1, { lanes: 4, latencyMs: 50 }));

test('outbox: the cost per write as the queue grows, and while a page watches it', async () => {
  const small = await timeDrain(holdfast, 1000);
  const large = await timeDrain(holdfast, 10_000);
  const watched = await timeDrain(holdfast, 10_000, { watched: true });
  const row = ({ queueMs, drainMs }) => ({
    queueMs: round(queueMs),
    drainMs: round(drainMs),
    'speed of drain': round(large.drainMs / drainMs),
  });
  console.table({ '1,000': row(small), '10,000': row(large), '10,000, watched': row(watched) });
});

/** Leaves `count` PUTs held behind one that has failed, and gives the function that times writes to another URL. */
async function holdWrites(site: Site, page: Page, count: number) {
  site.app.put('/api/0/doc', (_, response) => response.sendStatus(422));
  site.app.post('/api/0/other', (_, response) => response.sendStatus(201));
  await page.evaluate(async (count) => {
    const put = () => fetch('/api/0/doc', { method: 'PUT', body: 'x'.repeat(200) }).then(() => {});
    for (let n = 0; n < count; n += 20) await Promise.all(Array.from({ length: 20 }, put));
    if (count) await put();
  }, count);
  site.keepAlive = true;
  site.restore();
  await holdfast.replay(page);
  expect((await page.evaluate(() => hf.outbox.list())).filter(({ heldBy }) => heldBy)).toHaveLength(count);

  return () =>
    page.evaluate(async () => {
      const times = [];
      for (let n = 0; n < 20; n++) {
        const start = performance.now();
        const { status } = await fetch('/api/0/other', { method: 'POST', body: 'x' });
        if (status !== 201) throw new Error(`The write got ${status}.`);
        times.push(performance.now() - start);
      }
      return times;
    });
}

test('outbox: an online write while 5,000 others are held', () =>
  withQueue(holdfast, 0, 1, (emptySite, emptyPage) =>
    withQueue(holdfast, 0, 1, async (site, page) => {
      const measures = [await holdWrites(emptySite, emptyPage, 0), await holdWrites(site, page, 5000)];
      const times = [[], []];
      for (let turn = 0; turn < 15; turn++)
        for (const [index, measure] of measures.entries()) times[index].push(...(await measure()));
      const [none, held] = times.map(median);
      console.table({
        'ms a write': { 'none held': round(none), '5,000 held': round(held), ratio: round(held / none) },
      });
    }),
  ));

/** Each fault is given the server's state, and returns once the fault is over. */
const faults = {
  'worker stopped in mid-send 10 times': async ({ peer, page, server }) => {
    server.reply = 'hang';
    for (let stop = 0; stop < 10; stop++) {
      const before = server.arrivals;
      peer.replay(page).catch(() => {});
      await expect.poll(() => server.arrivals, { intervals: [10] }).toBeGreaterThan(before);
      await stopWorker(page);
    }
  },
  ...Object.fromEntries(
    [503, 429, 401].map((status) => [
      `one replay meets ${status}`,
      ({ peer, page, server }) => {
        server.reply = status;
        return peer.replay(page);
      },
    ]),
  ),
  'a new write on reconnecting': ({ page }) =>
    page.evaluate(() => fetch('/api/0/notes', { method: 'POST', body: '{"n":20}' }).then(() => {})),
};

function suffer(peer: Peer, fault) {
  return withQueue(peer, 20, 1, async (site, page) => {
    const server = { reply: 201 as number | string, arrivals: 0 };
    const applied: number[] = [];
    site.app.post('/api/0/notes', (request, response) => {
      server.arrivals++;
      if (server.reply === 201) applied.push(JSON.parse(request.body).n);
      if (server.reply !== 'hang') response.sendStatus(server.reply as number);
    });
    const failing = fault({ peer, page, server });
    site.restore();
    await failing;
    server.reply = 201;
    site.cut();
    site.restore();
    await peer.replay(page);
    if (peer === holdfast)
      await expect.poll(() => page.evaluate(() => hf.outbox.list()), { timeout: 60_000 }).toEqual([]);
    const lost = 20 - new Set(applied.filter((n) => n < 20)).size;
    return `${lost} lost${applied.includes(20) && applied.at(-1) !== 20 ? ', overtaken' : ''}`;
  });
}

test('outbox: 20 queued writes and a fault', async () => {
  const rows = {};
  for (const [name, fault] of Object.entries(faults)) {
    rows[name] = { Holdfast: await suffer(holdfast, fault), Workbox: await suffer(workbox, fault) };
  }
  console.table(rows);
});
