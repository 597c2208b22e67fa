import { expect, test } from 'vitest';
import { answerTo, jsonRequest, wholePage } from '../../../e2e/support/exchanges.js';
import { judge } from './judge.js';

function verdictOn(text, answer = {}, changes = {}, adapter = undefined) {
  const request = jsonRequest(changes);
  return judge(request, answerTo(request, text, answer), adapter);
}
const json = (at, status = 200) => ({ at, status, type: 'application/json' });

test.each([wholePage('<div id="app"></div>'), '<title>Home</title>Hello', '<h1>Home</h1>', undefined])(
  'a page in answer to JSON is in doubt: %s',
  (text) => {
    expect(verdictOn(text)).toBe('in-doubt');
    expect(verdictOn(text, { status: 201 })).toBeUndefined();
  },
);

test.each(['OK', '', '<p>done', '{"id":7}', '<html><body>OK</body></html>'])(
  '"%s" as HTML is left to its status',
  (text) => {
    expect(verdictOn(text)).toBeUndefined();
  },
);

test.each(['/api/notes/', '/API/notes', '/api/v2/notes', '/de/api/notes', 'https://www.app.test/api/notes'])(
  'a POST that was redirected to %s may have become a GET',
  (at) => {
    expect(verdictOn('[]', json(at))).toBe('in-doubt');
    for (const status of [201, 204]) expect(verdictOn('', json(at, status))).toBeUndefined();
    expect(verdictOn('{}', json(at), { method: 'PUT' })).toBeUndefined();
  },
);

test('a redirect to what was made is left to its status, and one to a page is in doubt', () => {
  expect(verdictOn('{}', json('/api/notes/7'))).toBeUndefined();
  expect(verdictOn('Welcome', { at: '/' })).toBe('in-doubt');
});

test('an adapter judges its protocol, but never takes a login for its own answer', () => {
  const adapter = { judge: () => 'applied' };
  expect(verdictOn(wholePage(''), {}, {}, adapter)).toBe('applied');
  expect(verdictOn('', { at: '/login' }, {}, adapter)).toBe('signed-out');
});

test.each([408, 409, 429, 500, 503])(
  'a POST whose redirect ends in a %i may have been saved, so it is not sent again',
  (status) => {
    expect(verdictOn('{}', json('/api/notes/7', status))).toBe('in-doubt');
    expect(verdictOn('{}', json('/api/notes/', status))).toBeUndefined();
    expect(verdictOn('{}', json('', status))).toBeUndefined();
    expect(verdictOn('{}', json('/api/notes/7', status), { method: 'PUT' })).toBeUndefined();
  },
);

test("Inertia's page refuses a write by its errors", () => {
  const page = { ...json('/notes/new'), headers: { 'X-Inertia': 'true' } };
  const withErrors = (errors) => JSON.stringify({ component: 'New', props: { errors } });
  const texts = [withErrors({ title: 'Required' }), withErrors({}), withErrors(undefined), undefined];
  expect(texts.map((text) => verdictOn(text, page))).toEqual(['refused', undefined, undefined, 'in-doubt']);
  expect(verdictOn(texts[0], json('/notes/new'))).toBeUndefined();
});

test('a POST that is redirected to a notice of maintenance is sent again', () => {
  const later = { ...json('/down', 503), headers: { 'Retry-After': '60' } };
  expect(verdictOn('', later)).toBeUndefined();
  expect(verdictOn('', { at: '/maintenance.html', status: 503 })).toBeUndefined();
  expect(verdictOn('', { ...later, status: 429 })).toBe('in-doubt');
});
