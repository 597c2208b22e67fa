import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formRequest, jsonRequest } from '../../../e2e/support/exchanges.js';
import { scanHtml } from '../../../src/core/html/scan.js';
import { conventionsOf, tokenIn, withToken } from './csrf-tokens.js';

const renew = (request, token) =>
  conventionsOf(request).reduce((sum, each) => withToken(sum, each, token), request);
const textOf = ({ body }) => new TextDecoder().decode(body);

test('a token is replaced in a field or a header, and text that looks like one is not', () => {
  const request = formRequest({ body: 'a=%E9+_token%3Dx&_token=old&my_token=old' });
  request.headers.set('X-CSRF-Token', 'old');
  const renewed = renew(request, 'n+w\\');
  expect(textOf(renewed)).toBe('a=%E9+_token%3Dx&_token=n%2Bw%5C&my_token=old');
  expect(renewed.headers.get('X-CSRF-Token')).toBe('n+w\\');
  expect(conventionsOf(formRequest({ body: 'note=_token' }))).toEqual([]);
});

test('in JSON only the outermost object has the token', () => {
  const body =
    '{"é":{"_token":"mine"},"text":"\\"_token\\":\\"x\\"", "_token" : "old","n":12345678901234567890}';
  expect(textOf(renew(jsonRequest({ body }), 'new'))).toBe(body.replace('"old"', '"new"'));
});

test('a multipart body keeps every other field and every byte of its files', async () => {
  const decoy = new TextEncoder().encode(
    '\r\nContent-Disposition: form-data; name="csrfmiddlewaretoken"\r\n\r\nx',
  );
  const property = fc.asyncProperty(
    fc.uint8Array(),
    fc.string({ unit: 'grapheme-ascii' }),
    async (bytes, text) => {
      const form = new FormData();
      form.set('file', new Blob([decoy, bytes]));
      form.set('csrfmiddlewaretoken', 'old');
      form.set('text', text);
      const sent = new Response(form);
      const request = { ...formRequest(), headers: sent.headers, body: await sent.arrayBuffer() };
      const { body, headers } = renew(request, 'a new one');
      const read = await new Response(body, { headers }).formData();
      expect(read.get('csrfmiddlewaretoken')).toBe('a new one');
      expect(body.byteLength).toBe(request.body.byteLength + 6);
      expect([...new Uint8Array(await read.get('file').arrayBuffer())]).toEqual([...decoy, ...bytes]);
    },
  );
  await fc.assert(property, { seed: 1 });
});

test("a page's token is the one for all forms, or the form's own, and never another form's", () => {
  const form = (action, value) => `<form action="${action}"><input name="_token" value="${value}"></form>`;
  const find = (html) =>
    tokenIn(
      scanHtml(html),
      'https://app.test/',
      { field: '_token', meta: 'csrf-token' },
      'https://app.test/b',
    );
  expect(find(`<meta name="csrf-token" content="all">${form('/b', 'own')}`)).toBe('all');
  expect(find(form('/a', 'other') + form('b', 'own&#43;'))).toBe('own+');
  expect(find(form('/a', 'same') + form('/c', 'same'))).toBe('same');
  expect(find(form('/a', 'one') + form('/c', 'two'))).toBeUndefined();
});
