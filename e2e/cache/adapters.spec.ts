import { expect, recordEvents } from '../harness/index.js';
import { endpoint, storedPaths, test, text } from './origin.js';

function withAdapter({ composeWorker, cache, outbox, adaptedReads }) {
  const adapter = {
    name: 'pieces',
    claims: ({ url }) => !url.includes('unclaimed'),
    read({ method, url, headers, body }) {
      if (url.includes('throws')) throw new Error('Broken read');
      if (method === 'GET')
        return { key: headers.get('piece') ?? undefined, ignoreParams: ['nonce'], ignoreHeaders: ['state'] };
      const question = new TextDecoder().decode(body);
      return question.endsWith('?') ? { key: question } : undefined;
    },
    replaces: (_request, { status, text }) => status === 200 && text !== 'error',
  };
  const routes = [
    { match: '/api/', methods: ['POST', 'PUT'], outbox: true },
    { match: '/api/', cache: 'network-first' },
  ];
  composeWorker({ features: [cache(), outbox(), adaptedReads()], routes, use: [{ adapter }] }).listen();
}

test('an adapter says what the answer to a read depends on, and which answers leave a copy alone', async ({
  site,
  open,
}) => {
  site.worker(withAdapter);
  const api = endpoint(site, '/api/:name', { Vary: 'State' });
  const page = await open();
  const errors = await recordEvents(page, 'error');
  const piece = { headers: { piece: 'row', state: 'one' } };
  expect([await text(page, '/api/a?nonce=1'), await text(page, '/api/a', piece)]).toEqual(['v1', 'v2']);
  expect([await text(page, '/api/unclaimed?nonce=1'), await text(page, '/api/throws')]).toEqual(['v1', 'v1']);
  api.body = 'error';
  expect(await text(page, '/api/a')).toBe('error');
  api.status = 404;
  expect(await text(page, '/api/a', piece)).toBe('error');
  expect(site.arrivals()[0].url).toBe('/api/a?nonce=1');

  site.cut();
  expect(await text(page, '/api/a?nonce=2')).toBe('v1');
  expect(await text(page, '/api/a', { headers: { piece: 'row', state: 'two' } })).toBe('v2');
  expect(await text(page, '/api/throws')).toBe('v1');
  await expect(text(page, '/api/a', { headers: { piece: 'cell' } })).rejects.toThrow('Failed to fetch');
  await expect(text(page, '/api/unclaimed?nonce=2')).rejects.toThrow('Failed to fetch');
  expect(JSON.stringify(await errors())).toContain('Broken read');
});

test('a POST that an adapter calls a read is cached where a GET would be, and writes keep their order', async ({
  site,
  open,
}) => {
  site.worker(withAdapter);
  site.app.all('/api/:name', (request, response) => response.send(`answer to ${request.body}`));
  const page = await open();
  const post = (body) => text(page, '/api/ask', { method: 'POST', body });
  await post('who?');
  await expect.poll(() => storedPaths(page)).toEqual(['/api/ask']);

  site.cut();
  expect(await post('who?')).toBe('answer to who?');
  await expect(post('why?')).rejects.toThrow('Failed to fetch');
  const queued = await page.evaluate(async () => {
    await Promise.all([
      fetch('/api/large', { method: 'POST', body: 'x'.repeat(900_000) }),
      fetch('/api/unread', { method: 'PUT', body: 'x' }),
      fetch('/api/small', { method: 'POST', body: 'x' }),
    ]);
    return (await hf.outbox.list()).map(({ url, bytes }) => [url.split('/').pop(), bytes]);
  });
  expect(queued).toEqual([
    ['large', 900_000],
    ['unread', 1],
    ['small', 1],
  ]);
});
