import { describe, expect, test } from 'vitest';
import { readDetails, type Sources } from './details.js';

const typed = (body: BodyInit, type: string, status = 200): Response =>
  new Response(body, { status, headers: { 'Content-Type': type } });
const json = (data: unknown, status = 400): Response =>
  typed(JSON.stringify(data), 'application/json', status);
const form = (fields: Record<string, string> | string): Response => new Response(new URLSearchParams(fields));
const read = (sources: Partial<Sources>) =>
  readDetails({
    url: 'https://app.test/',
    body: undefined,
    answer: undefined,
    passwordFields: [],
    ...sources,
  });
const fieldsOf = async (sources: Partial<Sources>) =>
  Object.fromEntries((await read(sources)).fields.map(({ label, value }) => [label, value]));

describe('what was entered', () => {
  test("a form's fields are named in words, without empty ones and the framework's own", async () => {
    const body = form('user[first_name]=Zoë&tag=a&tag=b&note=&_save=Save&items-TOTAL_FORMS=3');
    expect(await fieldsOf({ body })).toEqual({ 'User first name': 'Zoë', Tag: 'a\nb' });
  });

  test('a form that comes back lends its labels, and its hidden fields go last', async () => {
    const answer = typed(
      '<input type=hidden name=rev><label for=a>Your name:</label><input id=a name=n>',
      'text/html',
    );
    expect((await read({ body: form({ rev: '7', n: 'Ann' }), answer })).fields).toEqual([
      { label: 'Your name', value: 'Ann' },
      { label: 'Rev', value: '7' },
    ]);
  });

  test.each(['application/json', 'text/plain', 'application/x-www-form-urlencoded'])(
    'JSON sent as %s is taken apart',
    async (type) => {
      const body = typed('{"note":{"text":"Hi","tags":["a","b"],"due":null},"items":[{"n":2}]}', type);
      expect(await fieldsOf({ body })).toEqual({ 'Note text': 'Hi', 'Note tags': 'a\nb', 'Items 1 n': '2' });
    },
  );

  test('plain text stays as it is', async () => {
    const text = '[draft] The secret: add butter.\n\n  a=b & <c>';
    expect(await fieldsOf({ body: new Response(text) })).toEqual({ '': text });
  });

  test('a body that is not text is a file', async () => {
    const { fields, files } = await read({ body: typed(new Uint8Array([137, 80]), 'image/png') });
    expect([fields, files.map(({ name, size }) => [name, size])]).toEqual([[], [['file.png', 2]]]);
  });

  test('fields past the hundredth are kept, in one', async () => {
    const { fields } = await read({
      body: json(Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`f${n}`, n]))),
    });
    expect(fields).toHaveLength(101);
    expect(fields[100]?.value).toMatch(/^F100: 100\n.*F299: 299$/s);
  });

  test('a damaged body shows nothing, since its secrets are unknown', async () => {
    await expect(read({ body: typed('password', 'multipart/form-data; boundary=x') })).rejects.toThrow();
  });
});

describe('secrets', () => {
  const secret = 'c0rrect "horse" &  <b>é';

  test.each([
    'password1',
    'user[password_confirmation]',
    'wpEditToken',
    'csrfmiddlewaretoken',
    'authenticity_token',
    '_wpnonce',
    'api_key',
    'newPwd',
    'card_number',
  ])('%s is left out', async (name) => {
    expect(await fieldsOf({ body: form({ [name]: secret, a: 'b' }) })).toEqual({ A: 'b' });
  });

  test.each([
    'email',
    'phone',
    'state',
    'code',
    'author',
    'passenger',
    'secretary',
    'max_tokens',
    'shipping',
  ])('%s is given back', async (name) => {
    expect(Object.values(await fieldsOf({ body: form({ [name]: 'value' }) }))).toEqual(['value']);
  });

  test.each([
    ['plain text', typed(`No: ${secret}!`, 'text/plain')],
    ['escaped HTML', typed('No: c0rrect &quot;horse&quot; &amp;  &lt;b&gt;&eacute;!', 'text/html')],
    ['unescaped HTML', typed(`No: ${secret}!`, 'text/html')],
    ['a form', typed(`No: ${`${new URLSearchParams({ v: secret })}`.slice(2)}!`, 'text/plain')],
    ['a URL', typed(`No: ${encodeURIComponent(secret)}!`, 'text/plain')],
    ['quoted JSON', typed(`No: ${JSON.stringify(secret).slice(1, -1)}!`, 'text/plain')],
    ['JSON', json([`No: ${secret}!`])],
  ])('a password that the answer repeats as %s is masked', async (_, answer) => {
    expect((await read({ body: form({ password: secret }), answer })).answer).toBe('No: •••!');
  });

  test.each([
    'name=Ann\r\npassword=hunter 2\r\n',
    'name=Ann&password=hunter2',
    'mutation { signUp(name: "Ann", password: "hunter2") }',
    '<user><name>Ann</name><password>hunter2</password></user>',
    '{"name":"Ann"}\n{"password":"hunter2"}',
    '{"name":"Ann","inner":"{\\"password\\":\\"hunter2\\"}"}',
    '{"name":"Ann","password":{"new":"hunter2"},"again":"hunter2"}',
    '{"fields":[{"name":"user","value":"Ann"},{"name":"password","value":"hunter2"}]}',
  ])('a password inside %j is masked', async (text) => {
    const shown = JSON.stringify(
      await read({ body: new Response(text), answer: new Response(`Got ${text}`) }),
    );
    expect(shown).toContain('Ann');
    expect(shown).not.toContain('hunter');
  });

  test('a field is a password if the form that comes back says so', async () => {
    const answer = typed('<input type="PASSWORD" name="clave"><p role=alert>Not abrete', 'text/html');
    expect(await read({ body: form({ clave: 'abrete' }), answer })).toMatchObject({
      fields: [],
      problems: [{ text: 'Not •••' }],
    });
  });

  test('a noted password field is found at any depth of JSON', async () => {
    const body = json({ user: { clave: 'abrete', name: 'Ann' } });
    expect(await fieldsOf({ body, passwordFields: ['clave'] })).toEqual({ 'User name': 'Ann' });
  });

  test('a password that an error message cuts across is masked whole', async () => {
    const answer = json({ message: `${'x '.repeat(246)}hunter2hunter2` });
    expect(JSON.stringify(await read({ body: form({ password: 'hunter2hunter2' }), answer }))).not.toContain(
      'hunt',
    );
  });

  test('a very long secret is masked to its end', async () => {
    const key = `${'line of a key '.repeat(200)}tail`;
    expect(
      (await read({ body: form({ private_key: key }), answer: new Response(`No: ${key}!`) })).answer,
    ).toBe('No: •••!');
  });

  test('a short password does not riddle the sentence', async () => {
    const { answer } = await read({
      body: form({ password: 'e' }),
      answer: new Response('Never use e here'),
    });
    expect(answer).toBe('Never use ••• here');
  });

  test('tokens that were not in the body are masked, and ids are not', async () => {
    const id = '123e4567-e89b-12d3-a456-426614174000';
    const answer = new Response(`${id} Bearer abcdefghij ${'a1'.repeat(16)} fromurl csrf="fresh"`);
    expect((await read({ url: 'https://app.test/?token=fromurl', answer })).answer).toBe(
      `${id} Bearer ••• ••• ••• csrf="•••"`,
    );
  });
});

