import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { root } from '../harness/bundle.js';
import { manualPages } from '../harness/manual.js';
import { examplesIn, typeErrors } from './examples.js';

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

test('every example in the README and docs compiles, and a wrong one would not', () => {
  test.setTimeout(180_000);
  const examples = manualPages().flatMap((page) => examplesIn(page, readFileSync(join(root, page), 'utf8')));

  expect(typeErrors([...examplesIn('canary', CANARY), ...examples])).toEqual([
    "canary:4: Type 'number' is not assignable to type 'string | TrustedUrl'.",
  ]);
});
