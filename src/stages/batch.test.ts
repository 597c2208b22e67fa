import { expect, test } from 'vitest';
import { reply, rig } from '../../e2e/support/stage-rig.js';
import { batch } from './batch.js';

async function echo(request: Request) {
  if (request.method === 'GET') return Response.json('alone');
  const { requests } = await request.json();
  const responses = requests.map(({ id, url }: { id: string; url: string }) => {
    if (url === '/dropped') return null;
    return { id, status: { '/missing': 404, '/broken': 9 }[url] ?? 200, body: url };
  });
  return Response.json({ responses: responses.reverse() });
}

const batching = (network: Parameters<typeof rig>[1] = echo, options = {}) =>
  rig([batch({ url: '/batch', ...options }).attempt], network);
const outcomes = (reads: Promise<Response>[]) =>
  Promise.all(
    reads.map((read) =>
      read.then(
        async (response) => `${response.status} ${await response.text()}`,
        (error) => error.name,
      ),
    ),
  );

test('reads made together are one call, and each gets its own answer or error', async () => {
  const { fetch, sent } = batching();
  expect(await outcomes(['/a?q=1', '/missing', '/dropped', '/broken'].map((path) => fetch(path)))).toEqual([
    '200 "/a?q=1"',
    '404 "/missing"',
    'TypeError',
    'TypeError',
  ]);
  expect(sent.map(({ method, url }) => `${method} ${url}`)).toEqual(['POST https://api.test/batch']);
});

test('a call holds at most maxSize reads, and a lone read goes as it is', async () => {
  const { fetch, sent } = batching(echo, { maxSize: 2 });
  await outcomes([1, 2, 3, 4, 5].map((id) => fetch(`/${id}`)));
  expect(sent.map(({ method }) => method)).toEqual(['POST', 'POST', 'GET']);
});

test('reads of different users or credentials never share a call', async () => {
  const { fetch, sent } = batching();
  const as = (token: string) => ({ headers: { Authorization: token } });
  await outcomes([
    fetch('/1', as('a')),
    fetch('/2', as('b')),
    fetch('/3', as('a')),
    fetch('/4', as('a'), { user: 'x' }),
  ]);
  expect(sent.map(({ method, headers }) => `${method} ${headers.get('Authorization')}`)).toEqual([
    'POST a',
    'GET b',
    'GET a',
  ]);
});

test.each([
  [() => reply(503), '503 '],
  [() => reply(404), 'TypeError'],
  [() => new Response('<html>'), 'TypeError'],
  [() => Response.json(null), 'TypeError'],
])('a call that fails as a whole fails each read (%#)', async (network, outcome) => {
  const { fetch } = batching(network);
  expect(await outcomes([fetch('/1'), fetch('/2')])).toEqual([outcome, outcome]);
});

test('a caller that leaves takes only its own read away', async () => {
  const { fetch } = batching();
  const controller = new AbortController();
  const reads = outcomes([fetch('/1', { signal: controller.signal }), fetch('/2'), fetch('/3')]);
  controller.abort();
  expect(await reads).toEqual(['AbortError', '200 "/2"', '200 "/3"']);
});

test("an app's own format can be given", async () => {
  const { fetch } = batching(async (request) => Response.json(await request.json()), {
    encode: (requests: Request[]) => requests.map(({ url }) => url.at(-1)),
    decode: (ids: string[]) => ids.map((id) => (id === '1' ? new Response(id) : new RangeError(id))),
  });
  expect(await outcomes([fetch('/1'), fetch('/2')])).toEqual(['200 1', 'RangeError']);
});