describe('a JSON answer', () => {
  test.each<[unknown, string[]]>([
    [{ message: 'No.', code: 'E1' }, ['No.']],
    [{ error: { message: 'No.', type: 'card' } }, ['No.']],
    [{ title: 'Bad', detail: 'No.', type: 'about:blank' }, ['Bad', 'No.']],
    [{ errors: [{ message: 'No.', path: ['add'] }], data: null }, ['No.']],
    [{ detail: [{ loc: ['body'], msg: 'No.', input: 'x' }] }, ['No.']],
    [{ message: 'Invalid.', errors: { password: ['Too short.'] } }, ['Invalid.', 'Password: Too short.']],
    [{ errors: { title: 'is taken', first_name: 'is empty' } }, ['Title: is taken', 'First name: is empty']],
    [{ title: ['Required.'], non_field_errors: ['No.'] }, ['Title: Required.', 'No.']],
    [{ id: 'a7', name: 'Ann' }, []],
  ])('%j', async (data, expected) => {
    const { problems } = await read({ answer: json(data) });
    expect(problems.map(({ field, text }) => (field ? `${field}: ${text}` : text))).toEqual(expected);
  });

  test('a record that comes with a 200 is no complaint, but its errors are', async () => {
    expect((await read({ answer: json({ title: 'My note' }, 200) })).problems).toEqual([]);
    expect((await read({ answer: json({ errors: ['No.'] }, 200) })).problems).toMatchObject([
      { text: 'No.' },
    ]);
  });
});

test('an answer is read in its own charset, and one that is not text is not read', async () => {
  const bytes = new Uint8Array([0x64, 0xe9, 0x6a, 0xe0]);
  expect((await read({ answer: typed(bytes, 'text/plain; charset=ISO-8859-1') })).answer).toBe('déjà');
  expect((await read({ answer: typed(bytes, 'image/png') })).answer).toBe('');
});

test.each([
  '<div>',
  '<a b="',
  '<!--',
  '<p ',
  'a=',
  'a=b ',
  'eyJ',
  ' ',
  '<i role=alert>x</i>',
  '<script>',
  '</a>',
  'pin=1&',
  '<a',
])('400 KB of %j are read without hanging the page', async (piece) => {
  const text = piece.repeat(4e5 / piece.length);
  const startedAt = performance.now();
  await read({ body: new Response(text), answer: typed(text, 'text/html') });
  expect(performance.now() - startedAt).toBeLessThan(10_000);
});

describe('an answer to a batch of calls', () => {
  const error = { message: 'Too short', code: -32600, data: { path: 'notes.add' } };
  const saved = { title: 'Saved' };
  const lines = (...values: unknown[]) => values.map((value) => `${JSON.stringify(value)}\n`).join('');

  test.each([
    ['GraphQL', lines([{ data: saved }, { data: null, errors: [error] }])],
    ['tRPC', lines([{ result: { data: saved } }, { error }])],
    ['tRPC with superjson', lines({ error: { json: error } })],
    [
      "tRPC's stream",
      lines({ json: { 0: [[0]] } }, { json: [0, 0, [[{ error }]]] }, { json: [1, 0, [[saved]]] }),
    ],
  ])('of %s shows the messages of the calls that failed, and nothing else', async (_name, text) => {
    const { problems } = await read({ answer: typed(text, 'application/json', 207) });
    expect(problems).toEqual([{ field: '', text: 'Too short' }]);
  });
});
