import fc from 'fast-check';
import { expect, test } from 'vitest';
import { temporaryIdOf } from '../../../../src/core/temporary-id.js';
import { withRealIdsInBody, withRealIdsInUrl } from './real-ids.js';

const seeded = { seed: 1, numRuns: 300 };
const [id, other] = [1, 10].map((index) => temporaryIdOf('0b8e1a52-7c1d-4b6e-9f00-5d1c2a3b4c5d', index));
const realId = fc.oneof(fc.integer(), fc.string({ minLength: 1, unit: 'grapheme' }));

function replaced(text, type, real) {
  return new TextDecoder().decode(
    withRealIdsInBody(new TextEncoder().encode(text).buffer, type, new Map([[id, real]])),
  );
}

test('JSON gets the real id as a value, as a key and inside a text, and is otherwise the same', () => {
  fc.assert(
    fc.property(realId, fc.jsonValue({ maxDepth: 2 }), (real, rest) => {
      const body = (value) =>
        JSON.stringify({
          rest,
          value,
          in: [`/a/${value}/é`, `"${value}"`, `"${value}`],
          by: { [value]: other },
        });
      expect(replaced(body(id), 'application/json', real)).toBe(body(real));
    }),
    seeded,
  );
});

test('a URL and a form get it escaped', () => {
  fc.assert(
    fc.property(realId, (real) => {
      const url = new URL(
        withRealIdsInUrl(`https://app.test/a/x${id}?b=eq.${id}&c=${other}`, new Map([[id, real]])),
      );
      expect([decodeURIComponent(url.pathname), ...url.searchParams.values()]).toEqual([
        `/a/x${real}`,
        `eq.${real}`,
        other,
      ]);
      const form = new URLSearchParams(replaced(`a=${id}&b=1`, 'application/x-www-form-urlencoded', real));
      expect([...form.values()]).toEqual([`${real}`, '1']);
    }),
    seeded,
  );
});

test("an upload's other bytes stay as they are", () => {
  fc.assert(
    fc.property(fc.uint8Array(), fc.uint8Array(), (before, after) => {
      const upload = (value) =>
        new Uint8Array([...before, ...new TextEncoder().encode(`\r\n${value}\r\n`), ...after]);
      const body = withRealIdsInBody(
        upload(id).buffer,
        'multipart/form-data; boundary=x',
        new Map([[id, 7]]),
      );
      expect(new Uint8Array(body)).toEqual(upload(7));
    }),
    seeded,
  );
});
