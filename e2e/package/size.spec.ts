import { expect, test } from '@playwright/test';
import * as sw from 'holdfast-sw/sw';
import { dropIn, gzipped, minified, pageEntry, plainWorker } from '../harness/sizes.js';

test('the page entry is at most 6,000 bytes gzipped', () => {
  expect(gzipped(pageEntry())).toBeLessThanOrEqual(6000);
});

// The aim is 32,000. docs/benchmarks/size.md says what stands in the way; this keeps the gap from growing.
test('the drop-in is at most 45,000 bytes gzipped', () => {
  expect(gzipped(dropIn())).toBeLessThanOrEqual(45_000);
});

test('a worker holds an optional feature only if it imports it', () => {
  const features = Object.keys(sw).filter((name) => !['createWorker', 'HoldfastError'].includes(name));
  const withFeature = (name) =>
    minified(`import { createWorker, ${name} } from 'holdfast-sw/sw'; createWorker(${name}).listen()`);

  expect(features).toContain('appShell');
  for (const name of features)
    expect(withFeature(name).length - plainWorker().length, name).toBeGreaterThan(150);
});
