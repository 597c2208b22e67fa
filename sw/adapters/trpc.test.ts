import { createTRPCUntypedClient, httpBatchLink, httpBatchStreamLink, httpLink } from '@trpc/client';
import { initTRPC, TRPCError } from '@trpc/server';
import { fetchRequestHandler } from '@trpc/server/adapters/fetch';
import fc from 'fast-check';
import superjson from 'superjson';
import { describe, expect, test } from 'vitest';
import { answerTo, jsonRequest } from '../../e2e/support/exchanges.js';
import { trpc, trpcAdapter } from './trpc.js';

/* tRPC's own client and server are the oracles: the adapter stands between them, with a Map for a cache. */

const SEEDED = { seed: 1, numRuns: 30 };
const LINKS = { httpLink, httpBatchLink, httpBatchStreamLink };
const adapter = trpcAdapter();

function seenByAdapter(url, { method, headers, body }) {
  return { ...jsonRequest({ url, method, body: body ?? '' }), headers: new Headers(headers) };
}

function serverWith(transformer) {
  const { router, procedure } = initTRPC.create({ transformer });
  const any = procedure.input((input) => input);
  const applied = [];
  const routes = router({
    echo: any.query(({ input }) => input),
    later: any.query(() => ({ part: Promise.resolve(1) })),
    broken: any.query(() => Promise.reject(new Error('No'))),
    save: any.mutation(({ input }) => {
      if (input.code) throw new TRPCError({ code: input.code });
      applied.push(input.id);
    }),
    saveBit: any.mutation(async function* ({ input }) {
      yield 1;
      if (input.code) throw new TRPCError({ code: input.code });
    }),
  });
  const fetch = (url, init) =>
    fetchRequestHandler({ endpoint: '/trpc', router: routes, req: new Request(url, init) });
  return { applied, fetch };
}

const clientWith = (link, transformer, fetch) =>
  createTRPCUntypedClient({
    links: [LINKS[link]({ url: "https://app.test/trpc?app=it's", transformer, fetch })],
  });

/** A `fetch` that stores what the server answers, and one that answers from that alone. */
function cacheBefore(server) {
  const copies = new Map();
  async function online(url, init) {
    const request = seenByAdapter(url, init);
    const response = await server.fetch(url, init);
    const text = await response.text();
    const { batch } = adapter.read(request);
    if (!batch && response.ok) copies.set(request.url, text);
    for (const [index, one] of (batch?.split(text) ?? []).entries())
      if (adapter.replaces(request, answerTo(request, one))) copies.set(batch.reads[index].url, one);
    return new Response(text, response);
  }
  async function offline(url, init) {
    const request = seenByAdapter(url, init);
    const { batch } = adapter.read(request);
    return new Response(
      batch?.join(batch.reads.map(({ url }) => copies.get(url))) ?? copies.get(request.url),
    );
  }
  return { online, offline };
}

const key = fc.constantFrom('a', 'b.c', '0', '', "it's", 'result', 'data');
const nestedValue = (leaf) =>
  fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.array(tie('value'), { maxLength: 2 }),
      fc.dictionary(key, tie('value'), { maxKeys: 3, noNullPrototype: true }),
    ),
  })).value;
const plainLeaf = fc.oneof(fc.string(), fc.integer(), fc.constant(null));
const richLeaf = fc.oneof(
  plainLeaf,
  fc.date({ noInvalidDate: true }),
  fc.bigInt(),
  fc.constant(undefined),
  fc.date({ noInvalidDate: true }).map((date) => new Map([[date, new Set([1n])]])),
);
function entangled(value) {
  const shared = { value };
  const whole: unknown[] = [shared, { shared }];
  whole.push(whole);
  return whole;
}
const link = fc.constantFrom(...Object.keys(LINKS));

