import 'fake-indexeddb/auto';
import { IDBFactory } from 'fake-indexeddb';
import fc from 'fast-check';
import { openDB } from 'idb';
import { expect, test, vi } from 'vitest';
import { checkWorkerOptions } from '../../src/core/config/worker-options.js';
import { createOutbox } from './outbox.js';
import { temporaryIds } from './temporary-ids.js';

/*
 * Runs the real outbox against a model of the app and the server. Each script is run once whole, to count its storage
 * and network steps, and then once for each step with the worker dying there. SEEDS=200 makes it a long run.
 */
const SEEDS = Number(process.env.SEEDS ?? 2);
const SCOPE = 'https://app.test/';
const never = () => new Promise<never>(() => {});

/** The running worker. Once it is dead, all that it has begun stands still for ever. */
let life = null;

vi.mock('../../src/link/database.js', async (original) => {
  const { createDatabase } = await original<typeof import('../../src/link/database.js')>();
  return {
    createDatabase(options) {
      const database = createDatabase(options);
      const mine = life;
      async function use(work) {
        await mine.step();
        const result = await database
          .use(work)
          .catch((error) => (mine.dead ? never() : Promise.reject(error)));
        await mine.step();
        return result;
      }
      return { ...database, use };
    },
  };
});

const begin = IDBDatabase.prototype.transaction;
IDBDatabase.prototype.transaction = function (...args) {
  const transaction = begin.apply(this, args);
  const { open } = life;
  if (transaction.mode === 'readwrite') open.add(transaction);
  transaction.addEventListener('complete', () => open.delete(transaction));
  return transaction;
};

function createLocks() {
  const tails = new Map();
  return {
    request(name, options, work = options) {
      const before = tails.get(name);
      const held = options.mode === 'shared' ? work() : Promise.resolve(before).then(work);
      tails.set(name, Promise.allSettled([before, held]));
      return held;
    },
  };
}

const action = fc.oneof(
  { weight: 5, arbitrary: fc.constantFrom('create', 'edit') },
  { weight: 2, arbitrary: fc.constantFrom('toggle-network', 'switch-user', 'flush') },
);
const script = fc.record({
  actions: fc.array(action, { minLength: 5, maxLength: 7 }),
  faults: fc.array(fc.constantFrom('none', 'none', 'none', 'dropped', 'answer-lost', 503, 429, 'late-504'), {
    minLength: 8,
    maxLength: 8,
  }),
  /** Whether transactions that were open at the crash still commit, and whether the browser repeats the fetch. */
  commits: fc.boolean(),
  repeats: fc.boolean(),
});

