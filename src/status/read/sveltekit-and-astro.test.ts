import { expect, test } from 'vitest';
import {
  commandBody,
  remoteFormBody,
  remoteResult,
  result,
  startScript,
} from '../../../e2e/support/sveltekit-exchanges.js';
import { REMOTE_FORM_TYPE } from '../../core/sveltekit-formats.js';
import { readDetails } from './details.js';

const message = (body: BodyInit, type = 'application/json', status = 200, headers = {}) =>
  new Response(body, { status, headers: { 'Content-Type': type, ...headers } });
const read = (body?: Response, answer?: Response) =>
  readDetails({ url: 'https://app.test/', body, answer, passwordFields: [] });
const page = (html: string, status = 400, headers = {}) => message(html, 'text/html', status, headers);
const astroError = (error: object) => message(JSON.stringify(error), 'application/json', 400);

test.each([
  ['fail()', message(result('failure', 400, [{ title: 1, error: 2 }, 'Zq', 'Short'])), ['Short']],
  ['error()', message('{"type":"error","error":{"message":"Not yours"}}'), ['Not yours']],
  [
    'a remote form',
    message(
      remoteResult([
        { _: 1 },
        { submission: 2, issues: 3 },
        true,
        [4],
        { path: 5, message: 7 },
        [6],
        'title',
        'Short',
      ]),
    ),
    ['Title: Short'],
  ],
  [
    'a plain form',
    page(startScript('{errors:{title:"Zu kurz"}}'), 400, { 'X-SvelteKit-Page': 'true' }),
    ['Title: Zu kurz'],
  ],
  [
    "an Astro action's input",
    astroError({ type: 'AstroActionInputError', issues: [{ code: 'x', path: ['title'], message: 'Short' }] }),
    ['Title: Short'],
  ],
  ['an ActionError', astroError({ type: 'AstroActionError', code: 'CONFLICT', message: 'Taken' }), ['Taken']],
  ["an Astro action's result", message('[{"error":1},"Taken"]', 'application/json+devalue'), ['Taken']],
  ['a page that names its error', page('<form><p id="title-error">Zu kurz</p></form>'), ['Zu kurz']],
  [
    'a page that only words it',
    page(
      '<ul><li>Fix the error</li></ul><form><textarea>It failed</textarea></form><p>That is too short</p>',
    ),
    ['That is too short'],
  ],
  ['a page that refuses nothing', page('<form></form><p class="error">That is too short</p>', 200), []],
])('the reason is found in the answer of %s', async (_name, answer, reasons) => {
  const { problems } = await read(undefined, answer);
  expect(problems.map(({ field, text }) => (field ? `${field}: ${text}` : text))).toEqual(reasons);
});

test('a remote form shows its fields and its file, and no password, even where the answer repeats it', async () => {
  const input = { title: 3, _password: 4, photo: 5 };
  const file = [['File', 6], [7, 8, 9, 10, 10], 'a.txt', 'text/plain', 5, 0];
  const body = remoteFormBody([[1, 2], input, {}, 'Zoë', 'hunter22', ...file], 'Hello');
  const answer = message(result('failure', 400, [{ error: 1 }, 'hunter22 is weak']));
  const details = await read(message(body, REMOTE_FORM_TYPE), answer);

  expect(details.fields).toEqual([{ label: 'Title', value: 'Zoë' }]);
  expect([details.files[0].name, await details.files[0].text()]).toEqual(['a.txt', 'Hello']);
  expect(JSON.stringify(details)).not.toContain('hunter22');
});

test('a command shows its argument', async () => {
  const fieldsOf = async (table: unknown[]) => (await read(message(commandBody(table)))).fields;
  expect(await fieldsOf([{ title: 1, note: -1 }, 'Zoë?>'])).toEqual([{ label: 'Title', value: 'Zoë?>' }]);
  expect(await fieldsOf(['Paint'])).toEqual([{ label: '', value: 'Paint' }]);
});
