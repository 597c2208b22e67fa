import fc from 'fast-check';
import { expect, test } from 'vitest';
import { trackHolds } from './holds.js';

const bearer = (token) => [['authorization', token]];

/** Each write's holder, where ids and `seq` count from 1. */
function holders(writes, holdsWholeUrl = false) {
  const holds = trackHolds(() => holdsWholeUrl);
  return writes
    .map(({ url = 'doc', ...given }, index) => {
      const seq = index + 1;
      const usual = { method: 'PUT', lane: 'l', state: 'pending', headers: [], init: {}, createdAt: seq };
      const write = { ...usual, id: `${seq}`, seq, url: `https://app.test/${url}`, ...given };
      const holder = holds.holderOf(write);
      holds.passes(write);
      return holder ?? '-';
    })
    .join(' ');
}

test('a failed write holds the PUT, PATCH and DELETE to its URL that were waiting, and its dependants', () => {
  const failed = { state: 'failed', holdsUpTo: 7 };
  const later = [
    { method: 'DELETE' },
    { method: 'POST' },
    { url: 'other' },
    { lane: 'm' },
    { url: 'x', needs: ['1'] },
  ];
  expect(holders([failed, ...later, { method: 'PATCH' }, {}])).toBe('- 1 - - - 1 1 -');
});

test("with hold: 'url' it holds every later write to its URL, and so does a write that it holds", () => {
  const writes = [
    { state: 'failed', holdsUpTo: 1 },
    { method: 'POST' },
    { url: 'b', needs: ['1'] },
    { url: 'b' },
    { url: 'c' },
  ];
  expect(holders(writes, true)).toBe('- 1 1 1 -');
});

test('a record without `holdsUpTo` holds what was made before its last attempt', () => {
  expect(holders([{ state: 'failed', triedAt: 2 }, {}, {}])).toBe('- 1 -');
});

test('a paused write holds those with its credentials, except a sign-in', () => {
  const old = { headers: bearer('old'), method: 'POST' };
  const writes = [
    { ...old, state: 'paused' },
    { ...old, url: 'b' },
    { headers: bearer('new') },
    {},
    { ...old, url: 'api/token' },
  ];
  expect(holders(writes)).toBe('- 1 - - -');
});

test('however many have failed, a write made afterwards is never held, nor is a POST', () => {
  const stored = fc.record({
    method: fc.constantFrom('POST', 'PUT', 'DELETE'),
    state: fc.constantFrom('pending', 'failed'),
    url: fc.constantFrom('a', 'b'),
  });
  fc.assert(
    fc.property(fc.array(stored), stored, (older, last) => {
      const writes = [...older.map((write) => ({ ...write, holdsUpTo: older.length })), last];
      const found = holders(writes).split(' ');
      expect(found.at(-1)).toBe('-');
      expect(writes.filter(({ method }, at) => method === 'POST' && found[at] !== '-')).toEqual([]);
    }),
    { seed: 1 },
  );
});
