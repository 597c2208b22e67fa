import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { DEFAULT_CITIES } from '../shared/default-cities.js';
import { createApp } from './app.js';
import { listen } from './listen.js';
import { openStore } from './store.js';
import { bundledWeather } from './weather/bundled.js';

const note = { city: DEFAULT_CITIES.hiker[0], text: 'Calm', rev: 'r1', writtenAt: 1 };
let dir: string;
let url: string;
let login: object;

async function start(port = 0) {
  const weather = bundledWeather(() => Date.UTC(2030, 0, 1));
  const started = await listen(
    createApp({ store: openStore(dir), weather, siteDir: join(dir, 'site') }),
    port,
  );
  onTestFinished(() => {
    started.server.closeAllConnections();
    started.server.close();
  });
  url = started.url;
  return started;
}

async function call(method, path, body?, headers = {}) {
  const response = await fetch(url + path, {
    method,
    headers: { 'Content-Type': 'application/json', ...login, ...headers },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  return {
    status: response.status,
    headers: response.headers,
    body: await response.json().catch(() => undefined),
  };
}

const signIn = async (user) => (await call('POST', '/api/login', { user })).body;
const notes = async () => (await call('GET', '/api/me/notes')).body;

beforeEach(async () => {
  dir = mkdtempSync(join(tmpdir(), 'holdfast-demo-'));
  onTestFinished(() => rmSync(dir, { recursive: true }));
  await start();
  login = await signIn('hiker');
});

test('an unchanged forecast is answered with 304', async () => {
  const { headers } = await call('GET', '/api/forecast/5809844');
  // Left to itself, fetch would add Cache-Control: no-cache, which asks for the whole answer.
  const conditional = { 'If-None-Match': headers.get('ETag'), 'Cache-Control': 'max-age=0' };
  expect((await call('GET', '/api/forecast/5809844', undefined, conditional)).status).toBe(304);
});

describe('Idempotency-Key', () => {
  const key = { 'Idempotency-Key': 'k' };

  test('a repeat gets the first answer and changes nothing, also after a restart', async () => {
    const first = await call('POST', '/api/me/notes', note, key);
    await start();
    const second = await call('POST', '/api/me/notes', note, key);
    expect([second.status, second.body]).toEqual([201, first.body]);
    expect(await notes()).toHaveLength(1);
  });

  test('a repeat gets the first answer after the note has been edited', async () => {
    const first = await call('POST', '/api/me/notes', note, key);
    const edit = { text: 'Edited', rev: 'second' };
    const edited = await call('PATCH', `/api/me/notes/${first.body.id}`, edit, {
      'If-Match': first.headers.get('ETag'),
    });
    expect(edited.status).toBe(200);
    expect((await call('POST', '/api/me/notes', note, key)).body).toEqual(first.body);
  });

  test("a key is one user's, and for one request", async () => {
    await call('POST', '/api/me/notes', note, key);
    expect((await call('POST', '/api/me/notes', { ...note, text: 'Other' }, key)).status).toBe(422);
    login = await signIn('sailor');
    expect(await notes()).toEqual([]);
    await call('POST', '/api/me/notes', note, key);
    expect(await notes()).toHaveLength(1);
  });

  test('a flaky server applies a write whose answer it loses, and only once', async () => {
    await call('POST', '/control/network', { condition: 'flaky' });
    const send = () => call('POST', '/api/me/notes', note, key);
    expect((await send()).status).toBe(503);
    await expect(send()).rejects.toThrow(TypeError);
    expect(await notes()).toHaveLength(1);
    expect((await send()).status).toBe(201);
    expect(openStore(dir).state.accounts.hiker.notes).toHaveLength(1);
  });
});

test('an edit or delete needs the current revision in If-Match', async () => {
  const path = `/api/me/notes/${(await call('POST', '/api/me/notes', note)).body.id}`;
  const edit = { text: 'Windy', rev: 'r2' };
  expect((await call('PATCH', path, edit)).status).toBe(428);
  expect((await call('PATCH', path, edit, { 'If-Match': '"r1"' })).headers.get('ETag')).toBe('"r2"');
  expect(await call('DELETE', path, undefined, { 'If-Match': '"r1"' })).toMatchObject({
    status: 412,
    body: { theirs: edit },
  });
  expect((await call('DELETE', path, undefined, { 'If-Match': '"r2"' })).status).toBe(204);
  expect(await notes()).toEqual([]);
});

const FILE = { type: 'video/mp4', name: 'hail.mp4', bytes: 5 };

/** Announces five bytes to the tus server, and sends these. */
async function upload(bytes: string) {
  const tus = { 'Tus-Resumable': '1.0.0' };
  const created = await call('POST', '/api/me/uploads', undefined, { ...tus, 'Upload-Length': '5' });
  const location = created.headers.get('Location');
  const piece = { ...tus, 'Upload-Offset': '0', 'Content-Type': 'application/offset+octet-stream' };
  expect((await call('PATCH', location, bytes, piece)).status).toBe(204);
  return location;
}

test("a note's attachment is served in ranges with its type, and goes with the note", async () => {
  const location = await upload('hello');
  const { body } = await call('POST', '/api/me/notes', {
    ...note,
    attachment: { ...FILE, upload: location },
  });

  const part = await fetch(url + location.replace('me/uploads', 'attachments'), {
    headers: { Range: 'bytes=1-2' },
  });
  expect([part.status, part.headers.get('Content-Type'), await part.text()]).toEqual([
    206,
    'video/mp4',
    'el',
  ]);
  await call('DELETE', `/api/me/notes/${body.id}`, undefined, { 'If-Match': '*' });
  expect(readdirSync(join(dir, 'uploads'))).toEqual([]);
});

test('an upload needs a login, and a note needs all of it', async () => {
  const attachment = { ...FILE, upload: await upload('hel') };
  expect((await call('POST', '/api/me/notes', { ...note, attachment })).body.detail).toContain(
    'not been uploaded whole',
  );
  login = {};
  expect((await call('POST', '/api/me/uploads')).status).toBe(401);
});

const attached = (changes) => ({
  ...note,
  attachment: { ...FILE, upload: `/${'0'.repeat(32)}`, ...changes },
});

test.each([
  ['POST', '/api/me/notes', { ...note, text: ' ' }, 422, 'text: must not be empty'],
  ['POST', '/api/me/notes', { ...note, text: 'x'.repeat(1001) }, 422, 'text: must be at most 1000'],
  ['POST', '/api/me/notes', attached({ type: 'image/svg+xml' }), 422, 'type: must be that of a photo'],
  ['POST', '/api/me/notes', attached({ upload: '../state.json' }), 422, 'upload: must be the Location'],
  ['POST', '/api/me/notes', { ...note, text: 'x'.repeat(2e6) }, 413, 'too large'],
  ['POST', '/api/me/notes', '{"text":', 400, 'JSON'],
  ['PUT', '/api/me/preferences', { unit: 'kelvin' }, 422, 'unit:'],
  ['PUT', '/api/me/favourites/1', note.city, 422, 'id: must be the one in the URL'],
  ['POST', '/api/login', { user: 'constructor' }, 422, 'user:'],
  ['GET', '/api/cities', undefined, 422, 'name:'],
  ['GET', '/api/forecast/atlantis', undefined, 404, 'no such city'],
])(
  'bad input changes nothing and gets a problem that names the cause (%#)',
  async (method, path, body, status, detail) => {
    const before = openStore(dir).state;
    const answer = await call(method, path, body);
    expect(answer).toMatchObject({ status, body: { detail: expect.stringContaining(detail) } });
    expect(answer.headers.get('Content-Type')).toContain('application/problem+json');
    expect(openStore(dir).state).toEqual(before);
  },
);

test('the thirteenth favourite is refused', async () => {
  const statuses = [];
  for (let id = 1; id <= 9; id++) {
    statuses.push((await call('PUT', `/api/me/favourites/${id}`, { id, name: 'Town', region: '' })).status);
  }
  expect(statuses.slice(-2)).toEqual([200, 422]);
  expect((await call('GET', '/api/me/favourites')).body).toHaveLength(12);
});

test('an expired token can be renewed, and an expired login cannot', async () => {
  await call('POST', '/control/expire-token', { user: 'hiker' });
  expect((await call('GET', '/api/me/notes')).status).toBe(401);
  login = (await call('POST', '/api/login/renew')).body;
  expect(await notes()).toEqual([]);
  await call('POST', '/control/expire-login', { user: 'hiker' });
  expect((await call('POST', '/api/login/renew')).status).toBe(401);
});

test('the rate-limited server advertises its limit and enforces it', async () => {
  await call('POST', '/control/network', { condition: 'limited' });
  const answers = await Promise.all(Array.from({ length: 11 }, () => call('GET', '/api/sightings')));
  expect(answers[0].headers.get('RateLimit-Policy')).toBe('10;w=15');
  expect(answers.filter(({ status }) => status === 429)).toHaveLength(1);
});

test('the server listens on loopback, and moves on from a busy port', async () => {
  const busy = Number(new URL(url).port);
  const { server, moved } = await start(busy);
  expect(moved).toBe(true);
  expect(server.address()).toMatchObject({
    address: '127.0.0.1',
    port: expect.toSatisfy((port) => port !== busy),
  });
});

test('a request under another host name is refused', async () => {
  const answer = await new Promise((resolve) =>
    get(`${url}/api/sightings`, { headers: { Host: 'other.test' } }, resolve),
  );
  expect(answer.statusCode).toBe(421);
});

test('a damaged data file is named, and not overwritten', () => {
  writeFileSync(join(dir, 'state.json'), '{"accounts":');
  expect(() => openStore(dir)).toThrow(/Cannot read .*state\.json/);
  expect(() => openStore(dir)).toThrow(/Move it away/);
});
