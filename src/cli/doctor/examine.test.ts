import fc from 'fast-check';
import { expect, test } from 'vitest';
import { examine } from './examine.js';
import { report } from './report.js';

const DROP_IN = '/*! holdfast-sw (MIT) */';
const TAG = '<script src="/holdfast.js" data-shell></script>';

interface Site {
  url?: string;
  headers?: Record<string, string>;
  script?: string;
  scriptHeaders?: Record<string, string>;
  worker?: string;
}

/** The report on a site whose every page is `html`, and whose every `.js` file is `script`. */
async function doctor(html: string, { url = 'https://site.example/', script = DROP_IN, ...site }: Site = {}) {
  const { findings } = await examine({
    url: new URL(url),
    worker: site.worker,
    installed: DROP_IN,
    async download(asked) {
      expect(asked.origin).toBe(new URL(url).origin);
      const isScript = asked.href !== url;
      const headers = new Headers(
        isScript ? { 'content-type': 'text/javascript', ...site.scriptHeaders } : site.headers,
      );
      return {
        url: asked,
        status: 200,
        headers,
        text: isScript ? script : html,
        redirect: undefined,
        isCutShort: false,
      };
    },
  });
  return report(url, findings);
}

const FINE = /nothing wrong/;
const csp = (policy: string) => ({ 'content-security-policy': policy });
const withTag = (attributes: string) => TAG.replace('data-shell', attributes);

test.each<[string, string, Site, RegExp]>([
  ['http', TAG, { url: 'http://site.example/' }, /error: .* not https/],
  ['http on localhost', TAG, { url: 'http://app.localhost:3000/' }, FINE],
  ['a name that only starts like loopback', TAG, { url: 'http://127.0.0.1.example/' }, /not https/],
  [
    'several faults at once',
    '',
    { url: 'http://site.example/', headers: csp("default-src 'none'") },
    /3 errors/,
  ],
  ['a tag on a CDN', TAG.replace('/h', '//cdn.example/h'), {}, /error: .* not on the page's origin/],
  [
    'a tag in capitals, with a hash',
    '<SCRIPT DATA-SHELL="true" SRC=/holdfast-a1b2.js?v=2></SCRIPT>',
    {},
    FINE,
  ],
  ['a tag in a template', `<template>${TAG}</template>`, {}, /no script tag/],
  [
    'attributes that JSX has switched off',
    withTag('data-shell=true data-worker=false data-scope=false'),
    {},
    FINE,
  ],
  ['two tags', TAG + TAG, {}, /warning: The page has 2 tags/],
  ['a tag that does nothing', withTag(''), {}, /warning: The tag switches nothing on/],
  ['escaped JSON', withTag('data-shell data-config="{&quot;routes&quot;:[]}"'), {}, FINE],
  ['a wrong option', withTag(`data-config='{"route":[]}'`), {}, /error: data-config.route is not an option/],
  ['a page that data-shell leaves out', withTag('data-shell="/shop/"'), {}, /warning: data-shell covers/],
  ['a catch-all route', TAG, { script: '<!DOCTYPE html>' }, /error: .* answers with a page/],
  ["another tool's worker", '', { worker: '/sw.js', script: 'precache()' }, /error: .* no Holdfast in it/],
  ['a worker that code registers', '', { worker: '/sw.js' }, FINE],
  ['an old copy', TAG, { script: `${DROP_IN} old` }, /warning: .* installed package/],
  ['Clear-Site-Data', TAG, { headers: { 'clear-site-data': '"cache", "storage"' } }, /error: .* Clear-Site/],
  ['Vary: Cookie', TAG, { headers: { vary: 'Cookie' } }, /warning: .* Vary: Cookie/],
  [
    'no-store that a route ignores',
    withTag(
      `data-shell data-config='{"routes":[{"match":"/","cache":{"strategy":"http","ignoreNoStore":true}}]}'`,
    ),
    { headers: { 'cache-control': 'no-store' } },
    FINE,
  ],
  [
    'a policy that only reports',
    TAG,
    { headers: { 'content-security-policy-report-only': "default-src 'none'" } },
    FINE,
  ],
  ['a listed host', TAG, { headers: csp('default-src *.example:443') }, FINE],
  ['a listed folder', TAG, { headers: csp('script-src https://site.example/js/') }, /2 errors/],
  [
    'a listed hash',
    withTag('data-shell integrity=sha256-a'),
    { headers: csp("script-src 'sha256-a'; worker-src *") },
    FINE,
  ],
  [
    'a route that the worker may not fetch',
    withTag('data-shell data-cache="https://api.example/v1/ https://img.example/"'),
    { scriptHeaders: csp("connect-src 'self' https://img.example/small/") },
    /error: .* fetching https:\/\/api.example, even online/,
  ],
  [
    'styles that the worker may not store',
    `${TAG}<link rel=stylesheet href="https://cdn.example/a.css">`,
    { scriptHeaders: csp("default-src 'self'") },
    /warning: .* from https:\/\/cdn.example/,
  ],
])('%s', async (_name, html, site, expected) => {
  expect(await doctor(html, site)).toMatch(expected);
});

test('a tag that next/script adds in the browser is found, with its attributes', async () => {
  const properties = { 'data-shell': true, 'data-config': '{"route":[]}' };
  const early = `(self.__next_s=self.__next_s||[]).push(${JSON.stringify(['/holdfast.js', properties])})`;
  const tree = JSON.stringify([
    '$',
    'body',
    null,
    { children: ['$', '$L2', null, { src: '/holdfast.js', ...properties }] },
  ]);
  const late = `self.__next_f.push(${JSON.stringify([1, `0:${tree}\n`])})`;

  for (const code of [early, late])
    expect(await doctor(`<p class="a">5" {</p><script>${code}</script>`)).toContain(
      'data-config.route is not an option',
    );
});

test('whatever a site sends, it gets a report, with none of its control characters', async () => {
  const pieces = [
    '\x1b[2J',
    '\x9b',
    '\r',
    '\nerror: forged',
    '\u202e',
    '&#27;',
    '/',
    '//',
    ':',
    '*',
    '{',
    '\\',
    ' ',
    'x',
  ];
  const value = fc.array(fc.constantFrom(...pieces), { maxLength: 4 }).map((parts) => parts.join(''));
  const name = fc.constantFrom(
    'type',
    'src',
    ...['worker', 'scope', 'cache', 'config', 'shell', 'offline'].map((name) => `data-${name}`),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(name, value), { maxLength: 3 }), async (attributes) => {
      const written = attributes.map(([key, text]) => `${key}="${text}"`).join(' ');
      const printed = await doctor(TAG.replace('src', `${written} src`));
      expect(printed.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\p{Cf}]/u);
      expect(printed).not.toMatch(/^error: forged/m);
    }),
    { seed: 1, numRuns: 200 },
  );
});
