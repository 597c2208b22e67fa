import { expect, test } from 'vitest';
import { answerTo, formRequest, jsonRequest, scriptRequest, wholePage } from '../../e2e/support/exchanges.js';
import { judge } from '../outbox/rules/judge.js';
import { astroAdapter as astro } from './astro.js';

const DEVALUE = { type: 'application/json+devalue' };
const WITH_CHARSET = { type: 'text/html; charset=utf-8' };
const SCRIPT = '<script src="/_astro/a.js"></script>';

const call = (name = 'add', body = '{"name":"Cooks"}') =>
  scriptRequest({ Accept: 'application/json' }, { url: `/_actions/${name}`, body, type: 'application/json' });
const form = (name = 'add') => formRequest({ url: `/groups?_action=${name}` });
const island = (body = '{}') => jsonRequest({ url: '/_server-islands/Avatar', body });

test.each([
  ['[{"id":1},7]', DEVALUE, 'applied'],
  ['', { status: 204 }, 'applied'],
  ['[{"success":1},false]', DEVALUE, 'refused'],
  ['{"type":"AstroActionInputError"}', { type: 'application/json', status: 400 }, 'refused'],
  ['{"type":"AstroActionError"}', { type: 'application/json', status: 401 }, undefined],
  ['{"id":7}', DEVALUE, 'in-doubt'],
  ['[{"id":1},7]', { type: 'application/json' }, 'in-doubt'],
  [undefined, DEVALUE, 'in-doubt'],
  [wholePage('<h1>Home</h1>'), { at: '/' }, 'in-doubt'],
  [wholePage('<h1>Sign in</h1>'), { at: '/login' }, 'signed-out'],
])('a call that is answered %j with %j is %s', (text, answer, verdict) => {
  expect(judge(call(), answerTo(call(), text, answer), astro)).toBe(verdict);
});

test.each([
  ['<form></form>', {}, 'applied'],
  [SCRIPT, WITH_CHARSET, 'applied'],
  ['<h1>Groups</h1>', { at: '/groups/7' }, 'applied'],
  ['<form></form>', { status: 400 }, 'refused'],
  ['<input aria-invalid="true">', {}, 'refused'],
  ['<p class="error">Taken</p>', {}, 'in-doubt'],
  ['<form></form>', WITH_CHARSET, 'in-doubt'],
  [SCRIPT, { headers: { 'last-modified': 'Thu, 01 Jan 2026 00:00:00 GMT' } }, 'in-doubt'],
  ['<form></form>', { status: 500 }, undefined],
])('a form that is answered %j with %j is %s', (body, answer, verdict) => {
  expect(judge(form(), answerTo(form(), wholePage(body), answer), astro)).toBe(verdict);
});

test("only Astro's actions and islands are claimed", () => {
  const others = [
    formRequest({ url: '/?_task=mail&_action=send' }),
    formRequest({ body: '_action=add' }),
    jsonRequest({ url: '/_actions/add' }),
  ];
  expect([call(), call('groups.add/'), form(), island()].map(astro.claims)).not.toContain(false);
  expect(others.map(astro.claims)).not.toContain(true);
});

test('logins and islands are not queued, and an island is a read of its own properties', () => {
  const unqueued = [
    call('auth.signIn'),
    call('enter', '{"email":"a","password":"b"}'),
    form('logout'),
    island(),
  ];
  expect(unqueued.map(astro.queues)).not.toContain(true);
  expect([call(), form()].map(astro.queues)).toEqual([true, true]);
  expect([island('{"a":1}'), call()].map(astro.read)).toEqual([{ key: '{"a":1}' }, undefined]);
});

test('a called action whose name says that it reads is not queued', () => {
  const isQueued = (name: string) => astro.queues(call(name));
  expect(['getTasks', 'tasks.search', 'find_all'].filter(isQueued)).toEqual([]);
  expect(['getOrCreateTag', 'findings', 'search.save', 'budget'].map(isQueued)).not.toContain(false);
});
