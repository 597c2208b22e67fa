import { expect, test } from 'vitest';
import type { WriteReason } from '../link/api/outbox.js';
import { explain } from './explain.js';

test.each<[WriteReason, number | undefined, string, string | undefined]>([
  ['rejected', 200, 'rejected', undefined],
  ['status', 422, 'rejected', undefined],
  ['status', 412, 'conflict', undefined],
  ['status', 503, 'broken', 'askTwice'],
  ['unconfirmed', 200, 'unconfirmed', 'askTwice'],
  ['redirect', 200, 'unconfirmed', 'askTwice'],
  ['opaque', 0, 'unconfirmed', 'askTwice'],
  ['network', undefined, 'network', 'askTwice'],
  ['superseded', undefined, 'superseded', 'askOverwrite'],
  ['no-owner', undefined, 'noOwner', undefined],
])('%s with status %s is told as %s, with the warning %s', (reason, status, why, warning) => {
  expect(explain({ reason, status, attempts: 1 })).toEqual({ why, warning });
});

test('an expired write may have been saved only if it was ever sent', () => {
  expect([0, 1].map((attempts) => explain({ reason: 'expired', attempts }).warning)).toEqual([
    undefined,
    'askTwice',
  ]);
});
