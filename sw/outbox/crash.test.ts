import '../../e2e/support/mortal-worker.js';
import { IDBFactory } from 'fake-indexeddb';
import fc from 'fast-check';
import { openDB } from 'idb';
import { beforeAll, expect, test, vi } from 'vitest';
import { startLife } from '../../e2e/support/mortal-worker.js';
import { chain } from '../../src/core/stage.js';
import { credentialsStage } from '../../src/stages/credentials.js';
import { createRepeats } from '../kernel/repeats.js';
import { checkWorkerOptions } from '../worker-options.js';
import { temporaryIds } from './extensions/temporary-ids.js';
import { outbox as outboxFeature } from './outbox.js';

/*
 * Runs the real outbox against a model of the app and the server. Every script has every kind of action, in an order
 * of its own, with faults of the network and commits that fail. SEEDS=50 makes it a long run.
 */
const SEEDS = Number(process.env.SEEDS ?? 1);
const SCOPE = 'https://app.test/';
const ACTIONS = ['create', 'edit', 'put', 'two-puts', 'two-posts', 'toggle-network', 'flush', 'switch-user'];

const script = fc.record({
  online: fc.boolean(),
  actions: fc.shuffledSubarray([...ACTIONS, 'switch-user'], { minLength: ACTIONS.length + 1 }),
  faults: fc.array(fc.constantFrom('none', 'none', 'slow', 'dropped', 'answer-lost', 503, 429, 'late-504'), {
    minLength: 10,
    maxLength: 10,
  }),
  failingCommits: fc.uniqueArray(fc.nat(25), { minLength: 1, maxLength: 3 }),
  commitsAtDeath: fc.boolean(),
  /** Whether the browser repeats a fetch whose worker died. */
  repeats: fc.boolean(),
});

const pause = async (turns) => {
  for (let turn = 0; turn < turns; turn++) await new Promise(setImmediate);
};

async function run({ actions, failingCommits, commitsAtDeath, repeats, ...given }, crashAt: number) {
  vi.stubGlobal('indexedDB', new IDBFactory());
  const config = checkWorkerOptions({ routes: [{ match: '/', outbox: true }], use: [temporaryIds()] }, '');
  const faults = [...given.faults];
  const answers = new Map();
  const applied = [];
  const wrong = [];
  const seen = { steps: 0, commits: 0, failedCommits: 0, unstored: new Set(), forgotten: new Set() };
  let { online } = given;
  let user = 'ann';
  let worker = null;

  /** The server knows the user by the cookie that the browser has at this moment. */
  async function network(life, { request }) {
    const cookie = user;
    const write = await request.json();
    await life.step();
    const fault = online ? faults.shift() : 'dropped';
    if (fault === 'dropped') throw new TypeError('Failed to fetch');
    // The first of two writes is the slower one, so a second that does not wait for it overtakes it.
    if (fault === 'slow' || write.isFirstOfTwo) await pause(40);
    if (typeof fault === 'number') return new Response(null, { status: fault });
    if (write.by !== cookie) wrong.push(`${write.n} was sent as ${cookie}`);
    if (request.url.includes('tmp-')) return new Response(null, { status: 404 });
    const key = request.headers.get('idempotency-key');
    if (!answers.has(key)) applied.push({ ...write, url: request.url });
    answers.set(key, { id: `real-${write.n}` });
    await life.step();
    if (fault === 'answer-lost') throw new TypeError('Failed to fetch');
    return Response.json(answers.get(key), { status: fault === 'late-504' ? 504 : 201 });
  }

  function start() {
    const report = (error) => error?.name === 'DataError' || wrong.push(error);
    const life = startLife({
      commitsAtDeath,
      report,
      diesNow: () => seen.steps++ === crashAt,
      failsCommit: () => failingCommits.includes(seen.commits++) && ++seen.failedCommits,
    });
    const signedIn = async () => ({ id: user, headers: {}, origins: [] });
    const send = chain([credentialsStage(signedIn)], (context) => network(life, context));
    const runtime = {
      scope: SCOPE,
      addOns: {},
      config,
      match: () => config.routes[0],
      bus: { emit() {}, on() {} },
      now: Date.now,
      random: () => 0.5,
      user: async () => user,
      owners: async () => [user],
      canConfirm: async () => false,
      send: (request, context) => send({ request, ...context }),
      sendOnce: (context, work) => guard.sendOnce(context, work),
      waitUntil: life.waitUntil,
      report,
    };
    const guard = createRepeats(runtime as never);
    const outbox = outboxFeature().create(runtime as never);
    worker = { life, outbox, handle: chain([guard.refuse, outbox.stages(config.routes[0]).queue], send) };
    life.waitUntil(outbox.start());
  }

  /** Gives 'died' if the worker did before `work` was done, and 'failed' if the browser would show an error. */
  function inWorker(work) {
    if (worker.life.dead) start();
    const expected = (error) =>
      error instanceof TypeError || error.name === 'DataError' ? 'failed' : Promise.reject(error);
    return Promise.race([work(worker).catch(expected), worker.life.died]);
  }

  const promised = [];
  /** Gives the id under which the app knows what it wrote, if it has been told that the write is safe. */
  async function write(method, path, fields, finalPath = path) {
    const body = { by: user, method, ...fields };
    const fetchInPage = () =>
      inWorker(({ life, handle }) => {
        const request = new Request(SCOPE + path, { method, body: JSON.stringify(body) });
        const trace = (_, outcome) => outcome.startsWith('not stored') && seen.unstored.add(body.n);
        return handle({ request, user, clientId: `tab-${body.n}`, waitUntil: life.waitUntil, trace });
      });
    const { failedCommits } = seen;
    let response = await fetchInPage();
    // If its commit failed and the worker died as well, nothing is left of its place, and a repeat is a new write.
    if (response === 'died' && seen.failedCommits > failedCommits) seen.forgotten.add(body.n);
    if (response === 'died' && repeats) response = await fetchInPage();
    if (response.status !== 201 && response.status !== 202) {
      // Only a write that could not be stored, or whose worker died, may end without an answer or a receipt.
      if (response !== 'died' && !seen.unstored.has(body.n))
        wrong.push(`${body.n} got ${response.status ?? response}`);
      return undefined;
    }
    promised.push({ ...body, url: SCOPE + finalPath });
    return response.status === 201 ? (await response.json()).id : body.id;
  }

  async function signIn(id: string) {
    user = id;
    await inWorker(({ outbox }) => outbox.signIn(id));
  }

  const lastCreate = {};
  const both = (method, path, n) =>
    Promise.all([write(method, path, { n, isFirstOfTwo: true }), write(method, path, { n: n + 1 })]);
  const perform = {
    'toggle-network': () => (online = !online),
    'switch-user': () => signIn(user === 'ann' ? 'bob' : 'ann'),
    flush: () => inWorker(({ outbox }) => outbox.control().outbox.flush()),
    put: (n) => write('PUT', 'doc', { n }),
    'two-puts': (n) => both('PUT', 'doc', n),
    'two-posts': (n) => both('POST', 'log', n),
    async create(n) {
      const id = await write('POST', 'notes', { n, id: `tmp-${n}` });
      if (id) lastCreate[user] = { n, id };
    },
    edit(n) {
      const note = lastCreate[user];
      return note && write('POST', `notes/${note.id}`, { n }, `notes/real-${note.n}`);
    },
  };

  start();
  for (const [index, action] of ['create', ...actions].entries()) await perform[action](2 * index);

  online = true;
  for (const id of ['ann', 'bob']) {
    await signIn(id);
    for (let round = 0; (await inWorker(({ outbox }) => outbox.control().outbox.list())).length; round++) {
      expect(round, 'flushes that did not empty the outbox').toBeLessThan(16);
      await perform.flush();
    }
  }
  while (!worker.life.dead && worker.life.work.size)
    await Promise.race([Promise.all(worker.life.work), worker.life.died]);

  const db = await openDB('holdfast:outbox:/');
  expect({ wrong, writes: await db.count('writes'), bodies: await db.count('bodies') }).toEqual({
    wrong: [],
    writes: 0,
    bodies: 0,
  });
  for (const id of ['ann', 'bob'])
    checkApplied(
      applied.filter(({ by }) => by === id),
      seen,
    );
  // A write whose fetch died or was refused may be applied or not; all others must be.
  for (const write of promised) expect(applied).toContainEqual(write);
  return seen;
}

