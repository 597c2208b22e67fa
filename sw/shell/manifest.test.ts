import { expect, test } from 'vitest';
import { readManifest } from './manifest.js';

const read = (entries) => readManifest(entries, 'precache', 'https://app.test/shop/sw.js');

test("Workbox's entries are read, relative to the worker", () => {
  const { files } = read([
    '/a.js',
    { url: 'b.js', revision: null },
    { url: 'c.html', revision: '7', size: 3 },
  ]);

  expect([...files.values()].map(({ url, revision }) => [url, revision])).toEqual([
    ['https://app.test/a.js', ''],
    ['https://app.test/shop/b.js', ''],
    ['https://app.test/shop/c.html', '7'],
  ]);
});

test('the version follows every revision, and not the order', () => {
  const versions = Array.from(
    { length: 5000 },
    (_, n) => read(['a', { url: 'b', revision: String(n) }]).version,
  );

  expect(new Set(versions).size).toBe(5000);
  expect(read(['a', 'b']).version).toBe(read(['b', 'a', 'b']).version);
});

test('two revisions of one file are refused', () => {
  expect(() =>
    read([
      { url: 'a', revision: '1' },
      { url: './a', revision: '2' },
    ]),
  ).toThrow('precache has two revisions of ./a.');
});
