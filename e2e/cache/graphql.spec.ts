import { dropInPage, expect, fetchFrom } from '../harness/index.js';
import { barrier } from '../limits/kit.js';
import { fates, flush, list } from '../outbox/kit.js';
import { storedPaths, test } from './origin.js';

const HASH = { persistedQuery: { version: 1, sha256Hash: 'abc' } };

/** Answers an operation with its document and a counter, or with an error if it is `failing` or has "invalid" in it. */
function serveGraphql(site) {
  const state = { version: 1, failing: false, status: 200, persisted: undefined };
  function run({ query, extensions }) {
    if (extensions && query) state.persisted = query;
    const document = query ?? state.persisted;
    if (!document) return { errors: [{ message: 'PersistedQueryNotFound' }] };
    if (state.failing || document.includes('invalid')) return { errors: [{ message: 'No' }] };
    return { data: { answer: `${document} ${state.version}` } };
  }
  site.app.all('/graphql', ({ method, query, body, headers }, response) => {
    const json = /multipart/.test(headers['content-type']) ? /\{"query.*/.exec(body)[0] : body;
    const asked = method === 'GET' ? query : JSON.parse(json);
    response.status(state.status).json(Array.isArray(asked) ? asked.map(run) : run(asked));
  });
  site.serve('/', dropInPage({ cache: '/graphql', outbox: '/graphql' }));
  return state;
}

function clientOf(page) {
  const headers = { 'content-type': 'application/json' };
  const answerIn = (result) => result.data?.answer ?? result.errors?.[0].message ?? result.data;
  async function ask(url, init) {
    const json = JSON.parse((await fetchFrom(page, url, init)).text);
    return Array.isArray(json) ? json.map(answerIn) : answerIn(json);
  }
  return {
    post: (body) => ask('/graphql', { method: 'POST', headers, body: JSON.stringify(body) }),
    get: (parameters) => ask(`/graphql?${new URLSearchParams(parameters)}`, {}),
  };
}

const [a, b, c] = ['{ a }', '{ b }', '{ c }'].map((query) => ({ query }));

test('with only the tag, queries are found offline in any batch, and errors replace no copy', async ({
  site,
  open,
}) => {
  const server = serveGraphql(site);
  const page = await open();
  const { post, get } = clientOf(page);
  expect([await post([a, b]), await get(c)]).toEqual([['{ a } 1', '{ b } 1'], '{ c } 1']);
  server.version = 2;
  await post(b);
  await expect.poll(() => storedPaths(page)).toHaveLength(3);
  server.failing = true;
  for (server.status of [200, 400])
    expect([await post(a), await post([b, a]), await get(c)]).toEqual(['No', ['No', 'No'], 'No']);
  expect(site.arrivals()).toHaveLength(9);
  expect(`${site.arrivals()[0].body}`).toBe(JSON.stringify([a, b]));
  expect(site.arrivals().filter(({ headers }) => headers['idempotency-key'])).toEqual([]);

  site.cut();
  expect([await post(a), await get(c)]).toEqual(['{ a } 1', '{ c } 1']);
  expect(await post([b, c, a])).toEqual(['{ b } 2', expect.stringContaining('no copy'), '{ a } 1']);
  for (const unknown of [
    c,
    [c],
    { query: 'query A { a } mutation B { b }' },
    { query: 'subscription { a }' },
  ])
    await expect(post(unknown)).rejects.toThrow('Failed to fetch');
  expect(await list(page)).toEqual([]);
});

test('a persisted query makes its round trip, and a hash alone is a read only once its text has been', async ({
  site,
  open,
}) => {
  const server = serveGraphql(site);
  const page = await open();
  const { post, get } = clientOf(page);
  const hashOf = (n) => ({ variables: { n }, extensions: HASH });
  const byGet = (n) => get({ variables: JSON.stringify({ n }), extensions: JSON.stringify(HASH) });
  expect([await post(hashOf(1)), await post({ ...hashOf(1), ...a })]).toEqual([
    'PersistedQueryNotFound',
    '{ a } 1',
  ]);
  server.version = 2;
  expect([await post(hashOf(2)), await post(hashOf(1)), await byGet(3)]).toEqual(Array(3).fill('{ a } 2'));
  await expect.poll(() => storedPaths(page)).toHaveLength(2);
  expect(site.arrivals()).toHaveLength(5);

  site.cut();
  expect([await post(hashOf(1)), await byGet(1), await byGet(3)]).toEqual(Array(3).fill('{ a } 2'));
  await expect(post(hashOf(2))).rejects.toThrow('Failed to fetch');
  expect(await list(page)).toEqual([]);
});

test('mutations get receipts, and of a batch only what was not applied is kept', async ({ site, open }) => {
  serveGraphql(site);
  const page = await open();
  const { post } = clientOf(page);
  const [valid, invalid] = ['mutation { add }', 'mutation { invalid }'].map((query) => ({ query }));
  site.cut();
  expect(await post(invalid)).toEqual({ invalid: null });
  expect(await post([valid, invalid])).toEqual([{ add: null }, { invalid: null }]);
  const uploaded = await page.evaluate(async () => {
    const body = new FormData();
    body.set('operations', JSON.stringify({ query: 'mutation ($file: Upload!) { put(file: $file) }' }));
    body.set('map', '{"0":["variables.file"]}');
    body.set('0', new Blob(['x'.repeat(1.5e6)]));
    return (await fetch('/graphql', { method: 'POST', body })).json();
  });
  expect(uploaded.data).toEqual({ put: null });

  site.restore();
  await flush(page);
  expect(await fates(page)).toEqual(['failed: rejected', 'failed: unconfirmed']);
  await page.evaluate(async () => hf.outbox.retry((await hf.outbox.list())[1].id));
  await expect.poll(() => fates(page)).toEqual(['failed: rejected', 'failed: rejected']);
  const [, batch, upload, retried, ...more] = site.arrivals();
  expect([`${retried.body}`, more]).toEqual([JSON.stringify([invalid]), []]);
  expect(retried.headers['idempotency-key']).not.toBe(batch.headers['idempotency-key']);
  expect(upload.body.length).toBeGreaterThan(1.5e6);
});

test('what earlier versions stored under a whole batch or URL is still found', async ({ site, open }) => {
  serveGraphql(site);
  // An adapter that claims a request and says nothing of it has it handled as it was before there were adapters.
  site.worker(({ createWorker, graphqlReads }) => {
    const adapter = { name: 'none', claims: ({ headers }) => headers.has('as-released') };
    createWorker({
      routes: [{ match: '/graphql', cache: 'network-first', use: [{ adapter }, graphqlReads()] }],
    }).listen();
  });
  site.serve('/', dropInPage({ worker: '/sw.js' }));
  const page = await open();
  const requests = (headers) =>
    [
      ['/graphql', { method: 'POST', headers, body: JSON.stringify([a, b]) }],
      [`/graphql?${new URLSearchParams({ ...c, extensions: JSON.stringify(HASH) })}`, { headers }],
    ] as const;
  const read = (headers) =>
    Promise.all(requests(headers).map(async ([url, init]) => (await fetchFrom(page, url, init)).text));
  const answers = await read({ 'as-released': '1' });
  await expect.poll(() => storedPaths(page)).toHaveLength(2);
  site.cut();
  expect(await read({})).toEqual(answers);
});

for (const status of [200, 400]) {
  test(`errors with status ${status} behind a served copy reach the next read, and the copy still serves offline`, async ({
    site,
    open,
  }) => {
    // A batch gets the server's answer if that comes before its copies are joined.
    const copyServed = barrier();
    site.app.use('/graphql', (_request, _response, next) =>
      server.failing ? copyServed.lifted.then(next) : next(),
    );
    const server = serveGraphql(site);
    site.serve(
      '/',
      dropInPage({ config: { routes: [{ match: '/graphql', cache: 'stale-while-revalidate' }] } }),
    );
    const page = await open();
    const { post } = clientOf(page);
    await post(a);
    Object.assign(server, { failing: true, status });
    expect(await post([a])).toEqual(['{ a } 1']);
    copyServed.lift();
    await expect.poll(() => post(a)).toBe('No');
    site.cut();
    expect(await post(a)).toBe('{ a } 1');
  });
}

test("the tag's `data-ignore-no-store` holds for a query, though it is a POST", async ({ site, open }) => {
  site.app.use((_request, response, next) => response.set('Cache-Control', 'no-store') && next());
  serveGraphql(site);
  site.serve('/', dropInPage({ cache: '/graphql', outbox: '/graphql', user: 'ada', 'ignore-no-store': '' }));
  const { post } = clientOf(await open());
  await post(a);
  site.cut();
  expect(await post(a)).toBe('{ a } 1');
});

test('a cache-only route, which nothing could fill with a POST, leaves a query to the network', async ({
  site,
  open,
}) => {
  serveGraphql(site);
  site.serve('/', dropInPage({ config: { routes: [{ match: '/graphql', cache: 'cache-only' }] } }));
  const { post } = clientOf(await open());
  expect([await post(a), await post([a, b])]).toEqual(['{ a } 1', ['{ a } 1', '{ b } 1']]);
});
