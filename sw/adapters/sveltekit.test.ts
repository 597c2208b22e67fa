import fc from 'fast-check';
import { expect, test } from 'vitest';
import { answerTo, formRequest, jsonRequest, scriptRequest, wholePage } from '../../e2e/support/exchanges.js';
import {
  commandBody,
  remoteFormBody,
  remoteResult,
  result,
  startScript,
} from '../../e2e/support/sveltekit-exchanges.js';
import { REMOTE_FORM_TYPE } from '../../src/core/sveltekit-formats.js';
import { judge } from '../outbox/rules/judge.js';
import { pageIdentity } from '../shell/rules/addresses.js';
import { formsAdapter } from './forms.js';
import { sveltekitAdapter as sveltekit } from './sveltekit.js';

const JSON_TYPE = { type: 'application/json' };
const PAGE = { headers: { 'x-sveltekit-page': 'true' } };
const REMOTE = { 'x-sveltekit-pathname': '/groups' };

const enhanced = (changes = {}) => scriptRequest({ 'x-sveltekit-action': 'true' }, changes);
const command = (body, name = 'add') =>
  scriptRequest(REMOTE, { url: `/_app/remote/1a2b/${name}`, body, ...JSON_TYPE });
const remoteForm = (table) => ({
  ...scriptRequest(REMOTE, { url: '/_app/remote/1a2b/add', type: REMOTE_FORM_TYPE }),
  body: remoteFormBody(table),
});
const redirect = (location) => JSON.stringify({ type: 'redirect', status: 303, location });
const error = (status?: number) => JSON.stringify({ type: 'error', error: { message: 'No' }, status });
const verdictOn = (request, text, answer) =>
  judge(request, answerTo(request, text, answer), sveltekit.claims(request) ? sveltekit : formsAdapter);
const get = (url, headers = {}) => sveltekit.router.read(scriptRequest(headers, { url, method: 'GET' }));

test.each([
  [result('success', 204, undefined), {}, 'applied'],
  [result('success', 200, [{ id: 1 }, 7]), {}, 'applied'],
  [result('success', 200, [{ error: 1 }, 'Taken']), {}, 'refused'],
  [result('failure', 400, [{ missing: 1 }, true]), {}, 'refused'],
  [result('failure', 401), {}, 'refused'],
  [result('failure', 429), {}, 'later'],
  [result('failure', 422), { status: 422 }, 'refused'],
  [redirect('/groups'), {}, 'applied'],
  [redirect('/login?next=/groups'), {}, 'signed-out'],
  [redirect('https://elsewhere.test/'), {}, 'in-doubt'],
  [error(), { status: 400 }, 'refused'],
  [error(), { status: 500 }, undefined],
  ['{"type":"accepted","status":200}', {}, 'in-doubt'],
  ['{"type":"success","status":200,"data":{"id":1}}', {}, 'in-doubt'],
  ['{"ok":true}', {}, 'in-doubt'],
  ['', { status: 204 }, 'in-doubt'],
  [undefined, {}, 'in-doubt'],
  [wholePage('<h1>Groups</h1>'), { type: 'text/html', at: '/groups' }, 'in-doubt'],
])('an enhanced form that is answered %s with %j is %s', (text, answer, verdict) => {
  expect(verdictOn(enhanced(), text, { ...JSON_TYPE, ...answer })).toBe(verdict);
});

test.each([
  [remoteResult([{ _: -1 }]), 'applied'],
  [remoteResult([{ _: 1 }, { submission: 2, result: -1 }, true]), 'applied'],
  [remoteResult([{ _: 1 }, { issues: 2 }, [3], 'A record']), 'applied'],
  [remoteResult([{ _: 1 }, { submission: 2, issues: 3 }, true, []]), 'refused'],
  [remoteResult([{ _: 1 }, { success: 2 }, false]), 'refused'],
  [remoteResult([{ redirect: 1 }, '/login']), 'signed-out'],
  [redirect('/login'), 'signed-out'],
  [error(401), 'signed-out'],
  [error(404), 'refused'],
  [error(500), 'in-doubt'],
  [error(503), 'later'],
  ['{"type":"result","result":"[1]"}', 'in-doubt'],
])('a remote function that is answered %s with a 200 is %s', (text, verdict) => {
  expect(verdictOn(command(commandBody(['a'])), text, JSON_TYPE)).toBe(verdict);
});

