import { expect, test } from 'vitest';
import { answerTo, scriptRequest, wholePage } from '../../e2e/support/exchanges.js';
import { judge } from '../outbox/rules/judge.js';
import { turboAdapter as turbo } from './turbo.js';

const STREAM = 'text/vnd.turbo-stream.html';
const DRIVE = { Accept: 'text/html, application/xhtml+xml', 'X-Turbo-Request-Id': '1' };
const TAKES_STREAM = { ...DRIVE, Accept: `${STREAM}, ${DRIVE.Accept}` };

const get = (headers = {}) => scriptRequest({ ...DRIVE, ...headers }, { method: 'GET' });
const stream = (html) =>
  `<turbo-stream action="update" target="a"><template>${html}</template></turbo-stream>`;
const frame = (html) => `<turbo-frame id="group">${html}</turbo-frame>`;

test.each([
  [wholePage('<h1>Groups</h1>'), { at: '/groups' }, 'applied'],
  [wholePage('<h1>Sign in</h1>'), { at: '/session/new' }, 'signed-out'],
  [stream('<li>Cooks</li>'), { at: '/groups', type: STREAM }, 'applied'],
  [wholePage('<form></form>'), { status: 422 }, 'refused'],
  [stream(''), { status: 422, type: STREAM }, 'refused'],
  [stream('<li>Cooks</li>'), { type: STREAM }, 'applied'],
  [stream('<p class="error">Taken</p>'), { type: STREAM }, 'refused'],
  [undefined, { type: STREAM }, 'in-doubt'],
  ['<turbo-stream action="redirect_to" url="/login"></turbo-stream>', { type: STREAM }, 'signed-out'],
  [wholePage(`<p class="error">Elsewhere</p>${frame('Cooks')}`), {}, 'applied'],
  [wholePage(frame('<div id="error_explanation">Taken</div>')), {}, 'refused'],
  [wholePage('<h1>Welcome</h1>'), {}, 'in-doubt'],
  ['', { status: 204 }, undefined],
  ['', { status: 503 }, undefined],
])('%s with %j is %s', (text, answer, verdict) => {
  const request = scriptRequest({ ...TAKES_STREAM, 'Turbo-Frame': 'group' });
  expect(judge(request, answerTo(request, text, answer), turbo)).toBe(verdict);
});

test("Turbo's own requests are claimed, and not an app's JSON that goes through Turbo.fetch", () => {
  const requests = [
    get(),
    get(TAKES_STREAM),
    scriptRequest(TAKES_STREAM),
    get({ Accept: 'application/json' }),
  ];
  expect(requests.map(turbo.claims)).toEqual([true, true, true, false]);
});

test('Drive and its prefetch share the copy of a navigation, and frames, streams and scripts do not', () => {
  const keyOf = (headers) => turbo.read(get(headers)).key;
  const parts = [{ 'Turbo-Frame': 'a' }, { 'Turbo-Frame': 'b' }, TAKES_STREAM, { 'X-Requested-With': 'a' }];
  expect([keyOf({}), keyOf({ 'X-Sec-Purpose': 'prefetch' })]).toEqual([undefined, undefined]);
  expect(new Set([undefined, ...parts.map(keyOf)]).size).toBe(parts.length + 1);
  expect(turbo.read(scriptRequest(TAKES_STREAM))).toBeUndefined();
});

test("neither a fragment nor a refused prefetch takes a page's place", () => {
  const replaces = (request, text, answer = {}) => turbo.replaces(request, answerTo(request, text, answer));
  expect(replaces(get(), wholePage('Groups'))).toBe(true);
  expect(replaces(get(), 'Gone', { status: 404 })).toBe(true);
  expect(replaces(get({ 'Turbo-Frame': 'group' }), frame('Cooks'))).toBe(true);
  expect(replaces(get(), frame('Cooks'))).toBe(false);
  expect(replaces(get(), stream('Cooks'), { type: STREAM })).toBe(false);
  expect(replaces(get({ 'X-Sec-Purpose': 'prefetch' }), '', { status: 204 })).toBe(false);
});
