import * as v from 'valibot';
import { describe, expect } from 'vitest';
import { z } from 'zod';
import { failure, test } from '../../../e2e/client/node-site.js';
import { ClientError, resource, safe } from '../index.js';

const JSON_TYPE = 'application/json';

/** Serves one answer, and gives its path. */
function serve(site, status, type, body, headers = {}) {
  const path = `/${Math.random()}`;
  site.app.use(path, (_request, response) =>
    response.writeHead(status, { ...headers, ...(type && { 'Content-Type': type }) }).end(body),
  );
  return path;
}

test('a body is read as its type and its marks say', async ({ api, site }) => {
  const cases = [
    [204, undefined, '', undefined],
    [200, JSON_TYPE, '', undefined],
    [200, JSON_TYPE, ' \r\n', undefined],
    [200, 'application/octet-stream', '', undefined],
    [200, JSON_TYPE, '\ufeff{"a":"ø"}', { a: 'ø' }],
    [200, JSON_TYPE, Buffer.from('\ufeff["ø"]', 'utf16le'), ['ø']],
    [200, 'application/json; charset=ISO-8859-1', Buffer.from('"ø"', 'latin1'), 'ø'],
    [200, 'application/json; charset=nonsense', '"ø"', 'ø'],
    [200, 'Application/Vnd.Api+JSON', '0', 0],
    [200, 'text/html', '{"a":1}', { a: 1 }],
    [200, undefined, '[1]', [1]],
    [201, 'text/html', 'Created', 'Created'],
    [200, 'text/plain', '007', '007'],
    [200, 'text/plain', '[info] started', '[info] started'],
    [200, 'application/xml', '<a/>', '<a/>'],
  ];
  for (const [status, type, body, data] of cases)
    expect((await api.get(serve(site, status, type, body))).data, `${type} ${body}`).toEqual(data);
  expect(await (await api.get(serve(site, 200, 'image/png', 'png'))).data.text()).toBe('png');
});

test('`as` overrides the type', async ({ api, site }) => {
  const path = serve(site, 200, 'text/plain', '12');
  const read = async (as) => (await api.get(path, { as })).data;
  expect([await read('json'), await read('text'), [...(await read('bytes'))]]).toEqual([12, '12', [49, 50]]);
  expect([(await read('blob')).size, await new Response(await read('stream')).text()]).toEqual([2, '12']);
});

test('a page or broken JSON in place of data is a parse error that keeps the text', async ({ api, site }) => {
  const page = await failure(api.get(serve(site, 200, 'text/html', '<!doctype html>Log in')));
  expect(page).toMatchObject({ code: 'parse', status: 200, body: '<!doctype html>Log in' });
  expect(page.message).toContain('HTML page');
  const broken = await failure(api.get(serve(site, 200, JSON_TYPE, '{"a":')));
  expect(broken).toMatchObject({ code: 'parse', body: '{"a":', cause: expect.any(SyntaxError) });
});

test('an error names the call, the cause and the remedy, but not the query', async ({ api, site }) => {
  const path = serve(site, 502, 'text/html', '<h1>Bad Gateway</h1>');
  const error = await failure(api.get(path, { query: { key: 'secret' } }));
  expect(error).toBeInstanceOf(ClientError);
  expect(error.message).toBe(`GET ${site.url}${path} got 502 (Bad Gateway). Try again later.`);
  expect(error).toMatchObject({
    code: 'http',
    method: 'GET',
    url: `${site.url}${path}?key=secret`,
    status: 502,
    body: '<h1>Bad Gateway</h1>',
    problem: undefined,
  });
  expect(await failure(api.get(serve(site, 500, JSON_TYPE, '{oops')))).toMatchObject({
    code: 'http',
    body: '{oops',
  });
});

test('a problem is parsed, without members of the wrong type', async ({ api, site }) => {
  const body = JSON.stringify({ title: 7, status: '403', detail: 'No credit left', balance: 0 });
  const error = await failure(api.get(serve(site, 403, 'application/problem+json; charset=utf-8', body)));
  expect(error.problem).toEqual({ type: 'about:blank', detail: 'No credit left', balance: 0 });
  expect(error.message).toContain('403 (No credit left)');
});

test("a 429 is rate-limited, with the wait by the server's own clock", async ({ api, site }) => {
  const dated = { Date: 'Mon, 01 Jan 2001 00:00:00 GMT', 'Retry-After': 'Mon, 01 Jan 2001 00:00:30 GMT' };
  for (const [headers, retryAfterMs] of [
    [{ 'Retry-After': '2' }, 2000],
    [dated, 30_000],
    [{ 'Retry-After': 'soon' }, undefined],
    [{}, undefined],
  ]) {
    const error = await failure(api.get(serve(site, 429, undefined, '', headers)));
    expect(error).toMatchObject({ code: 'rate-limited', retryAfterMs, refused: undefined });
  }
});

