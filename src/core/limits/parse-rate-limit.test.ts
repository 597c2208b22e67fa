import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { serializeList } from 'structured-headers';
import { expect, test } from 'vitest';
import { parseRateLimit, type RateLimit } from './parse-rate-limit.js';

interface Case {
  name: string;
  now: number;
  status: number;
  headers: [string, string][];
  body?: string;
  expect: RateLimit;
}

// The expected values are model-labelled, from each API's documentation or a recording.
const cases: Case[] = JSON.parse(
  readFileSync(new URL('../../../e2e/support/fixtures/rate-limit-cases.json', import.meta.url), 'utf8'),
);
const now = 1_797_843_600_000;
const parse = (headers: Record<string, string>, status = 200, body?: string) =>
  parseRateLimit({ status, headers: new Headers(headers), body, now });

test.each(cases)('$name', ({ headers, expect: expected, ...input }) => {
  const { retryAfterMs, quotas } = parseRateLimit({ ...input, headers: new Headers(headers) });
  expect(retryAfterMs).toBe(expected.retryAfterMs);
  expect(quotas).toHaveLength(expected.quotas.length);
  for (const quota of expected.quotas) expect(quotas).toContainEqual(quota);
  expect(quotas.flatMap(Object.values)).not.toContain(undefined);
});

test.each<[string, Record<string, string>, object[]]>([
  [
    'left and quota',
    {
      'X-Rate-Limit-Requests-Left': '6',
      'X-Rate-Limit-Requests-Quota': '25',
      'X-Rate-Limit-Time-Reset-Ms': '3000',
      'X-Rate-Limit-Time-Window-Ms': '5000',
    },
    [{ limit: 25, remaining: 6, resetMs: 3000, windowMs: 5000 }],
  ],
  ['a total', { 'X-RateLimit-Total': '700', 'X-RateLimit-Remaining': '6' }, [{ limit: 700, remaining: 6 }]],
  [
    'a name with "limit" in it',
    {
      'X-RateLimit-Hard-Limit-Limit': '500',
      'X-RateLimit-Hard-Limit-Remaining': '499',
      'X-RateLimit-Hard-Limit-Reset': '60',
    },
    [{ name: 'hard-limit', limit: 500, remaining: 499, resetMs: 60_000 }],
  ],
  [
    'parallel lists',
    {
      'X-RateLimit-Limit': '1, 15000',
      'X-RateLimit-Remaining': '0, 900',
      'X-RateLimit-Reset': '1, 5000',
      'X-RateLimit-Policy': '1;w=1, 15000;w=86400',
    },
    [
      { limit: 1, remaining: 0, resetMs: 1000, windowMs: 1000 },
      { limit: 15_000, remaining: 900, resetMs: 5e6, windowMs: 864e5 },
    ],
  ],
  [
    'usage in place of what remains',
    { 'X-RateLimit-Limit': '600', 'X-RateLimit-Usage': '314' },
    [{ limit: 600, remaining: 286 }],
  ],
  [
    'a named limiter',
    { 'X-RateLimit-Limit-short': '3', 'X-RateLimit-Remaining-short': '2' },
    [{ name: 'short', limit: 3, remaining: 2 }],
  ],
  [
    'a unit of two words',
    { 'acme-ratelimit-input-tokens-limit': '90', 'acme-ratelimit-input-tokens-reset': '1h2m3.5s' },
    [{ unit: 'input-tokens', limit: 90, resetMs: 3_723_500 }],
  ],
  [
    'a period as an adverb',
    { 'X-Acme-RateLimit-Secondly': '10', 'X-Acme-RateLimit-Secondly-Remaining': '9' },
    [{ limit: 10, remaining: 9, windowMs: 1000 }],
  ],
  [
    'a period before the family',
    { 'X-Daily-RateLimit-Limit': '10', 'X-Daily-RateLimit-Remaining': '9' },
    [{ limit: 10, remaining: 9, windowMs: 864e5 }],
  ],
  [
    'a reset in milliseconds',
    { 'X-RateLimit-Remaining': '0', 'X-RateLimit-Reset-Ms': '250' },
    [{ remaining: 0, resetMs: 250 }],
  ],
  [
    'forms whose resets differ by rounding',
    {
      RateLimit: 'limit=5, remaining=4, reset=60',
      'X-RateLimit-Limit': '5',
      'X-RateLimit-Remaining': '4',
      'X-RateLimit-Reset': String(now / 1000 + 61),
    },
    [{ limit: 5, remaining: 4, resetMs: 60_000 }],
  ],
  [
    'two dictionaries on repeated lines',
    { RateLimit: 'limit=5, remaining=4, reset=1, limit=90, remaining=7, reset=60' },
    [
      { limit: 5, remaining: 4, resetMs: 1000 },
      { limit: 90, remaining: 7, resetMs: 60_000 },
    ],
  ],
  [
    'headers that describe no quota',
    { 'X-RateLimit-Cost': '5', 'X-RateLimit-Scope': 'user', 'X-RateLimit-Bucket': 'a' },
    [],
  ],
])('reads %s', (_name, headers, quotas) => {
  expect(parse(headers).quotas).toStrictEqual(quotas);
});

