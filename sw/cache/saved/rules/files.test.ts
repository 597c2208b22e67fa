import fc from 'fast-check';
import { expect, test } from 'vitest';
import { filesNamedIn } from './files.js';

const SITE = 'https://site.test';

const found = (text: string, type = 'text/html'): string[] =>
  filesNamedIn(text, type, `${SITE}/jobs/1`).map(({ url, kind }) => `${kind} ${url.replace(SITE, '')}`);

test.each([
  ['<script src="a.js?v=1&amp;b"></script>', ['code /jobs/a.js?v=1&b']],
  ['<script nomodule src=a.js></script><script type="text/plain" src=b.js></script>', []],
  ['<LINK REL="Stylesheet" HREF=/a.css><link rel=modulepreload href=/b.js>', ['code /a.css', 'code /b.js']],
  [
    '<link rel=preload as=font href=/a.woff2><link rel=next href=/2><link rel=preload as=video href=/v>',
    ['asset /a.woff2'],
  ],
  ['<base href="/static/"><img src=a.png>', ['asset /static/a.png']],
  [
    '<img srcset="/w_1,h_2/a.png 1x,/b.png 2x, /c.png, /d.png">',
    ['/w_1,h_2/a.png', '/b.png', '/c.png', '/d.png'].map((url) => `asset ${url}`),
  ],
  ['<video src=/a.mp4 poster=/a.png><source src=/a.webm></video>', ['asset /a.png']],
  ['<svg><use href="/icons.svg#a"/><use href="#b"/></svg>', ['asset /icons.svg']],
  [
    '<p style="background: url(&quot;/a b.png&quot;)"><style>@import "/a.css";</style>',
    ['asset /a%20b.png', 'code /a.css'],
  ],
  ['<script>import("./start.js"); fetch("/api/delete")</script>', ['guess /jobs/start.js']],
  ['<astro-island component-url="/_astro/a.js"></astro-island>', ['guess /_astro/a.js']],
  ['<img src="data:,"><img src=""><img src="http://["><img src="https://me:secret@site.test/a.png">', []],
  [
    '<a href=/logout></a><iframe src=/frame></iframe><noscript><img src=/count></noscript><!-- <img src=/a> -->',
    [],
  ],
])('in a page, %s names %j', (html, files) => {
  expect(found(html)).toEqual(files);
});

test('a style sheet names its imports, its images, and one file for each font', () => {
  const css = `/* url(no.png) */ @import url(a.css); p { background: url( 'b.png' ), url(#c) }
    @font-face { src: url(f.eot?#iefix), url(f.woff2) format("woff2"), url(f.ttf) }`;
  expect(found(css, 'text/css')).toEqual(['code /jobs/a.css', 'asset /jobs/f.woff2', 'asset /jobs/b.png']);
});

test('a script names its imports and its workers, and no bare or computed name', () => {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: this is the text of a script.
  const script = 'import{a}from"./a.js";import"/b";import"react";import(`./${c}.js`);new Worker("../w.js")';
  expect(found(script, 'text/javascript')).toEqual(['guess /jobs/a.js', 'guess /b', 'guess /w.js']);
});

test('any text gives only whole http URLs, each once', () => {
  const parts = [
    '<img src=',
    '<img srcset="',
    '<base href=',
    '<style>',
    '<script>',
    'url(',
    '@import ',
    '"',
    '>',
    ')',
    '//',
    '#',
    ' ',
    ',',
    'a.js',
    ':',
  ];
  const texts = fc.array(fc.oneof(fc.constantFrom(...parts), fc.string({ maxLength: 3 })), { maxLength: 30 });
  const types = fc.constantFrom('text/html', 'text/css', 'text/javascript');
  fc.assert(
    fc.property(texts, types, (text, type) => {
      const urls = filesNamedIn(text.join(''), type, `${SITE}/`).map(({ url }) => url);
      expect(new Set(urls).size).toBe(urls.length);
      for (const url of urls) expect(url).toMatch(/^https?:\/\/[^#\s]+$/);
    }),
    { seed: 1, numRuns: 500 },
  );
});
