import { setTimeout as pause } from 'node:timers/promises';
import { type Contender, read, stopWorkers, urls, workerMemory } from './cache-contenders.js';
import { race, test } from './race.js';

async function fill(contenders: Contender[], list: string[]) {
  for (const { page } of contenders) await read(page, list, 50);
  await pause(1000);
}

/** A worker that has been stopped and started again holds nothing in memory. */
async function restart(contender: Contender) {
  await stopWorkers(contender);
  await read(contender.page, urls(4, 'small', 1));
}

test('hot hits', async ({ contender }) => {
  const all = {
    holdfast: await contender('holdfast'),
    workbox: await contender('workbox'),
    floor: await contender('floor'),
  };
  const { holdfast, workbox } = all;
  const [small, large] = [urls(4, 'small', 300), urls(256, 'large', 10)];
  const hot = Array(10).fill(small.slice(0, 10)).flat();
  await fill(Object.values(all), [...small, ...large, ...hot, ...hot, ...hot]);
  await race('4 KB, hot', all, ({ page }) => read(page, hot), { rounds: 11 });
  await race('256 KB, hot', all, ({ page }) => read(page, [...large, ...large, ...large]));
  await race('4 KB, burst of 300', { holdfast, workbox }, ({ page }) => read(page, small, 300), {
    rounds: 5,
  });
});

test('hits from IndexedDB', async ({ contender }) => {
  const pair = { holdfast: await contender('holdfast'), workbox: await contender('workbox') };
  const [small, large] = [urls(4, 'small', 300), urls(256, 'large', 40)];
  await fill(Object.values(pair), [...small, ...large]);
  const cold = (list: string[], lanes?: number) => async (contender: Contender) => {
    await restart(contender);
    return read(contender.page, list, lanes);
  };
  await race('4 KB, from IndexedDB', pair, cold(small.slice(1, 61)));
  await race('256 KB, from IndexedDB', pair, cold(large));
  await race('4 KB, burst of 300 from IndexedDB', pair, cold(small, 300), { rounds: 5 });
});

test('misses', async ({ contender }) => {
  const pair = { holdfast: await contender('holdfast'), workbox: await contender('workbox') };
  await fill(Object.values(pair), urls(4, 'small', 100));
  for (const [kilobytes, misses] of [
    [4, 60],
    [256, 20],
  ]) {
    const turn = ({ page }: Contender, round: number) => read(page, urls(kilobytes, `${round}`, misses));
    await race(`${kilobytes} KB, miss`, pair, turn, { rounds: 9, misses });
  }
});

async function firstHit(contender: Contender, round: number) {
  await stopWorkers(contender);
  await pause(100);
  return read(contender.page, [`/api/4/small-${round}`]);
}

test('first hit with 1,000 entries', async ({ contender }) => {
  const [composed, holdfast, workbox] = [
    await contender('composed'),
    await contender('holdfast'),
    await contender('workbox'),
  ];
  await fill([composed, holdfast, workbox], urls(4, 'small', 1000));
  await race('first hit, cache only', { composed, workbox }, firstHit, { rounds: 41 });
  await race('first hit, every feature', { holdfast, workbox }, firstHit, { rounds: 41 });
});

test('an unmatched request while the worker is stopped', async ({ contender }) => {
  const all = {
    tag: await contender('tag'),
    workbox: await contender('workbox'),
    'no worker': await contender('no worker'),
  };
  await pause(2000);
  async function unmatched(contender: Contender, round: number) {
    await stopWorkers(contender);
    await pause(100);
    return read(contender.page, [`/other/4/${round}`]);
  }
  await race('unmatched, worker stopped', all, unmatched, { rounds: 41 });
});

test('first hit with 10,000 entries, and memory', async ({ contender }) => {
  const [large, holdfast, workbox] = [
    await contender('holdfast'),
    await contender('holdfast'),
    await contender('workbox'),
  ];
  const empty = await workerMemory(large);
  await fill([holdfast, workbox], urls(4, 'small', 1000));
  await fill([large], [...urls(4, 'small', 10_000), ...urls(256, 'large', 30), ...urls(256, 'large', 30)]);
  // The policy is saved a few seconds after the last read.
  await pause(3000);
  const full = await workerMemory(large);
  const [heap, bodies] = ['heap', 'bodies'].map((part) => ((full[part] - empty[part]) / 1e6).toFixed(1));
  console.log(`memory with 50 MB stored: ${bodies} MB of bodies, ${heap} MB of heap`);
  const all = { holdfast: large, 'holdfast with 1,000': holdfast, 'workbox with 1,000': workbox };
  await race('first hit, 10,000 entries', all, firstHit, { rounds: 21 });
});
