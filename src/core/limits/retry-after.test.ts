import { expect, test } from 'vitest';
import { retryAfterMs } from './retry-after.js';

const now = Date.UTC(2026, 11, 21, 9);

test.each([
  ['120', 120_000],
  ['0', 0],
  ['1.5', 1500],
  ['16, 16', 16_000],
  ['1m30s', 90_000],
  ['Mon, 21 Dec 2026 09:01:00 GMT', 60_000],
  ['Mon, 21 Dec 2026 09:01:00 GMT, Mon, 21 Dec 2026 09:01:00 GMT', 60_000],
  ['Monday, 21-Dec-26 09:01:00 GMT', 60_000],
  ['Mon Dec 21 09:01:00 2026', 60_000],
  ['2026-12-21T10:01:00+01:00', 60_000],
  ['2026-12-21T09:01:00', 60_000],
  [String(now / 1000 + 60), 60_000],
  ['Mon, 21 Dec 2026 08:00:00 GMT', 0],
  ['-7', null],
  ['soon', null],
  ['', null],
])('Retry-After: %s is %s ms', (value, expected) => {
  expect(retryAfterMs(new Headers({ 'Retry-After': value }), now)).toBe(expected);
});

test("a date is measured against the server's clock", () => {
  const headers = new Headers({
    Date: 'Mon, 21 Dec 2026 03:00:00 GMT',
    'Retry-After': 'Mon, 21 Dec 2026 03:00:09 GMT',
  });
  expect(retryAfterMs(headers, now)).toBe(9000);
});

test('the millisecond header is preferred, as it is more exact', () => {
  expect(retryAfterMs(new Headers({ 'Retry-After': '2', 'Retry-After-Ms': '1350' }), now)).toBe(1350);
});