function checkApplied(applied, { unstored, forgotten }) {
  const ascending = (numbers) => [...numbers].sort((a, b) => a - b);
  const numbers = applied.map(({ n }) => n);
  expect(numbers, 'once each').toEqual([...new Set(numbers)]);
  const puts = applied.filter(({ method, n }) => method === 'PUT' && !forgotten.has(n)).map(({ n }) => n);
  expect(puts, 'the PUTs to one URL in order').toEqual(ascending(puts));
  // Two POSTs that were made side by side may arrive either way round, and what cannot be stored cannot wait.
  const actions = numbers.filter((n) => !unstored.has(n)).map((n) => n >> 1);
  expect(actions, 'in order').toEqual(ascending(actions));
}

beforeAll(() => {
  vi.stubGlobal('self', { registration: {} });
  vi.stubGlobal('fetch', () => Promise.reject(new TypeError('Failed to fetch')));
});

test(
  'no write is lost, applied twice, reordered or sent as another user, in many scripts',
  async () => {
    const total = { failedCommits: 0, unstored: 0 };
    const property = fc.asyncProperty(script, fc.nat(250), async (sample, crashAt) => {
      const { failedCommits, unstored } = await run(sample, crashAt);
      total.failedCommits += failedCommits;
      total.unstored += unstored.size;
    });
    await fc.assert(property, { seed: 1, numRuns: 150 * SEEDS });
    expect(total.failedCommits).toBeGreaterThan(100);
    expect(total.unstored).toBeGreaterThan(20);
  },
  120_000 * SEEDS,
);

test.each(Array.from({ length: SEEDS }, (_, seed) => seed + 1))(
  'nor wherever in one script the worker dies (seed %i)',
  async (seed) => {
    const [sample] = fc.sample(script, { seed, numRuns: 1 });
    const { steps } = await run(sample, -1);
    expect(steps).toBeGreaterThan(80);
    for (let crashAt = 0; crashAt < steps; crashAt++) {
      await run(sample, crashAt).catch((cause) => {
        throw new Error(`A crash at step ${crashAt} of ${JSON.stringify(sample)}`, { cause });
      });
    }
  },
);
