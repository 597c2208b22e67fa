import { expect, test } from 'vitest';
import { withoutBusters } from './busters.js';

const NOW = 1_800_000_000_000;

test.each([
  '_=7',
  '_dc=1700000000000',
  'cb=1700000000',
  'dojo.preventCache=1700000000000',
  'rnd=0.25',
  `t=${NOW}`,
  `${NOW}`,
])('%s is a cache buster', (pair) => {
  expect(withoutBusters(`/a?${pair}`, NOW)).toBe('/a');
  expect(withoutBusters(`/a?q=%7E+&${pair}&z`, NOW)).toBe('/a?q=%7E+&z');
});

test.each([
  '',
  '_=name',
  'cb=jsonp1',
  'random=1',
  't=3',
  'v=1700000000000',
  `since=${NOW}`,
  `t=${NOW - 60_000}`,
  'id=0.5',
])('"%s" is not', (pair) => expect(withoutBusters(`/a?${pair}`, NOW)).toBe(`/a?${pair}`));
