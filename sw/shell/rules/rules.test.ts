import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scanHtml } from '../../../src/core/html/scan.js';
import { fileIdentity, isAnotherName, pageAddress, pageIdentity } from './addresses.js';
import { filesNamedIn, isBuiltFile } from './files.js';
import { ownCodeIn } from './pages.js';
import { loadedBy } from './style-sheets.js';

const at = (path: string) => `https://site.test${path}`;

test('a page is kept without tracking parameters, and the others keep their spelling', () => {
  expect(pageAddress(at('/a?utm_source=x&q=a+b%20c&gclid=1&utmost=2#top'))).toBe(at('/a?q=a+b%20c&utmost=2'));
});

test.each([
  ['/a', '/a/index.html?fbclid=1', true],
  ['/?a=1&b=2', '/index.php?b=2&a=1', true],
  ['/a?x=1&x=2', '/a?x=2&x=1', false],
  ['/a?page=1', '/a', false],
  ['/a?q=b%20c/d&all', '/a?all=&q=b+c%2Fd', true],
  ['/a?q=b%2Bc', '/a?q=b+c', false],
  ['/a?q=%E8', '/a?q=%E9', false],
  ['/a?_action=add', '/a', true],
  ['/a?/add', '/a', true],
  ['/?_task=mail&_action=compose', '/?_task=mail', false],
  ['/index.php?/notes', '/index.php', false],
  ['/a', '/a/reindex.html', false],
])('%s and %s are one page: %s', (one, other, same) => {
  expect(pageIdentity(at(one)) === pageIdentity(at(other))).toBe(same);
});

test.each([
  ['/a.js?t=1', '/a.js?1700000000', true],
  ['/a.js?lang=de', '/a.js?lang=fr', false],
  ['/load.php?v=1', '/load.php?v=2', false],
])('%s and %s are one file: %s', (one, other, same) => {
  expect(fileIdentity(at(one)) === fileIdentity(at(other))).toBe(same);
});

test('an address that does something is not another name for where it led', () => {
  const paths = ['/?utm_id=1', '/addresses', '/users/sign_out', '/cart/add', '/notes/new', '/go?to=7'];
  expect(paths.filter((path) => isAnotherName(at(path)))).toEqual(['/?utm_id=1', '/addresses']);
});

test('only code and fonts with a hash in their names count as built', () => {
  const paths = [
    '/index-B3xk9a_Q.js',
    '/app.0123456789ab.css',
    '/my-settings.js',
    '/captcha-0123456789ab.png',
  ];
  expect(paths.filter((path) => isBuiltFile(at(path)))).toEqual(paths.slice(0, 2));
});

test('a style sheet gives its imports, and only the fonts that the page has used', () => {
  const css = `/* @import "old.css"; */ @import url("base.css");
    @font-face{font-family:"A B";font-weight:bold;src:url(bold.eot?#x),url(bold.woff2)}
    @font-face{font-family:"A B";src:url(plain.woff2)}
    @font-face{font-family:"A B";font-weight:700;src:url(greek.woff2);unicode-range:U+03??}`;
  const used = [{ family: 'a b', style: 'normal', weight: '700', unicodeRange: 'U+0-10FFFF' }];
  expect(loadedBy(css, at('/css/'), used)).toEqual([
    { url: at('/css/base.css'), code: true },
    { url: at('/css/bold.woff2'), code: false },
  ]);
});

test("whatever a script or a page holds, only its own origin's files are taken from it", () => {
  const pieces = ['/', '\\', '//', '.', '..', 'other.test', 'https:', '@', '\t', ' ', '[', 'a'];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 6 }), (parts) => {
      const name = `${parts.join('')}/a.js`;
      const inPage = ownCodeIn(scanHtml(`<script src="${name}"></script>`), at('/'));
      for (const url of [...inPage, ...filesNamedIn(`importScripts('${name}')`, at('/'))])
        expect(new URL(url).origin).toBe(at(''));
    }),
    { seed: 1, numRuns: 2000 },
  );
});
