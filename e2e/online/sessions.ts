import fc from 'fast-check';
import type { FetchStep, Session, Step } from './steps.js';

const DAY_MS = 86_400_000;
const oneOf = fc.constantFrom;

const policy = oneOf('none', 'etag', 'modified', 'no-store', 'max-age');
/** Few enough that a session meets a URL again. */
const note = fc.tuple(policy, oneOf(1, 2)).map(([policy, id]) => `/api/notes/${policy}/${id}`);
const origin = oneOf('', '{other}');
const body = oneOf('none', 'json', 'fields', 'multipart', 'bytes');
const writeMethod = oneOf('POST', 'PUT', 'PATCH', 'DELETE');
const page = policy.map((policy) => `/pages/${policy}`);
const redirectStatus = oneOf(301, 302, 303, 307, 308);

const readInit = oneOf<RequestInit[]>(
  { method: 'HEAD' },
  { method: 'OPTIONS' },
  { cache: 'no-store' },
  { cache: 'reload' },
  { cache: 'no-cache' },
  { credentials: 'omit' },
  { credentials: 'include' },
  { mode: 'no-cors' },
  { keepalive: true },
  { referrerPolicy: 'no-referrer' },
  { referrerPolicy: 'origin' },
  { headers: { Accept: 'application/json', 'X-Requested-With': 'test' } },
  { headers: { Authorization: 'Bearer token' } },
  { headers: { 'If-None-Match': '"0-en"' } },
);
const writeInit = oneOf<RequestInit[]>(
  {},
  { keepalive: true },
  { credentials: 'omit' },
  { referrerPolicy: 'no-referrer' },
  { headers: { Authorization: 'Bearer token', 'If-Match': '"0-en"' } },
  { headers: { 'Idempotency-Key': 'the-apps-own' } },
);

const get = (url: string, init?: RequestInit): FetchStep => ({ do: 'fetch', url, init });
const write = (method: string, url: string, body, init?: RequestInit): FetchStep => ({
  ...get(url, { method, ...init }),
  body,
});
const link = (url: string): Step => ({ do: 'link', url });
const redirect = (status: number, to: string, from = '/api') => `${from}/redirect/${status}?to=${to}`;
const twice = (step: Step) => [step, step];

/** Draws a value from each of `choices`, and makes steps of them. */
function scene<Choices extends unknown[]>(
  choices: { [Index in keyof Choices]: fc.Arbitrary<Choices[Index]> } | [],
  steps: (...drawn: Choices) => Step[],
) {
  return fc.tuple(...choices).map((drawn) => steps(...(drawn as Choices)));
}

