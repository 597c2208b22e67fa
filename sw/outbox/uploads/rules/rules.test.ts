import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Write } from '../../rules/write.js';
import { locationIn, showsNoTus } from './answers.js';
import { withRealLocationInBody, withRealLocationInUrl } from './locations.js';
import { fileNameOf, metadataOf } from './metadata.js';
import { MIN_PIECE_BYTES, nextPieceBytes } from './piece-size.js';
import { requestFor } from './requests.js';

const ENDPOINT = 'https://a.test/files';

test.each([
  [{ 'Content-Disposition': 'attachment; filename=a.jpg' }, 'a.jpg'],
  [
    { 'Content-Disposition': 'form-data; name="x; filename=no"; FILENAME="a; \\"b\\" 50%25.jpg"' },
    'a; "b" 50%25.jpg',
  ],
  [{ 'Content-Disposition': "inline; filename*=UTF-8'de'%E6%A9%8B.jpg; filename=x.jpg" }, '橋.jpg'],
  [{ 'Content-Disposition': 'attachment; filename="Br\xfccke.jpg"' }, 'Brücke.jpg'],
  [{ 'X-File-Name': 'a%20b%.jpg' }, 'a b%.jpg'],
  [{ 'Upload-Metadata': 'job Nw==, filename YS5qcGc=', 'X-Filename': 'b.jpg' }, 'a.jpg'],
  [{ 'Upload-Metadata': 'filename ?', 'Content-Disposition': 'attachment' }, undefined],
])('the headers %j name the file %j', (headers, name) => {
  expect(fileNameOf({ url: ENDPOINT, headers: new Headers(headers) })).toBe(name);
});

test("any name stays one value of the metadata, beside the app's own", () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme', minLength: 1 }), (name) => {
      const metadata = metadataOf(
        new Headers({ 'Upload-Metadata': 'draft,filetype eA==', 'Content-Type': 'a/b' }),
        name,
      );
      expect(metadata).toMatch(/^draft,filetype eA==,filename [\w+/=]+$/);
      expect(fileNameOf({ url: ENDPOINT, headers: new Headers({ 'Upload-Metadata': metadata }) })).toBe(name);
    }),
    { seed: 1 },
  );
});

test.each([
  ['files/7', 'https://a.test/files/7'],
  ['//b.test/7', 'https://b.test/7'],
  ['http://a.test/files/7', 'https://a.test/files/7'],
  ['data:,7', undefined],
  ['https://', undefined],
])('the Location %s is %s', (Location, url) => {
  expect(locationIn({ status: 201, headers: new Headers({ Location }) }, ENDPOINT)).toBe(url);
});

test.each([
  [200, {}, true],
  [405, {}, true],
  [412, { 'Tus-Resumable': '2.0.0', 'Tus-Version': '2.0.0' }, true],
  [400, { 'Tus-Resumable': '1.0.0' }, false],
  [401, {}, false],
  [413, {}, false],
  [502, {}, false],
])('a %i with %j to the creation shows that the server has no tus: %s', (status, headers, shows) => {
  expect(showsNoTus({ status, headers: new Headers(headers) })).toBe(shows);
});

test("another server cannot have the app's origin written to with the user's credentials", () => {
  const write = { url: ENDPOINT, headers: [['x-csrf', 'secret']], init: { credentials: 'include' } } as Write;
  const request = requestFor(
    write,
    { method: 'DELETE', location: 'https://app.test/account' },
    'https://app.test/',
  );
  expect([request.credentials, [...request.headers.keys()]]).toEqual(['omit', ['tus-resumable']]);
});

test('pieces grow with a fast link and shrink with a slow one', () => {
  const after = (bytes: number, ms: number): number =>
    nextPieceBytes({ isResumed: false, sentBytes: bytes, last: { bytes, ms } });
  expect([after(1e6, 0), after(1e6, 2000), after(1e6, 8000), after(1e6, 60_000), after(3e7, 10)]).toEqual([
    8e6,
    2e6,
    5e5,
    2 ** 18,
    2 ** 25,
  ]);
});

test('after a break, a piece risks at most a sixteenth of what has arrived since', () => {
  fc.assert(
    fc.property(fc.nat(2e9), fc.nat(3e7), fc.nat(1e5), (sentBytes, bytes, ms) => {
      const size = nextPieceBytes({ isResumed: true, sentBytes, last: { bytes, ms } });
      expect(size).toBeLessThanOrEqual(Math.max(MIN_PIECE_BYTES, sentBytes / 16));
    }),
    { seed: 1 },
  );
});

test('a temporary Location is replaced in both its spellings, and no other byte changes', () => {
  const [from, to] = [`${ENDPOINT}/tmp`, 'https://b.test/$&+7'];
  const bytesWith = (url: string): Uint8Array<ArrayBuffer> =>
    Uint8Array.from([0xff, 0x80, ...new TextEncoder().encode(`${url} é ${url} ${encodeURIComponent(url)}`)]);
  expect(new Uint8Array(withRealLocationInBody(bytesWith(from).buffer, [from, to]))).toEqual(bytesWith(to));
  expect(withRealLocationInUrl(`${from}?a=${from}`, [from, to])).toBe(`${from}?a=${to}`);
});