test('reads whatever a structured-field serialiser writes', () => {
  const policy = fc.record({
    name: fc.string({ minLength: 1 }),
    limit: fc.nat(),
    seconds: fc.integer({ min: 1, max: 1e6 }),
    note: fc.string(),
    key: fc.uint8Array(),
  });
  fc.assert(
    fc.property(fc.uniqueArray(policy, { selector: ({ name }) => name, maxLength: 6 }), (policies) => {
      const field = serializeList(
        policies.map(({ name, limit, seconds, note, key }) => [
          name,
          new Map(Object.entries({ note, flag: true, pk: key.buffer as ArrayBuffer, q: limit, w: seconds })),
        ]),
      );
      expect(parse({ 'RateLimit-Policy': field }).quotas).toEqual(
        policies.map(({ name, limit, seconds }) => ({ name, limit, windowMs: seconds * 1000 })),
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

test('a body counts only on a refusal, within its first 64 KB, and after the headers', () => {
  const body = '{"retryAfterSeconds":"7"}';
  expect(parse({}, 429, body).retryAfterMs).toBe(7000);
  expect(parse({}, 200, body).retryAfterMs).toBeNull();
  expect(parse({}, 429, ' '.repeat(65_536) + body).retryAfterMs).toBeNull();
  expect(parse({ 'Retry-After': '2' }, 429, body).retryAfterMs).toBe(2000);
  expect(parse({}, 429, JSON.stringify({ echo: body })).retryAfterMs).toBeNull();
});

test('never throws, and every number it returns is finite and not negative', () => {
  const pairs = cases.flatMap(({ headers }) => headers);
  const piece = fc.oneof(
    fc.constantFrom(
      ...pairs.map(([, value]) => value),
      ...';,="()/:-. ',
      '9'.repeat(400),
      '1e999',
      '__proto__',
    ),
    fc.string(),
  );
  const text = fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join(''));
  const headers = fc.array(fc.tuple(fc.constantFrom(...pairs.map(([name]) => name)), text));
  fc.assert(
    fc.property(
      headers,
      fc.oneof(
        fc.json(),
        text.map((value) => `{"retry_after":${value}`),
      ),
      (list, body) => {
        const { retryAfterMs, quotas } = parseRateLimit({
          status: 429,
          headers: new Headers(list),
          body,
          now,
        });
        const numbers = [retryAfterMs, ...quotas.flatMap(Object.values)].filter(
          (value) => typeof value === 'number',
        );
        expect(numbers.filter((value) => !(value >= 0 && value < Infinity))).toEqual([]);
      },
    ),
    { seed: 1, numRuns: 2000 },
  );
});
