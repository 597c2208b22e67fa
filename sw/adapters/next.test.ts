import fc from 'fast-check';
import { expect, test } from 'vitest';
import { answerTo, formRequest, scriptRequest, wholePage } from '../../e2e/support/exchanges.js';
import { outcomeInFlight } from '../../src/core/next/flight.js';
import { judge } from '../outbox/rules/judge.js';
import { nextAdapter as next } from './next.js';

const FLIGHT = 'text/x-component';
const ID = `60${'a'.repeat(40)}`;
const REVALIDATED = { 'x-action-revalidated': '1' };

const multipart = (fields) => ({
  type: 'multipart/form-data; boundary=b',
  body: `${Object.entries(fields)
    .map(([name, value]) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`)
    .join('')}--b--\r\n`,
});
const call = (list, id = ID) =>
  scriptRequest({ 'Next-Action': id }, { type: 'text/plain;charset=UTF-8', body: JSON.stringify(list) });
const submit = (fields, list = [null, '$K1']) =>
  scriptRequest({ 'Next-Action': ID }, multipart({ ...fields, 0: JSON.stringify(list) }));
const plainForm = (fields = {}) => formRequest(multipart({ [`$ACTION_ID_${ID}`]: '', ...fields }));
const get = (url, headers = {}) => scriptRequest({ RSC: '1', ...headers }, { method: 'GET', url });

const flight = (row, more = '') => `0:{"a":"$@1","f":"","b":"build"}\n${more}1:${row}\n`;
const pushed = (...pushes) =>
  pushes
    .map((push) => `<script>self.__next_f.push(${JSON.stringify(push).replaceAll('<', '\\u003c')})</script>`)
    .join('');

test.each([
  ['"$undefined"', {}, 'applied'],
  ['{"error":null,"errors":{"title":[]}}', {}, 'applied'],
  ['{"id":7,"message":"I cannot come"}', {}, 'applied'],
  ['{"ok":true,"title":"Paint"}', {}, 'applied'],
  ['{"message":"Task added"}', {}, 'applied'],
  ['4', {}, 'applied'],
  ['{"title":"Paint"}', REVALIDATED, 'applied'],
  ['{"title":"Paint"}', { 'x-action-revalidated': '[[],1,0]' }, 'applied'],
  ['{"title":"Paint"}', { 'x-action-revalidated': '[[],0,0]' }, 'in-doubt'],
  ['{"title":"Three letters at least"}', {}, 'in-doubt'],
  ['{"title":"Three letters at least"}', REVALIDATED, 'in-doubt'],
  ['{"fields":{"title":["Required"]}}', REVALIDATED, 'in-doubt'],
  ['{"added":"Paint the shed"}', REVALIDATED, 'applied'],
  ['{"message":"Task not added"}', REVALIDATED, 'in-doubt'],
  ['"That title is too short"', {}, 'in-doubt'],
  ['false', {}, 'in-doubt'],
  ['"$T0:0"', {}, 'in-doubt'],
  ['{"error":"Too short"}', REVALIDATED, 'refused'],
  ['{"success":false}', {}, 'refused'],
  ['{"validationErrors":{"title":{"_errors":["Too short"]}}}', {}, 'refused'],
  ['"$Z"', {}, 'refused'],
  ['E{"digest":"1"}', {}, 'refused'],
])('an action that gives %s with %j is %s', (row, headers, verdict) => {
  const request = call(['Paint the shed']);
  expect(judge(request, answerTo(request, flight(row), { type: FLIGHT, headers }), next)).toBe(verdict);
});

test.each([
  ['', { headers: { 'x-action-redirect': '/tasks/7;push' } }, 'applied'],
  ['', { status: 303, headers: { 'x-action-redirect': '/tasks/7;replace' } }, 'applied'],
  ['', { headers: { 'x-action-redirect': '/login?next=/tasks;push' } }, 'signed-out'],
  ['', { headers: { 'x-action-redirect': '/tasks?error=short;push' } }, 'in-doubt'],
  ['Gone', { status: 409, type: 'text/plain', headers: { 'x-nextjs-action-not-found': '1' } }, 'refused'],
  [flight('E{"digest":"1"}'), { status: 500 }, 'refused'],
  [flight('E{"digest":"NEXT_HTTP_ERROR_FALLBACK;401"}'), { status: 401 }, undefined],
  ['Bad gateway', { status: 502, type: 'text/plain' }, undefined],
  [flight('null'), { at: '/welcome' }, 'in-doubt'],
  ['0:{"a":"$undefined","b":"build"}\n', {}, 'in-doubt'],
  ['0:{"a":"$@1"}\n1:{"err', {}, 'in-doubt'],
  ['{}', { type: 'application/json' }, 'in-doubt'],
  ['', { status: 204 }, 'in-doubt'],
  [undefined, {}, 'in-doubt'],
])('the answer %j with %j is %s', (text, answer, verdict) => {
  const request = call([]);
  expect(judge(request, answerTo(request, text, { type: FLIGHT, ...answer }), next)).toBe(verdict);
});

test.each([
  [pushed([1, '0:{}\n']), {}, 'applied'],
  [pushed([2, [{ error: null }, 'k', ID, 0]], [1, '0:{}\n']), {}, 'applied'],
  [pushed([2, [{ error: '</script>' }, 'k', ID, 0]], [1, '0:{}\n']), {}, 'refused'],
  [pushed([1, '0:{}\n']), { status: 500 }, 'refused'],
  ['<h1>Tasks</h1>', { at: '/tasks' }, 'applied'],
  ['<h1>Back soon</h1>', {}, 'in-doubt'],
])('a form from before hydration that gets %s with %j is %s', (body, answer, verdict) => {
  expect(judge(plainForm(), answerTo(plainForm(), wholePage(body), answer), next)).toBe(verdict);
});

test('a result is found behind long text of any kind, and through references', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), (start) => {
      const text = `${start}\n1:"a row in the text"\n`;
      const long = `2:T${new TextEncoder().encode(text).length.toString(16)},${text}`;
      const rows = flight(
        '{"text":"$2","same":"$3:list:0","price":"$$5"}',
        `${long}3:{"list":[8]}\n:HL["/a.css"]\n`,
      );
      expect(outcomeInFlight(rows)).toEqual({ returned: { text, same: 8, price: '$5' } });
    }),
    { seed: 1 },
  );
});

test('a result that refers to itself is not recognised', () => {
  expect(outcomeInFlight(flight('["$1","$1"]'))).toBeUndefined();
});

test.each([
  [submit({}, [{ error: null }, '$K1']), '$T0:0'],
  [submit({}, ['bound', [], '$K1']), '$T0:1'],
  [submit({}, [null, '$K1']), null],
  [submit({}, ['$undefined', '$K1']), '$undefined'],
  [submit({}, ['$@2', '$K1']), '$undefined'],
  [call([{ rows: [] }, { title: 'Paint' }]), '$T0:0'],
  [call([3]), 3],
  [call([{ title: 'Paint' }]), { holdfast: { queued: 'w' } }],
  [submit({}, ['$K1']), { holdfast: { queued: 'w' } }],
  [call([]), { holdfast: { queued: 'w' } }],
])('a receipt gives an action its own state back, if it may have one (%#)', async (request, result) => {
  const text = await next.receipt(request, { id: 'w', pageUrl: '' }).text();
  expect(JSON.parse(text.slice('0:'.length)).a).toEqual(result);
});

test('logins and cached functions are not queued', () => {
  const credentials = { email: 'a@b.test', password: 'x' };
  const refused = [
    submit({ _1_$ACTION_KEY: 'k', _1_email: 'a@b.test', _1_password: 'x' }),
    submit({ '1_email': 'a@b.test', '1_password': 'x' }),
    plainForm(credentials),
    call([null, credentials]),
    call([], `c0${'a'.repeat(40)}`),
  ];
  expect(refused.filter(next.queues)).toEqual([]);
  expect([submit({ _1_title: 'Paint' }), plainForm({ title: 'Paint' }), call([])].every(next.queues)).toBe(
    true,
  );
});

test('only actions are claimed, and only a call with plain values may be a read', () => {
  expect([call([]), plainForm(), formRequest(), scriptRequest({})].map(next.claims)).toEqual([
    true,
    true,
    false,
    false,
  ]);
  expect([call([]), call([7, 'new']), call([{ title: 'Paint' }])].map(next.router.mayBeRead)).toEqual([
    true,
    true,
    false,
  ]);
});

test.each([
  ['/tasks?_rsc=1a', '/tasks'],
  ['/tasks?q=a%20b&_rsc', '/tasks?q=a%20b'],
  ['/tasks?_rsc=1a&page=2', '/tasks?page=2'],
  ['/tasks.txt?_rsc=1a', '/tasks'],
  ['/tasks/index.txt?q=a.txt&_rsc=1a', '/tasks/?q=a.txt'],
])('the router asks at %s for %s', (url, page) => {
  expect(next.router.read(get(url)).page).toBe(`https://app.test${page}`);
});

test("offline, the router gets the kept page's own data, with the deployment that it is of", async () => {
  const html = `<html lang="en" data-dpl-id="dpl_7">${pushed([1, '0:"</p>'], [3, btoa('!')], [1, '"\n'])}`;
  const answer = next.router.read(get('/?_rsc')).offline({ isShown: false, html });
  expect([await answer.text(), answer.headers.get('x-nextjs-deployment-id')]).toEqual([
    '0:"</p>!"\n',
    'dpl_7',
  ]);
});

test('with no kept page, a refresh waits, and a link is made to load the whole page', () => {
  const offline = (tree) =>
    next.router
      .read(get('/?_rsc', { 'Next-Router-State-Tree': encodeURIComponent(JSON.stringify(tree)) }))
      .offline({ isShown: true, html: undefined });
  expect(offline(['', { children: ['__PAGE__', {}] }, null, 'refetch', 16])).toBe('wait');
  expect(offline(['', { children: ['__PAGE__', {}, null, 'refetch'] }, null, null]).status).toBe(503);
});
