import { setTimeout as pause } from 'node:timers/promises';
import { expect } from '../harness/index.js';
import { type Contender, read, urls } from './cache-contenders.js';
import { race, test } from './race.js';

const recordOf = (id: number) => ({
  id,
  title: `Inspection ${id}`,
  done: id % 2 === 0,
  note: 'x'.repeat(100),
  updatedAt: '2026-01-01T00:00:00Z',
});

/** Reads and parses the list `times` times. Gives the milliseconds for one, and what the last one held. */
function readList({ page }: Contender, times: number) {
  return page.evaluate(async (times) => {
    let list: { title: string }[];
    const start = performance.now();
    for (let count = 0; count < times; count++) list = await (await fetch('/api/things')).json();
    const ms = (performance.now() - start) / times;
    return { ms, length: list.length, written: list.filter(({ title }) => title === 'Mine').length };
  }, times);
}

/** Of every four writes, two are edits, one is a create and one a delete, each of another record. */
function write({ page }: Contender, first: number, count: number) {
  return page.evaluate(
    async (first, count) => {
      const send = (number: number) => {
        const method = ['PATCH', 'POST', 'PATCH', 'DELETE'][number % 4];
        const url = method === 'POST' ? '/api/things' : `/api/things/${number + 1}`;
        const body = method === 'DELETE' ? undefined : '{"title":"Mine"}';
        return fetch(url, { method, body, headers: { 'Content-Type': 'application/json' } });
      };
      for (let number = first; number < first + count; number++) await send(number);
    },
    first,
    count,
  );
}

async function withList(contender: Contender, records: number, writes: number) {
  const list = Array.from({ length: records }, (_, index) => recordOf(index + 1));
  contender.site.app.get('/api/things', (_request, response) => response.json(list));
  // A write that reaches the server gets no answer, so all of them go on waiting.
  contender.site.app.patch('/api/things/:id', () => {});
  contender.site.cut();
  await write(contender, 0, writes);
  contender.site.restore();
  await readList(contender, 1);
  await pause(500);
  contender.site.cut();
  expect(await readList(contender, 3)).toMatchObject({ length: records, written: writes * 0.75 });
  return contender;
}

test('adapters: a list under waiting writes, beside a plain hit', async ({ contender }) => {
  for (const [records, writes] of [
    [1000, 100],
    [10_000, 1000],
  ]) {
    const changed = await withList(await contender('rest'), records, writes);
    const pair = { rest: changed, 'plain hit': await withList(await contender('no adapters'), records, 0) };
    const title = `${records} records, ${writes} writes`;
    await race(title, pair, async (each) => (await readList(each, 10)).ms, { rounds: 11 });

    // Each write makes the worker lay them all over the list again.
    async function firstRead(each: Contender, round: number) {
      if (each === changed) await write(each, writes + round, 1);
      await pause(100);
      return (await readList(each, 1)).ms;
    }
    await race('  the first read after a write', pair, firstRead, { rounds: 21 });
  }
});

test('adapters: requests that none claims', async ({ contender }) => {
  const all = {
    'default adapters': await contender('default adapters'),
    none: await contender('no adapters'),
  };
  const hot = Array(10)
    .fill(urls(4, 'small', 10))
    .flat();
  for (const { page, site } of Object.values(all)) {
    site.app.post('/api/notes', (_request, response) => response.status(201).json({}));
    await read(page, [...hot, ...hot, ...hot]);
  }
  await race('4 KB hit', all, ({ page }) => read(page, hot), { rounds: 21 });

  const post = ({ page }: Contender) =>
    page.evaluate(async () => {
      const init = {
        method: 'POST',
        body: '{"title":"Mine"}',
        headers: { 'Content-Type': 'application/json' },
      };
      const start = performance.now();
      for (let count = 0; count < 20; count++) await (await fetch('/api/notes', init)).json();
      return (performance.now() - start) / 20;
    });
  await race('JSON write, online', all, post, { rounds: 15, misses: 20 });
});