const SCENES = {
  reads: scene([origin, note], (origin, url) => twice(get(origin + url))),
  readsWithOptions: scene([origin, note, readInit], (origin, url, init) => [
    get(origin + url),
    get(origin + url, init),
  ]),
  statuses: scene([oneOf(204, 400, 401, 403, 404, 410, 500, 503)], (status) =>
    twice(get(`/api/status/${status}`)),
  ),
  encodings: scene([oneOf('gzip', 'bytes', 'empty', 'latin-1')], (kind) => twice(get(`/api/files/${kind}`))),
  ranges: scene([oneOf('0-99', '100-', '-50', '999999-'), fc.boolean()], (range, wholeFirst) => [
    ...(wholeFirst ? [get('/api/files/bytes')] : []),
    get('/api/files/bytes', { headers: { Range: `bytes=${range}` } }),
  ]),
  burst: scene([fc.uniqueArray(note, { minLength: 3 })], (urls) => [
    { do: 'together', steps: [...urls.map((url) => get(url)), write('POST', '/api/status/201', 'json')] },
  ]),
  twins: scene([note], (url) => [{ do: 'together', steps: [get(url), get(url)] }]),
  readAfterWrite: scene([note, writeMethod, body, writeInit], (url, method, body, init) => [
    get(url),
    write(method, url, body, init),
    get(url),
  ]),
  writeStatuses: scene(
    [origin, writeMethod, oneOf(201, 202, 204, 400, 401, 403, 409, 422, 500), body],
    (origin, method, status, body) => twice(write(method, `${origin}/api/status/${status}`, body)),
  ),
  uploads: scene([oneOf('multipart', 'bytes', 'large'), oneOf('multipart', 'large')], (fetched, sent) => [
    write('POST', '/api/status/201', fetched),
    { do: 'xhr', method: 'POST', url: '/api/status/201', body: sent },
  ]),
  beacon: scene([oneOf('/api/status/204', '/status/204')], (url) => [{ do: 'beacon', url }]),
  redirectedReads: scene(
    [redirectStatus, origin, note, oneOf('follow', 'follow', 'manual', 'error')],
    (status, origin, url, mode) => twice(get(redirect(status, origin + url), { redirect: mode })),
  ),
  redirectedWrites: scene(
    [redirectStatus, origin, note, body, oneOf('follow', 'follow', 'manual')],
    (status, origin, url, body, mode) => [
      write('POST', redirect(status, origin + url), body, { redirect: mode }),
    ],
  ),
  streams: scene([oneOf('GET', 'POST'), oneOf('text/plain', 'text/event-stream')], (method, type) => [
    { ...get(`/api/stream/end?type=${type}`, { method }), read: 'in-parts' },
  ]),
  cutBodies: scene([oneOf('GET', 'POST'), oneOf('', '?sized')], (method, query) => [
    { ...get(`/api/stream/cut${query}`, { method }), read: 'in-parts' },
  ]),
  aborts: scene([oneOf('GET', 'POST')], (method) => [
    { ...get('/api/stream/end?abandoned', { method }), read: 'abort-body' },
    { ...get('/api/silence', { method }), read: 'abort-head' },
  ]),
  signedUrls: scene([origin, oneOf('a%2Bb%3D', 'a+b/c==', '%2Fa%20b')], (origin, signature) => [
    get(`${origin}/api/signed?z=1&Expires=9&a=&Signature=${signature}`),
    get(`${origin}/api/signed?z=1&Expires=9&a=&Signature=forged`),
    write('PUT', `${origin}/api/signed?z=1&Expires=9&a=&Signature=${signature}`, 'bytes'),
  ]),
  login: scene([], () => [
    { do: 'xhr', method: 'GET', url: '/api/private/report', body: 'none', login: ['ada', 'secret'] },
  ]),
  language: scene([oneOf('de', 'fr'), note, page], (language, url, page) => [
    get(url),
    { do: 'cookie', language },
    get(url),
    get('/api/language?to=en'),
    get(url),
    link(`${page}?language=${language}`),
  ]),
  clock: scene([oneOf(-400, -1, 1, 400), note], (days, url) => [
    get(url),
    { do: 'clock', byMs: days * DAY_MS },
    write('PUT', url, 'json'),
    get(url),
  ]),
  images: scene(
    [oneOf('', '/api', '{other}'), oneOf('', '?embeddable'), oneOf(undefined, 'anonymous')],
    (base, query, crossOrigin) => [
      { do: 'element', tag: 'img', url: `${base}/files/image${query}`, crossOrigin },
    ],
  ),
  scripts: scene([oneOf('', '/api', '{other}'), oneOf('', '?embeddable')], (base, query) => [
    { do: 'element', tag: 'script', url: `${base}/files/script${query}` },
    { do: 'worker', url: '/files/worker' },
  ]),
  frames: scene([oneOf('', '/api')], (base) => [
    { do: 'element', tag: 'iframe', url: `${base}/files/frame` },
  ]),
  back: scene([page, page], (first, second) => [
    link(`${first}?first`),
    link(`${second}?second`),
    { do: 'back', to: first },
  ]),
  router: scene([note], (url) => [{ do: 'push', url: '/pages/routed' }, get(url)]),
  reload: scene([page], (url) => [link(`${url}?reloaded`), { do: 'reload' }]),
  redirectedLinks: scene([redirectStatus, page, oneOf('', '/api')], (status, url, from) => [
    link(redirect(status, url, from)),
  ]),
  errorPages: scene([oneOf(403, 404, 500)], (status) => [link(`/pages/none?status=${status}`)]),
  forms: scene(
    [
      oneOf('GET', 'POST', 'POST'),
      oneOf('', '/api'),
      oneOf(0, 302, 303),
      oneOf('application/x-www-form-urlencoded', 'multipart/form-data'),
    ],
    (method, base, status, enctype) => [
      {
        do: 'form',
        method,
        enctype,
        url: status && method === 'POST' ? redirect(status, '/pages/etag', base) : `${base}/pages/none`,
      },
    ],
  ),
};

/** Every scene once, with its choices and its place drawn from the seed. Four seeds in a row have every kind of site. */
export function sessionFor(seed: number): Session {
  const scenes = Object.values(SCENES);
  const shuffled = fc
    .shuffledSubarray(scenes, { minLength: scenes.length })
    .chain((order) => fc.tuple(...order));
  const [drawn] = fc.sample(shuffled, { seed, numRuns: 1, unbiased: true });
  return { seed, basicAuth: seed % 2 === 1, isolated: seed % 4 >= 2, steps: drawn.flat() };
}