test('a cut connection is a network error, before the answer or within it', async ({ api, site }) => {
  site.app.get('/:status', ({ params, socket }, response) =>
    response.writeHead(+params.status, { 'Content-Length': 9 }).write('{', () => socket.destroy()),
  );
  expect((await failure(api.get('/200'))).code).toBe('network');
  expect((await failure(api.get('/500'))).code).toBe('http');
  site.cut();
  expect(await failure(api.get('/200'))).toMatchObject({ code: 'network', cause: expect.any(TypeError) });
});

test('the timeout covers a body that stalls, and closes the connection', async ({ api, site }) => {
  const closed = new Promise((resolve) =>
    site.app.get('/slow', (_request, response) => response.on('close', resolve).write('{')),
  );
  expect((await failure(api.get('/slow', { timeoutMs: 300 }))).code).toBe('timeout');
  if (site.arrivals().length) await closed;
});

test('expected statuses are results, and any other is an error', async ({ api, site }) => {
  const options = { expect: [200, 404], schema: z.number() };
  expect(await api.get(serve(site, 404, JSON_TYPE, '"gone"'), options)).toMatchObject({
    status: 404,
    data: 'gone',
  });
  expect(await failure(api.get(serve(site, 201, JSON_TYPE, '1'), options))).toMatchObject({
    code: 'http',
    status: 201,
  });
});

test("only Holdfast's own hit counts as cached", async ({ api, site }) => {
  for (const [header, cached, stale] of [
    ['cdn; hit; ttl=5', false, false],
    ['cdn; hit; ttl=5, holdfast; fwd=uri-miss', false, false],
    ['holdfast; hit; ttl=0', true, false],
    ['cdn; fwd=miss, holdfast; hit; ttl=-3; detail=offline', true, true],
  ])
    expect(await api.get(serve(site, 200, JSON_TYPE, '1', { 'Cache-Status': header }))).toMatchObject({
      cached,
      stale,
    });
});

describe.each([
  ['zod', z.object({ town: z.object({ name: z.string().trim() }) })],
  ['valibot', v.objectAsync({ town: v.object({ name: v.pipe(v.string(), v.trim()) }) })],
])('with %s', (_name, schema) => {
  const [good, bad, output] = [
    { town: { name: ' Oslo ' } },
    { town: { name: 1 } },
    { town: { name: 'Oslo' } },
  ];
  const json = (site, status, value) => serve(site, status, JSON_TYPE, JSON.stringify(value));

  test("data is the schema's output, and a misfit is named", async ({ api, site }) => {
    expect((await api.get(json(site, 200, good), { schema })).data).toEqual(output);
    const error = await failure(api.get(json(site, 200, bad), { schema }));
    expect(error).toMatchObject({ code: 'validation', body: bad, issues: [expect.anything()] });
    expect(error.message).toContain('(town.name: ');
  });

  test('a body that misfits is not sent', async ({ api, site }) => {
    const path = json(site, 200, 1);
    expect((await failure(api.post(path, { body: bad, bodySchema: schema }))).code).toBe('validation');
    await api.post(path, { body: good, bodySchema: schema });
    expect(site.arrivals().map(({ body }) => JSON.parse(body))).toEqual([output]);
  });

  test("an error's body is checked by its status", async ({ api, site }) => {
    const errorOf = async (status, body) =>
      (await safe(api.get(json(site, status, body), { errors: { 409: schema } }))).error;
    expect(await errorOf(409, good)).toMatchObject({ code: 'http', body: output });
    expect(await errorOf(409, bad)).toMatchObject({ code: 'validation', status: 409 });
    expect(await errorOf(400, bad)).toMatchObject({ code: 'http', body: bad });
  });

  test('a resource checks each item of a list, and lets a write come back empty', async ({ api, site }) => {
    const at = (path) => resource(api, `${path}/{id}`, { schema });
    expect((await at(json(site, 200, [good])).list()).data).toEqual([output]);
    expect((await failure(at(json(site, 200, [good, bad])).list())).message).toContain('(1.town.name: ');
    expect((await at(serve(site, 204)).update(1, {})).data).toBeUndefined();
  });
});

test("safe gives a call's result or its error, and still throws a bug", async ({ api, site }) => {
  expect(await safe(api.get(serve(site, 200, JSON_TYPE, '1')))).toMatchObject({ data: 1, error: undefined });
  expect(await safe(api.get('/missing'))).toMatchObject({ data: undefined, error: { status: 404 } });
  await expect(safe(api.get('/a', { use: [() => Promise.reject(new RangeError('bug'))] }))).rejects.toThrow(
    'bug',
  );
});
