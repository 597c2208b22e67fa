import { expect, test } from '@playwright/test';
import * as sw from 'holdfast-sw/sw';
import { minified, plainWorker } from '../harness/sizes.js';

test('a worker holds an optional feature only if it imports it', () => {
  const features = Object.keys(sw).filter((name) => !['createWorker', 'HoldfastError'].includes(name));
  const withFeature = (name) =>
    minified(`import { createWorker, ${name} } from 'holdfast-sw/sw'; createWorker(${name}).listen()`);

  expect(features).toContain('appShell');
  for (const name of features)
    expect(withFeature(name).length - plainWorker().length, name).toBeGreaterThan(150);
});
