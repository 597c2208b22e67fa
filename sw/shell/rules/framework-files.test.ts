import { expect, test } from 'vitest';
import { frameworkFilesIn } from './framework-files.js';

const manifest = (url) => `window.__reactRouterManifest = ${JSON.stringify({ routes: {}, url }, null, 2)};`;
const payload = (url) => `<script type="application/json" data-nuxt-data="nuxt-app" data-src="${url}">`;

test.each([manifest, payload])('a file on the origin is named, and no other', (page) => {
  const filesOf = (url) => frameworkFilesIn(page(url), 'https://app.test/tasks');
  expect(filesOf('/a/b.js?1')).toEqual(['https://app.test/a/b.js?1']);
  expect(['//cdn.test/b.js', '/\\cdn.test/b.js', 'https://cdn.test/b.js'].flatMap(filesOf)).toEqual([]);
});
