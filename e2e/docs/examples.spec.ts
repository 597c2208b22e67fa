import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { root } from '../harness/bundle.js';
import { manualPages } from '../harness/manual.js';
import { type Example, examplesIn, typeErrors } from './examples.js';

const CANARY = [
  '1. In a list:',
  '   ```ts',
  "   import { register } from 'holdfast-sw';",
  '   await register({ worker: 1 });',
  '   ```',
  '```sh',
  'npm test',
  '```',
].join('\n');

const FRAMEWORK_PAGE = /[/\\](next|sveltekit|astro|react-router|nuxt|vite-plugin|workbox)\.md$/;

/** A whole file of a framework's app needs that framework to compile, so `npm run test:apps` builds it instead. */
const isBuiltInApp = ({ page, code }: Example) => FRAMEWORK_PAGE.test(page) && /^\/\/ \S+\.\w+\n/.test(code);

test('every example in the README and docs compiles, and a wrong one would not', () => {
  test.setTimeout(180_000);
  const examples = manualPages()
    .flatMap((page) => examplesIn(page, readFileSync(join(root, page), 'utf8')))
    .filter((example) => !isBuiltInApp(example));

  expect(typeErrors([...examplesIn('canary', CANARY), ...examples])).toEqual([
    "canary:4: Type 'number' is not assignable to type 'string | TrustedUrl'.",
  ]);
});
