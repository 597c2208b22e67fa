import { setTimeout as sleep } from 'node:timers/promises';
import { expect, type Site, stopWorker, waitForDrain } from '../harness/index.js';
import { QUICK, send, serveOutbox } from './kit.js';
import { launchProfile } from './profile.js';

const TABS = 3;

/** Lehmer's generator: the same faults for the same seed, as far as the browser's timing allows. */
function seeded(seed: number) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

/** An API that honours Idempotency-Key, behind a network that fails one request in five. */
function flakyApi(site: Site, random: () => number) {
  const keys = new Set();
  const applied: string[] = [];
  const faults = { dropped: 0, lostAnswers: 0, serverErrors: 0 };
  site.app.post('/api/log', (request, response) => {
    const luck = random();
    if (luck < 0.05) {
      faults.dropped++;
      return request.socket.destroy();
    }
    if (luck < 0.12) {
      faults.serverErrors++;
      return response.sendStatus(luck < 0.07 ? 500 : 503);
    }
    const key = request.get('Idempotency-Key');
    if (!keys.has(key)) applied.push(`${request.body}`);
    keys.add(key);
    if (luck >= 0.2) return setTimeout(() => response.sendStatus(201), luck * 10);
    faults.lostAnswers++;
    return luck < 0.18 ? request.socket.destroy() : response.sendStatus(504);
  });
  return { applied, faults };
}

/**
 * Has three tabs write until `writes` have been answered with a 201 or a receipt, through every fault at once, and
 * checks that each of those was applied once and in its tab's order.
 */
export async function storm(site: Site, directory: string, { writes, kills, seed }) {
  const random = seeded(seed);
  const { applied, faults } = flakyApi(site, random);
  serveOutbox(site, QUICK);
  const promised: string[] = [];
  const tally = { receipts: 0, stops: 0, kills: 0, unanswered: 0 };
  let serial = 0;

  for (let life = 0; life <= kills; life++) {
    site.restore();
    const browser = await launchProfile(directory);
    try {
      const tabs = [];
      for (let tab = 0; tab < TABS; tab++) tabs.push(await browser.open(site.url));
      const goal = (writes * (life + 1)) / (kills + 1);
      let writing = true;
      const writers = tabs.map(async (page, tab) => {
        while (writing) {
          const body = `${tab}:${serial++}`;
          const { status } = await send(page, '/api/log', body).catch(() => ({ status: 0 }));
          if (status === 201 || status === 202) promised.push(body);
          if (status === 202) tally.receipts++;
          if (status === 0) tally.unanswered++;
        }
      });

      while (promised.length < goal) {
        // Faults are paced by progress, so that a slow machine meets as many as a fast one.
        const until = Math.min(goal, promised.length + 4 + random() * 12);
        if (random() < 0.2) site.cut();
        else site.restore();
        while (promised.length < until) await sleep(5);
        if (until === goal) break;
        await stopWorker(tabs[0]);
        tally.stops++;
      }

      if (life < kills) {
        // Each kill must meet writes that exist nowhere but in the browser.
        site.cut();
        await expect
          .poll(() => promised.some((body) => !applied.includes(body)), { intervals: [5] })
          .toBe(true);
      }
      writing = false;
      if (life < kills) {
        await browser.kill();
        tally.kills++;
      }
      await Promise.all(writers);
      site.restore();
      if (life === kills) await waitForDrain(tabs[0], { timeoutMs: 600_000 });
    } finally {
      await browser.context.close();
    }
  }

  expect(
    promised.filter((body) => !applied.includes(body)),
    'lost',
  ).toEqual([]);
  expect(
    applied.filter((body, at) => applied.indexOf(body) !== at),
    'applied twice',
  ).toEqual([]);
  for (let tab = 0; tab < TABS; tab++) {
    const serials = applied.filter((body) => body.startsWith(`${tab}:`)).map((body) => Number(body.slice(2)));
    expect(serials, `the order of tab ${tab}`).toEqual(serials.toSorted((a, b) => a - b));
  }
  return { writes: promised.length, ...tally, ...faults };
}