const issues = 'data = {f:{a:{v:{submission:true,issues:[{message:"Taken"}],input:{}}}}};';
test.each([
  ['/groups', startScript('null'), 200, 'applied'],
  [
    '/groups?/add',
    `<p class="error">A record</p>${startScript('{at:new Date(5),b:void 0,c:[-.5,1.5]}')}`,
    200,
    'applied',
  ],
  ['/groups', startScript('{error:"Taken, {a:1}"}'), 200, 'refused'],
  ['/groups', startScript('{missing:true}'), 400, 'refused'],
  ['/groups?/remote=1a2b/add', startScript('null', 'null', issues), 200, 'refused'],
  ['/groups', '<form></form>', 200, 'applied'],
  ['/groups?/add', '<form><p class="error">Taken</p></form>', 200, 'in-doubt'],
  ['/groups?/remote=1a2b/add', '<form></form>', 200, 'in-doubt'],
  ['/groups', startScript('{error:"Taken",tags:new Set([1])}'), 200, 'in-doubt'],
])('a plain form to %s that is answered %j with %i is %s', (url, body, status, verdict) => {
  expect(verdictOn(formRequest({ url }), wholePage(body), { ...PAGE, status })).toBe(verdict);
});

test("a script's own request to a default action is judged by its answer, and other apps' JSON is not", () => {
  const verdicts = [result('failure', 400), '{"type":"failure"}'].map((text) =>
    verdictOn(scriptRequest({}), text, JSON_TYPE),
  );
  expect(verdicts).toEqual(['refused', undefined]);
});

test('only what is surely SvelteKit is claimed', () => {
  const own = [enhanced(), command(''), formRequest({ url: '/a?/add' }), formRequest({ url: '/a?b=1&/add' })];
  const others = ['/a', '/a?next=/add', '/a?/groups/add', '/index.php?/add'].map((url) =>
    formRequest({ url }),
  );
  expect(own.map(sveltekit.claims)).not.toContain(false);
  expect([...others, jsonRequest({ url: '/a?/add' })].map(sveltekit.claims)).not.toContain(true);
});

test('logins, logouts, batches of queries and validations are not queued', () => {
  const credentials = [{ email: 1, _password: 2 }, 'a@b.test', 'secret'];
  const unqueued = [
    enhanced({ url: '/?/login' }),
    enhanced({ url: '/?/signOut' }),
    enhanced({ body: 'email=a&password=b' }),
    formRequest({ url: '/?/remote=1a2b/logout' }),
    command(commandBody([{}]), 'signIn'),
    command(commandBody(credentials)),
    command('{"payloads":["WzBd"]}'),
    remoteForm([[1, 2], {}, { validate_only: 3 }, true]),
    { ...remoteForm([]), body: new ArrayBuffer(3) },
  ];
  const queued = [
    enhanced({ url: '/?/add' }),
    command('{"payload":"","refreshes":[]}'),
    remoteForm([[1, 2], { name: 3 }, {}, 'Cooks']),
  ];
  expect(unqueued.map(sveltekit.queues)).not.toContain(true);
  expect(queued.map(sveltekit.queues)).not.toContain(false);
});

test.each([
  ['/__data.json?x-sveltekit-trailing-slash=1&x-sveltekit-invalidated=01', '/'],
  ['/a/b/__data.json?q=1&x-sveltekit-invalidated=01', '/a/b?q=1'],
  ['/a/__data.json?x-sveltekit-trailing-slash=1&x-sveltekit-invalidated=1', '/a/'],
  ['/a.html__data.json?x-sveltekit-invalidated=1', '/a.html'],
])('%s is the data of %s', (url, page) => {
  expect(get(url).page).toBe(`https://app.test${page}`);
});

test("another site's file of that name is not the router's", () => {
  expect([get('/__data.json'), get('/version.json')]).toEqual([undefined, undefined]);
});

test('a revalidation is known for one, however the router respells the query', () => {
  const query = fc.array(fc.constantFrom(...'a=&+/,~*:é ', '%20', '%2f', '%26', '%zz'), { maxLength: 12 });
  const property = fc.property(query, (parts) => {
    const page = new URL(`https://app.test/a?${parts.join('')}`);
    const data = new URL(page);
    data.pathname += '/__data.json';
    data.searchParams.append('x-sveltekit-invalidated', '01');
    expect(pageIdentity(get(data.href).page)).toBe(pageIdentity(page.href));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a page that is rendered in the browser alone is never told to keep data that it may not have', () => {
  const { offline } = get('/a/__data.json?x-sveltekit-invalidated=01');
  expect(offline({ isShown: true, html: startScript('null') })).toBeInstanceOf(Response);
  expect(offline({ isShown: true, html: '<script>kit.start(app, element);</script>' })).toBeUndefined();
});
