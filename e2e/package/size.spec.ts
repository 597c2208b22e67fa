import { expect, test } from '@playwright/test';
import * as sw from 'holdfast-sw/sw';
import { gzipped, minified, pageEntry } from '../harness/sizes.js';

const FEATURES = ['cache', 'outbox', 'limits'];

function composedBytes(names: string[]) {
  const source = `import { composeWorker, ${names} } from 'holdfast-sw/sw'; composeWorker([${names}]).listen()`;
  return minified(source).length;
}

test('a composed worker holds a feature only if it imports it', () => {
  for (const name of FEATURES) {
    const others = FEATURES.filter((other) => other !== name);
    expect(composedBytes(FEATURES) - composedBytes(others), name).toBeGreaterThan(20_000);
  }
});

test('a worker with every feature holds an extension only if it imports it', () => {
  const always = ['createWorker', 'composeWorker', 'HoldfastError', ...FEATURES];
  const extensions = Object.keys(sw).filter((name) => !always.includes(name));

  expect(extensions).toEqual(expect.arrayContaining(['appShell', 'forms']));
  for (const name of extensions)
    expect(composedBytes([...FEATURES, name]) - composedBytes(FEATURES), name).toBeGreaterThan(150);
});

// Every page of an app loads this entry, so it should not grow unnoticed.
test('the page entry is at most 8,250 bytes gzipped', () => {
  expect(gzipped(pageEntry())).toBeLessThanOrEqual(8250);
});
