import fc from 'fast-check';
import { expect, test } from 'vitest';
import { answerTo, formRequest, scriptRequest, wholePage } from '../../e2e/support/exchanges.js';
import { judge } from '../outbox/rules/judge.js';
import { htmxAdapter as htmx } from './htmx.js';

const FORM = '<form><input name="title"></form>';
const sent = (changes = {}) => scriptRequest({ 'HX-Request': 'true' }, changes);
const keyOf = (headers) =>
  htmx.read(scriptRequest({ 'HX-Request': 'true', ...headers }, { method: 'GET' })).key;

function verdictOn(text, answer = {}, request = sent()) {
  return judge(request, answerTo(request, text, answer), htmx);
}

test.each([
  ['', 'applied'],
  ['<li>Cooks</li>', 'applied'],
  ['<title>Groups</title><li>Cooks</li>', 'applied'],
  ['<ul><li>Fix the error<li>Bread must be fresh<li>Cooks</ul>', 'applied'],
  [`<label>Name <b class="text-danger">*</b> required</label>${FORM}`, 'applied'],
  [`<p class="error" hidden>Taken</p>${FORM}`, 'applied'],
  ['<p class="error">Taken</p>', 'refused'],
  ['<ul class="errors"><li>Taken</ul>', 'refused'],
  ['<li>Old</li><div id="error" hx-swap-oob="true">Taken</div>', 'refused'],
  ['<hx-partial hx-target="#a"><p class="alert-danger">Taken</p></hx-partial>', 'refused'],
  ['<input aria-invalid="true">', 'refused'],
  [wholePage(`<p class="error">Taken</p>${FORM}`), 'refused'],
  [`<p>A name is required</p>${FORM}`, 'in-doubt'],
  ['<li>Old</li><p class="text-red-600">Name has already been taken</p>', 'in-doubt'],
  ['<tr><td>Cooks<td class="text-danger">Overdue', 'in-doubt'],
  [wholePage('<h1>Welcome</h1>'), 'in-doubt'],
  [undefined, 'in-doubt'],
  ['<h1>Sign in</h1><form><input name="who"><input type="password" name="word"></form>', 'signed-out'],
])('a 200 with %s is %s', (text, verdict) => {
  expect(verdictOn(text)).toBe(verdict);
});

test.each([
  [200, { 'HX-Redirect': '/groups/7' }, 'applied'],
  [204, { 'HX-Location': '{"path":"/groups","target":"#main"}' }, 'applied'],
  [200, { 'HX-Redirect': '/accounts/login/?next=/groups' }, 'signed-out'],
  [403, { 'HX-Location': '{"path":"\\/login"}' }, 'signed-out'],
  [200, { 'HX-Redirect': 'https://sso.test/start' }, 'in-doubt'],
  [200, { 'HX-Redirect': '/groups?error=taken' }, 'in-doubt'],
  [204, { 'HX-Trigger': 'refresh, showError' }, 'in-doubt'],
  [200, { 'HX-Trigger': '{"toast":{"level":"error"}}' }, 'in-doubt'],
  [200, { 'HX-Trigger': '{"clearErrors":true,"toast":{"error":null}}' }, 'applied'],
  [422, {}, 'refused'],
  [503, { 'HX-Redirect': '/sorry' }, undefined],
])('%i with %j is %s', (status, headers, verdict) => {
  expect(verdictOn('', { status, headers })).toBe(verdict);
});

test('a redirect is judged by where it ends', () => {
  expect(verdictOn(wholePage('<h1>Groups</h1>'), { at: '/groups' })).toBe('applied');
  expect(verdictOn(wholePage(FORM), { at: '/login' })).toBe('signed-out');
});

test('no words that a person types make their saved record a complaint', () => {
  const words = fc.array(fc.constantFrom('error', 'is required', "can't go", 'milk', '&', '<b>'), {
    minLength: 1,
  });
  fc.assert(
    fc.property(words, (typed) => {
      const title = typed.join(' ');
      const shown = `<div>${title.replaceAll('&', '&amp;').replaceAll('<', '&lt;')}</div>`;
      expect(verdictOn(shown, {}, sent({ body: `${new URLSearchParams({ title })}` }))).toBe('applied');
    }),
    { seed: 1 },
  );
});

test('any header and any markup get a verdict', () => {
  const header = fc.oneof(fc.string(), fc.json({ stringUnit: 'grapheme-ascii' }), fc.constant('http://'));
  fc.assert(
    fc.property(fc.constantFrom('HX-Location', 'HX-Trigger'), header, fc.string(), (name, value, text) => {
      expect(verdictOn(text, { headers: { [name]: value } })).toMatch(/applied|in-doubt|signed-out/);
    }),
    { seed: 1 },
  );
});

test('a login or a logout is never queued, in any encoding', () => {
  const changingSession = [
    { url: '/login' },
    { url: '/session', method: 'DELETE', body: '' },
    { url: '/enter', body: 'email=a&password=b' },
    { url: '/enter', body: '{"email":"a","password":"b"}', type: 'application/json' },
  ];
  for (const changes of changingSession) expect(htmx.queues(sent(changes)), changes.url).toBe(false);
  for (const body of ['{"title":"a"}', '{"cut', 'null'])
    expect(htmx.queues(sent({ body, type: 'application/json' }))).toBe(true);
});

test('each kind of read has a copy of its own, and no POST is a read', () => {
  const kinds = [
    {},
    { 'HX-Target': 'a' },
    { 'HX-Trigger': 'a' },
    { 'HX-Source': 'a' },
    { 'HX-Request-Type': 'full' },
    { 'HX-Boosted': 'true' },
    { 'HX-Boosted': 'true', 'HX-Target': 'a' },
    { 'HX-History-Restore-Request': 'true' },
  ];
  expect(new Set([undefined, ...kinds.map(keyOf)]).size).toBe(kinds.length + 1);
  expect(keyOf({ 'HX-Current-URL': '/a' })).toBe(keyOf({}));
  expect(keyOf({ 'HX-Boosted': 'true', 'HX-Trigger': 'a' })).toBe(keyOf({ 'HX-Boosted': 'true' }));
  expect([htmx.read(sent()), htmx.claims(formRequest())]).toEqual([undefined, false]);
});
