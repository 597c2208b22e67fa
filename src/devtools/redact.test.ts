import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createRedact } from './redact.js';

const redact = createRedact({ redact: true, secretParams: [] });

test.each([
  ['/a?town=Oslo&access_token=x', '/a?town=Oslo&access_token=REDACTED'],
  ['/a?apiKey=x&X-Amz-Signature=y&code=z', '/a?apiKey=REDACTED&X-Amz-Signature=REDACTED&code=REDACTED'],
  ['/a?%74oken=x&user[password]=y', '/a?%74oken=REDACTED&user[password]=REDACTED'],
  ['/a?k=9f8e7d6c5b4a39281706', '/a?k=REDACTED'],
  ['/a?9f8e7d6c5b4a39281706', '/a?REDACTED'],
  ['/a?to=ada%40example.com', '/a?to=REDACTED'],
  ['/a?next=%2Fb%3Ftoken%3Dx&n=1', '/a?next=REDACTED&n=1'],
  ['/a?variables=%7B%22password%22%3A%22x%22%7D', '/a?variables=REDACTED'],
  ['/a;jsessionid=x?n=1', '/a;jsessionid=REDACTED?n=1'],
  ['/a?n=1;token=x', '/a?n=REDACTED'],
  ['/a#anything', '/a#REDACTED'],
  ['https://ada:pw@example.com/', 'https://REDACTED@example.com/'],
  ['/reset/eyJhbGc.eyJzdWI.c2ln/now', '/reset/REDACTED/now'],
  [
    'No copy of https://example.com/?key=x is stored',
    'No copy of https://example.com/?key=REDACTED is stored',
  ],
  ['Sent Bearer abc.def twice', 'Sent Bearer REDACTED twice'],
  ['Bad Cookie: a=1; b=2', 'Bad Cookie: REDACTED'],
  ['Unexpected token, "my diary"... is not valid JSON', 'Unexpected token, REDACTED is not valid JSON'],
])('%s becomes %s', (given, wanted) => {
  expect(redact(given)).toBe(wanted);
});

test.each([
  'https://example.com/a?latitude=59.91&hourly=temperature_2m,relative_humidity_2m&from=2026-01-01T10:00',
  '/search?q=100%&author=Ibsen&keyword=&page=2',
  'hit; ttl=-3; detail=offline',
  '6eb1332a-4bd6-4316-8f66-a306a50ee620',
])('%s is left as it is', (given) => {
  expect(redact(given)).toBe(given);
});

test('an app can name more parameters, or all', () => {
  expect(createRedact({ redact: true, secretParams: ['Town'] })('/?town=a&n=1')).toBe('/?town=REDACTED&n=1');
  expect(createRedact({ redact: true, secretParams: ['*'] })('/?a=1&b')).toBe('/?a=REDACTED&REDACTED');
});

test('strings are redacted at any depth, and the original is untouched', () => {
  const data = { list: [{ '/?key=x': '/?key=y', count: 1, none: null }] };
  expect(redact(data)).toEqual({ list: [{ '/?key=REDACTED': '/?key=REDACTED', count: 1, none: null }] });
  expect(data.list[0]['/?key=x']).toBe('/?key=y');
});

test('no part of a secret value shows, whatever it holds and whatever stands beside it', () => {
  const others = fc.array(fc.tuple(fc.string(), fc.string()), { maxLength: 3 });
  const property = fc.property(others, fc.string(), others, (before, middle, after) => {
    const query = new URLSearchParams([...before, ['token', `HUSH${middle}HUSH`], ...after]);
    expect(redact(`https://example.com/?${query}`)).not.toContain('HUSH');
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each(['?a=', '?', '/', '"', 'a', '%25'])('a megabyte of %s is cut short', (piece) => {
  expect(redact(`/?q=${piece.repeat(1e6)}`).length).toBeLessThan(10_000);
});
