import { expect, test } from 'vitest';
import { answerTo, scriptRequest, wholePage } from '../../e2e/support/exchanges.js';
import { readSingleFetch } from '../../src/core/single-fetch.js';
import { judge } from '../outbox/rules/judge.js';
import { reactRouterAdapter as adapter } from './react-router.js';

const OWN = { type: 'text/x-script', headers: { 'X-Remix-Response': 'yes' } };
const post = (url = '/tasks.data', changes = {}) => scriptRequest({}, { url, page: '/tasks', ...changes });
const get = (url, headers = {}) => scriptRequest(headers, { url, method: 'GET' });
const redirect = (to, status = 302) => `[{"_1":2,"_3":4},"redirect","${to}","status",${status}]\n`;
const byMiddleware = (to) => ({ status: 204, headers: { 'X-Remix-Redirect': to } });

test.each([
  ['[{"_1":-5},"data"]\n', OWN, 'applied'],
  ['[{"_1":2},"data",{"_3":4},"id",7]\n', { ...OWN, status: 201 }, 'applied'],
  ['[{"_1":2},"data",{"_3":-5},"error"]\n', OWN, 'applied'],
  ['', { ...OWN, status: 204 }, 'applied'],
  [redirect('/tasks/7'), { ...OWN, status: 202 }, 'applied'],
  ['', byMiddleware('/tasks/7'), 'applied'],
  ['[{"_1":2},"data",{"_3":4},"error","Taken"]\n', OWN, 'refused'],
  ['[{"_1":2},"data",["SanitizedError",3,4,-7],"Error","Unexpected Server Error"]\n', OWN, 'refused'],
  ['[{"_1":2},"error",["ErrorResponse",3,4,5],"No",200,""]\n', OWN, 'refused'],
  ['[{"_1":-5},"data"]\n', { ...OWN, status: 400 }, 'refused'],
  ['[{"_1":-5},"data"]\n', { ...OWN, status: 422 }, 'refused'],
  [redirect('/login?next=/tasks'), { ...OWN, status: 202 }, 'signed-out'],
  ['', byMiddleware('/login'), 'signed-out'],
  [redirect('/v2/tasks', 307), { ...OWN, status: 202 }, 'in-doubt'],
  [redirect('https://other.test/'), { ...OWN, status: 202 }, 'in-doubt'],
  [redirect('/tasks?error=taken'), { ...OWN, status: 202 }, 'in-doubt'],
  ['[{"_1":2},"routes/tasks",{"_3":-5},"data"]\n', { ...OWN, at: '/all.data' }, 'in-doubt'],
  ['1:{"data":null}\n', OWN, 'in-doubt'],
  [undefined, OWN, 'in-doubt'],
  ['{"ok":true}', { type: 'application/json' }, 'in-doubt'],
  ['', { status: 204 }, 'in-doubt'],
  [wholePage('<h1>Welcome</h1>'), {}, 'in-doubt'],
  ['', { ...OWN, status: 403 }, undefined],
  ['', { ...OWN, status: 500 }, undefined],
  ['', { status: 503 }, undefined],
])('%j with %j is %s', (text, answer, verdict) => {
  expect(judge(post(), answerTo(post(), text, answer), adapter)).toBe(verdict);
});

test('only requests that React Router could have made are claimed', () => {
  const own = [post(), post('/_root.data?index'), get('/tasks.data', { Accept: '*/*' })];
  const others = [
    post('/tasks'),
    post('/tasks?file=a.data'),
    post('/tasks.data', { navigation: true }),
    post('/saves/slot.data', { method: 'PUT', type: 'application/octet-stream' }),
    get('/api/user.data', { Accept: 'application/json' }),
    get('/api/user.data', { Authorization: 'Bearer a' }),
  ];
  expect([own.map(adapter.claims), others.filter(adapter.claims)]).toEqual([[true, true, true], []]);
});

test('logins and logouts are not queued', () => {
  const requests = [post('/login.data'), post('/logout.data'), post('/session.data', { method: 'DELETE' })];
  expect([...requests, post()].map(adapter.queues)).toEqual([false, false, false, true]);
});

test('a receipt is an action that returned nothing', async () => {
  const receipt = adapter.receipt(post(), { id: '1', pageUrl: '' });
  expect(readSingleFetch(await receipt.text())).toStrictEqual({ data: undefined });
});

test.each([
  ['/_root.data', '/'],
  ['/app/_root.data?q=a%20b', '/app/?q=a%20b'],
  ['/tasks/_.data', '/tasks/'],
  ['/tasks/a_.data', '/tasks/a_'],
  ['/tasks/7.data?tab=2&_routes=root', '/tasks/7?tab=2'],
])('%s asks for the data of %s', (url, page) => {
  expect(adapter.router.read(get(url)).page).toBe(`https://app.test${page}`);
});

test('offline, a link loads its page whole, a revalidation waits, and a fetcher fails', () => {
  const offline = (url, isShown) => adapter.router.read(get(url)).offline({ isShown, html: undefined });
  expect(offline('/tasks.data', false).headers.get('X-Remix-Redirect')).toBe('https://app.test/tasks');
  expect(offline('/tasks.data', true)).toBe('wait');
  expect(offline('/search.data?_routes=routes/search', false)).toBeUndefined();
});

test("route discovery is answered from the list of the tab's own build, or not at all", async () => {
  const { file, offline } = adapter.router.read(get('/__manifest?paths=/tasks&version=1a'));
  expect(file).toBe('/manifest-1a.js');
  const list = 'window.__reactRouterManifest={"routes":{"root":{"id":"root"}},"version":"1a"};';
  expect(await offline({ file: list }).json()).toEqual({ root: { id: 'root' } });
  expect([offline({}), offline({ file: 'export default {}' })]).toEqual([undefined, undefined]);
});

test.each([
  ['[{"_1":-5},"root"]\n', OWN, false],
  ['[{"_1":-5},"root"]\n', { type: 'application/octet-stream' }, false],
  ['Levels', { type: 'application/octet-stream' }, true],
])('a route may store %j with %j: %s', (text, answer, stores) => {
  expect(adapter.replaces(get('/a.data'), answerTo(get('/a.data'), text, answer))).toBe(stores);
});