describe.each([
  ['without a transformer', undefined, fc.option(nestedValue(plainLeaf), { nil: undefined })],
  ['with superjson', superjson, fc.oneof(nestedValue(richLeaf), nestedValue(richLeaf).map(entangled))],
])('%s', (_name, transformer, input) => {
  test('queries that one link has read are found by any other, in any batch', async () => {
    const inputs = fc.array(input, { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(link, link, inputs, async (first, second, sent) => {
      const { online, offline } = cacheBefore(serverWith(transformer));
      const ask = (client, inputs) => Promise.all(inputs.map((one) => client.query('echo', one)));
      expect(await ask(clientWith(first, transformer, online), sent)).toEqual(sent);
      const others = [...sent.slice(1), sent[0], sent[0]];
      expect(await ask(clientWith(second, transformer, offline), others)).toEqual(others);
    });
    await fc.assert(property, { ...SEEDED, numRuns: 80 });
  });

  test.each(['httpBatchLink', 'httpBatchStreamLink'])(
    'by %s, a query with no copy fails alone',
    async (link) => {
      const { online, offline } = cacheBefore(serverWith(transformer));
      const ask = (fetch) => {
        const client = clientWith(link, transformer, fetch);
        return Promise.all([
          client.query('echo', 1),
          client.query('broken').catch(({ data }) => data.httpStatus),
        ]);
      };
      expect([await ask(online), await ask(offline)]).toEqual([
        [1, 500],
        [1, 503],
      ]);
    },
  );

  test.each(Object.keys(LINKS))('%s accepts the receipt', async (link) => {
    const client = clientWith(link, transformer, async (url, init) =>
      adapter.receipt(seenByAdapter(url, init), { id: '1' }),
    );
    expect(await Promise.all([client.mutation('save', { id: 1 }), client.mutation('save')])).toEqual([
      null,
      null,
    ]);
  });

  /** Sends the calls as one request, as a replay would, and gives what the adapter makes of the answer. */
  async function replay(server, link, calls, path = 'save') {
    let sent: [string, RequestInit];
    const client = clientWith(link, transformer, (url, init) => {
      sent = [url, { ...init, signal: undefined }];
      return Promise.reject(new TypeError());
    });
    await Promise.allSettled(calls.map((call) => client.mutation(path, call)));
    const request = seenByAdapter(...sent);
    const response = await server.fetch(...sent);
    const answer = answerTo(request, await response.text(), { status: response.status });
    const left = adapter.remainder(request, answer);
    const retry = () =>
      left && server.fetch(left.url, { ...sent[1], body: left.body }).then((again) => again.text());
    return { verdict: adapter.judge(request, answer), retry };
  }

  test('the remainder of a batch is exactly its calls that failed', async () => {
    const codes = fc.array(fc.constantFrom(undefined, 'BAD_REQUEST'), { minLength: 1, maxLength: 12 });
    const property = fc.asyncProperty(
      fc.constantFrom('httpBatchLink', 'httpBatchStreamLink'),
      codes,
      async (link, codes) => {
        const server = serverWith(transformer);
        const calls = codes.map((code, id) => ({ id, code }));
        const valid = calls.filter(({ code }) => !code).map(({ id }) => id);
        const { verdict, retry } = await replay(server, link, calls);
        expect(verdict).toBe(valid.length === calls.length ? 'applied' : 'refused');
        const failures = (await retry())?.match(/"httpStatus":400/g).length;
        expect(failures).toBe(valid.length % calls.length ? calls.length - valid.length : undefined);
        expect(server.applied).toEqual(valid);
      },
    );
    await fc.assert(property, SEEDED);
  });

  test.each(Object.keys(LINKS))('by %s, the error of a call decides what becomes of it', async (link) => {
    const codes = [undefined, 'CONFLICT', 'UNAUTHORIZED', 'SERVICE_UNAVAILABLE', 'INTERNAL_SERVER_ERROR'];
    const replays = await Promise.all(codes.map((code) => replay(serverWith(transformer), link, [{ code }])));
    expect(replays.map(({ verdict }) => verdict)).toEqual([
      'applied',
      'refused',
      'signed-out',
      'later',
      'in-doubt',
    ]);
  });

  test('a mutation that fails as it streams is in doubt', async () => {
    const verdictOf = async (code) =>
      (await replay(serverWith(transformer), 'httpBatchStreamLink', [{ code }], 'saveBit')).verdict;
    expect([await verdictOf(undefined), await verdictOf('CONFLICT')]).toEqual(['applied', 'in-doubt']);
  });

  test('a stream that is cut anywhere gives no answer that the whole does not, and one with promises is not split', async () => {
    const init = { method: 'GET', headers: { 'trpc-accept': 'application/jsonl' } };
    async function exchange(paths) {
      const url = `https://app.test/trpc/${paths}?batch=1&input={}`;
      const text = await (await serverWith(transformer).fetch(url, init)).text();
      return { text, split: adapter.read(seenByAdapter(url, init)).batch.split };
    }
    const { text, split } = await exchange('echo,echo');
    const whole = split(text);
    expect(whole).toEqual([expect.any(String), expect.any(String)]);
    for (let length = 0; length < text.length; length++)
      split(text.slice(0, length))?.forEach(
        (one, index) => void expect([undefined, whole[index]]).toContain(one),
      );
    const deferred = await exchange('echo,later');
    expect(deferred.split(deferred.text)).toBeUndefined();
  });
});

test.each([
  ['POST', '/api/trpc/notes.add', '{"text":"x"}', true],
  ['POST', '/rpc/a,b?batch=1', '{"1":2}', true],
  ['GET', '/trpc/notes/list,notes/count?batch=1&input={}', '', true],
  ['POST', '/api/notes.add', '{}', false],
  ['POST', '/api/notes?batch=1', '{"text":"x"}', false],
  ['GET', '/api/notes?batch=1', '', false],
  ['POST', '/trpc/a?batch=1', '{"1":2}', false],
  ['POST', '/trpc/a', '{"text":', false],
  ['POST', '/trpc/a', `${'['.repeat(65)}${']'.repeat(65)}`, false],
  ['POST', '/trpc/a', `"${'x'.repeat(1e6)}"`, false],
  ['PUT', '/trpc/a', '{}', false],
])('%s %s, case %#', (method, url, body, isClaimed) => {
  expect(adapter.claims(jsonRequest({ method, url, body }))).toBe(isClaimed);
});

test('no answer makes it throw, and none that it cannot read is taken for success', () => {
  const lines = fc
    .array(fc.oneof(fc.json(), fc.string(), fc.constant('{"0":[[0],[null,0,0]]}')))
    .map((all) => all.join('\n'));
  const property = fc.property(fc.constantFrom('application/jsonl', '*/*'), lines, (accept, text) => {
    const headers = { accept, 'content-type': 'application/json' };
    const write = seenByAdapter('/trpc/a,b?batch=1', { method: 'POST', headers, body: '{}' });
    expect(adapter.judge(write, answerTo(write, text))).toBe('in-doubt');
    expect(adapter.remainder(write, answerTo(write, text))).toBeUndefined();
  });
  fc.assert(property, { ...SEEDED, numRuns: 300 });
});

test('a login is not queued, and another path can be named', () => {
  expect(adapter.queues(jsonRequest({ url: '/trpc/auth.login' }))).toBe(false);
  expect(trpc({ path: '/api/rpc' }).adapter.claims(jsonRequest({ url: '/api/rpc/notes.add' }))).toBe(true);
  expect(() => trpc({ path: 'rpc' })).toThrow('trpc.path is "rpc"');
});
