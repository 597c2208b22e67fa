import { getEventListeners } from 'node:events';
import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { z } from 'zod';
import { collect, failure, test } from '../../../e2e/client/node-site.js';
import { graphql, ndjson, progress, sse } from '../index.js';

/** Hands the body on one byte at a time, which the network cannot be made to do. */
async function bytewise(_context, next) {
  const response = await next();
  const split = new TransformStream({
    transform(chunk, controller) {
      for (const byte of chunk) controller.enqueue(Uint8Array.of(byte));
    },
  });
  return new Response(response.body?.pipeThrough(split), response);
}

const serve = (site, path, body) => site.app.all(path, (_request, response) => response.end(body));

test('NDJSON survives any split, a mark, CRLF, blank lines and no last line end', async ({ api, site }) => {
  serve(site, '/a', '\ufeff{"a":"ø☃"}\r\n\r\nnull\n3');
  for (const use of [[], [bytewise]])
    expect(await collect(ndjson(api, '/a', { use }))).toEqual([{ a: 'ø☃' }, null, 3]);
});

test('a bad message ends a stream with its cause', async ({ api, site }) => {
  serve(site, '/a', '1\n"two"\n{oops\n');
  serve(site, '/long', `data: ${'x'.repeat(50)}`);
  site.app.get('/page', (_request, response) => response.send('<p>Log in'));
  const errorOf = (stream) => failure(collect(stream));
  expect(await errorOf(ndjson(api, '/a'))).toMatchObject({
    code: 'parse',
    body: '{oops',
    url: `${site.url}/a`,
  });
  expect(await errorOf(ndjson(api, '/a', { schema: z.number() }))).toMatchObject({
    code: 'validation',
    body: 'two',
  });
  site.app.get('/json', (_request, response) => response.json({ error: 'No' }));
  expect((await errorOf(sse(api, '/json'))).message).toContain('no event stream');
  for (const read of [ndjson, sse]) {
    expect((await errorOf(read(api, '/long', { maxMessageChars: 20 }))).message).toContain('too long');
    expect((await errorOf(read(api, '/page'))).message).toContain('HTML page');
    expect((await errorOf(read(api, '/missing'))).status).toBe(404);
  }
});

test('a stream gives messages as they come, and a break or an abort closes it', async ({ api, site }) => {
  const closings = [];
  site.app.get('/a', ({ headers }, response) => {
    closings.push(new Promise((resolve) => response.on('close', resolve)));
    response.write(headers.accept === 'text/event-stream' ? 'data: 1\n\n' : '1\n');
  });
  for (const read of [ndjson, sse]) {
    const controller = new AbortController();
    for await (const _ of read(api, '/a', { signal: controller.signal })) break;
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
    const stream = read(api, '/a', { signal: controller.signal });
    await stream.next();
    const waiting = failure(stream.next());
    controller.abort();
    expect((await waiting).code).toBe('abort');
  }
  expect(await Promise.all(closings)).toHaveLength(4);
});

test('events are parsed, filtered and checked, and a POST is not repeated', async ({ api, site }) => {
  serve(
    site,
    '/a',
    ': hi\r\nevent: ping\r\ndata: -\r\n\r\nid: 7\ndata: [1,\ndata: 2]\n\ndata: []\n\ndata: cut',
  );
  const options = { body: {}, events: ['message'], schema: z.array(z.number()), use: [bytewise] };
  expect(await collect(sse(api, '/a', options))).toEqual([
    { event: 'message', id: '7', data: [1, 2] },
    { event: 'message', id: '7', data: [] },
  ]);
  expect(site.arrivals().map(({ method }) => method)).toEqual(['POST']);
});