async function run({ actions, faults: given, commits, repeats }, crashAt: number) {
  vi.stubGlobal('indexedDB', new IDBFactory());
  const config = checkWorkerOptions({ routes: [{ match: '/', outbox: true }], use: [temporaryIds()] }, '');
  const faults = [...given];
  const answers = new Map();
  const applied = [];
  const wrong = [];
  let online = false;
  let user = 'ann';
  let steps = 0;

  async function network(mine, request: Request, owner: string) {
    const write = await request.json();
    await mine.step();
    if (owner !== user) throw Object.assign(new Error('Signed out'), { code: 'user-changed' });
    const fault = online ? faults.shift() : 'dropped';
    if (fault === 'dropped') throw new TypeError('Failed to fetch');
    if (typeof fault === 'number') return new Response(null, { status: fault });
    if (write.by !== owner) wrong.push(`${write.n} was sent as ${owner}`);
    const key = request.headers.get('idempotency-key');
    if (!answers.has(key)) applied.push({ ...write, url: request.url });
    answers.set(key, { id: `real-${write.n}` });
    await mine.step();
    if (fault === 'answer-lost') throw new TypeError('Failed to fetch');
    return Response.json(answers.get(key), { status: fault === 'late-504' ? 504 : 201 });
  }

  function start() {
    let die: (how: string) => void;
    const died = new Promise((resolve) => {
      die = resolve;
    });
    const mine = { dead: false, died, open: new Set<{ _abort(name: string): void }>(), work: new Set() };
    life = mine;
    life.step = async () => {
      if (!mine.dead && steps++ === crashAt) {
        mine.dead = true;
        // fake-indexeddb has no other way to undo a transaction that has been told to commit.
        for (const transaction of commits ? [] : mine.open) transaction._abort('AbortError');
        die('died');
      }
      if (mine.dead) await never();
    };
    life.waitUntil = (work) => {
      mine.work.add(work);
      work.catch((error) => wrong.push(error)).then(() => mine.work.delete(work));
    };
    vi.stubGlobal('navigator', { locks: createLocks() });
    const runtime = {
      scope: SCOPE,
      config,
      adapters: [],
      bus: { emit() {}, on() {} },
      now: Date.now,
      random: () => 0.5,
      user: async () => user,
      send: (request, context) => network(mine, request, context.user),
      waitUntil: life.waitUntil,
      report: (error) => wrong.push(error),
    };
    life.outbox = createOutbox(runtime as never, async () => {});
    life.stage = life.outbox.stage(config.routes[0]);
    life.waitUntil(life.outbox.start());
  }

  /** Gives 'died' if the worker did before `work` was done. */
  function inWorker(work) {
    if (life.dead) start();
    return Promise.race([work(life), life.died]);
  }

  function fetchInPage(url: string, write: object) {
    return inWorker((mine) => {
      const request = new Request(url, { method: 'POST', body: JSON.stringify(write) });
      const context = { request, user, clientId: 'tab', waitUntil: mine.waitUntil, trace() {} };
      return mine.stage(context, (changes) => network(mine, changes.request, context.user));
    });
  }

  async function signIn(id: string) {
    user = id;
    await inWorker(({ outbox }) => outbox.signIn(id));
  }

  start();
  const promised = [];
  const lastCreate = {};
  for (const [n, step] of ['create', 'edit', ...actions].entries()) {
    if (step === 'toggle-network') online = !online;
    else if (step === 'switch-user') await signIn(user === 'ann' ? 'bob' : 'ann');
    else if (step === 'flush') await inWorker(({ outbox }) => outbox.control.flush());
    else {
      const parent = step === 'edit' ? lastCreate[user] : undefined;
      const write = { n, by: user, id: parent ? undefined : `tmp-${n}` };
      const url = `${SCOPE}notes/${parent?.id ?? ''}`;
      let response = await fetchInPage(url, write);
      if (response === 'died' && repeats) response = await fetchInPage(url, write);
      if (response === 'died') continue;
      expect([201, 202]).toContain(response.status);
      promised.push({ n, by: user, url: `${SCOPE}notes/${parent ? `real-${parent.n}` : ''}` });
      if (!parent) lastCreate[user] = write;
    }
  }

  online = true;
  for (const id of ['ann', 'bob']) {
    await signIn(id);
    for (let round = 0; (await inWorker(({ outbox }) => outbox.control.list())).length; round++) {
      expect(round, 'flushes that did not empty the outbox').toBeLessThan(12);
      await inWorker(({ outbox }) => outbox.control.flush());
    }
  }
  while (!life.dead && life.work.size) await Promise.race([Promise.all(life.work), life.died]);

  const db = await openDB('holdfast:outbox:/');
  expect({ wrong, writes: await db.count('writes'), bodies: await db.count('bodies') }).toEqual({
    wrong: [],
    writes: 0,
    bodies: 0,
  });
  for (const id of ['ann', 'bob']) {
    const theirs = applied.filter(({ by }) => by === id);
    const numbers = theirs.map(({ n }) => n);
    expect(numbers, 'once each, in order').toEqual([...new Set(numbers)].sort((a, b) => a - b));
    // A write whose fetch died may be applied or not; all others must be.
    expect(theirs.filter(({ n }) => promised.some((write) => write.n === n))).toMatchObject(
      promised.filter(({ by }) => by === id),
    );
  }
  return steps;
}

test.each(Array.from({ length: SEEDS }, (_, seed) => seed + 1))(
  'no write is lost, applied twice, reordered or sent as another user, wherever the worker dies (seed %i)',
  async (seed) => {
    vi.stubGlobal('self', { registration: {} });
    vi.stubGlobal('fetch', () => Promise.reject(new TypeError('Failed to fetch')));
    const [sample] = fc.sample(script, { seed, numRuns: 1 });
    const steps = await run(sample, -1);
    expect(steps).toBeGreaterThan(40);
    for (let crashAt = 0; crashAt < steps; crashAt++) {
      await run(sample, crashAt).catch((cause) => {
        throw new Error(`A crash at step ${crashAt} of ${JSON.stringify(sample)}`, { cause });
      });
    }
  },
);