test('events resume from the last id after a cut, a 503 or an end, until a 204', async ({ api, site }) => {
  // After `Connection: close`, Node takes a cut for the end of the body.
  site.keepAlive = true;
  let cut: () => void;
  const steps = [
    (response) => {
      cut = () => response.destroy();
      response.write('retry: 10\nid: ø☃\ndata: a\n\n');
    },
    (response) => response.sendStatus(503),
    (response) => response.end('id: 2\ndata: b\n\n'),
    (response) => response.sendStatus(204),
  ];
  site.app.get('/a', (_request, response) => steps.shift()(response));
  const seen = [];
  for await (const { data } of sse(api, '/a', { onRetry: ({ code }) => seen.push(code) })) {
    seen.push(data);
    cut();
  }
  expect(seen).toEqual(['a', 'network', 'http', 'b']);
  const ids = site
    .arrivals()
    .map(({ headers }) => Buffer.from(headers['last-event-id'] ?? '', 'latin1').toString());
  expect(ids).toEqual(['', 'ø☃', 'ø☃', '2']);
});

test.for(['\n', '\r\n', '\r'])(
  'a block with only an id moves the place to resume from (%j)',
  async (end, { api, site }) => {
    const bodies = [
      'retry: 10\nid: 1\ndata: a\n\nid: 2\n\n',
      'data:\n\nid: 3\nevent: lost\n\n\ndata: b\ndata:\n\nid: unfinished\n',
      'id\n\n',
    ];
    site.app.get('/a', (_request, response) => {
      const body = bodies[(site.arrivals().length - 1) % 4];
      return body ? response.end(body.replaceAll('\n', end)) : response.sendStatus(204);
    });
    for (const use of [[], [bytewise]]) {
      expect(await collect(sse(api, '/a', { use }))).toEqual([
        { event: 'message', id: '1', data: 'a' },
        { event: 'message', id: '2', data: '' },
        { event: 'message', id: '3', data: 'b\n' },
      ]);
      const resumedFrom = site.arrivals().map(({ headers }) => headers['last-event-id']);
      expect(resumedFrom.slice(-4)).toEqual([undefined, '2', '3', undefined]);
    }
  },
);

test('progress counts up to the total, which a compressed body hides until its end', async ({
  api,
  site,
}) => {
  const body = Buffer.alloc(300_000, 'a');
  serve(site, '/plain', body);
  site.app.get('/zipped', (_request, response) =>
    response.set('Content-Encoding', 'gzip').end(gzipSync(body)),
  );
  for (const [path, firstTotal] of [
    ['/plain', 300_000],
    ['/zipped', undefined],
  ]) {
    const seen = [];
    const { data, response } = await api.get(path, {
      as: 'bytes',
      use: [progress((each) => seen.push(each))],
    });
    expect([data.length, response.url]).toEqual([300_000, site.url + path]);
    expect(seen[0].loadedBytes).toBeLessThan(300_000);
    expect([seen[0].totalBytes, seen.at(-1)]).toEqual([
      firstTotal,
      { loadedBytes: 300_000, totalBytes: 300_000 },
    ]);
  }
});

test('a GraphQL call gives its data, and only a mutation gets a key', async ({ api, site }) => {
  site.app.post('/gql', ({ body }, response) => response.json({ data: JSON.parse(body).variables }));
  const options = { variables: { n: '1' }, schema: z.object({ n: z.coerce.number() }) };
  for (const query of ['query Q { n }', 'mutation M { n }'])
    expect((await graphql(api, '/gql', { query, ...options })).data).toEqual({ n: 1 });
  expect(site.arrivals().map(({ headers }) => 'idempotency-key' in headers)).toEqual([false, true]);
});

test('GraphQL errors throw with their partial data, at 200 or 400', async ({ api, site }) => {
  const body = { data: { a: 1 }, errors: [{ message: 'No b' }] };
  site.app.post('/other', (_request, response) => response.json({ ok: true }));
  site.app.post('/:status', ({ params }, response) => response.status(+params.status).json(body));
  const errorAt = (path) => failure(graphql(api, path, { query: '{ a b }' }));
  for (const path of ['/200', '/400'])
    expect(await errorAt(path)).toMatchObject({
      code: 'graphql',
      body,
      message: expect.stringContaining('No b'),
    });
  expect([(await errorAt('/401')).code, (await errorAt('/other')).code]).toEqual(['http', 'parse']);
});
