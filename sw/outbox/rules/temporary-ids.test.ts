import fc from 'fast-check';
import { expect, test } from 'vitest';
import { replaceInJson, replaceInUrl } from './temporary-ids.js';

const realIds = new Map<string, string | number>([
  ['tmp-1', 42],
  ['tmp:2', 'a/b "c"&$&'],
]);
const lookup = (value) => realIds.get(value);

test.each([
  ['https://tmp-1/notes/tmp-1/tags?parent=tmp-1&q=tmp-10', 'https://tmp-1/notes/42/tags?parent=42&q=tmp-10'],
  ['https://a.test/tmp%3A2', 'https://a.test/a%2Fb%20%22c%22%26%24%26'],
  [
    'https://a.test/tmp-1x/%zz?q=see+tmp-1&r=a/tmp-1&tmp-1',
    'https://a.test/tmp-1x/%zz?q=see+tmp-1&r=a/tmp-1&tmp-1',
  ],
])('in %s only whole segments and values are replaced', (url, expected) => {
  expect(replaceInUrl(url, lookup)).toBe(expected);
});

test.each([
  ['{"of": "tmp-1", "big": 12345678901234567890}', '{"of": 42, "big": 12345678901234567890}'],
  ['{"tmp-1" : ["tmp\\u002d1", "tmp:2"]}', '{"42" : [42, "a/b \\"c\\"&$&"]}'],
  ['["see tmp-1", "say \\"tmp-1\\"", "\\\\", "tmp-1"]', '["see tmp-1", "say \\"tmp-1\\"", "\\\\", 42]'],
  ['not JSON, "tmp-1"', 'not JSON, "tmp-1"'],
])('in %s only whole strings are replaced', (json, expected) => {
  expect(replaceInJson(json, lookup)).toBe(expected);
});

test('any JSON around an id stays byte for byte', () => {
  fc.assert(
    fc.property(fc.json(), (json) => {
      expect(replaceInJson(`[${json}, "tmp-1", ${json}]`, lookup)).toBe(`[${json}, 42, ${json}]`);
    }),
    { seed: 1 },
  );
});

test('a string of many megabytes is no trouble', () => {
  const long = JSON.stringify('\n'.repeat(5e6));
  expect(replaceInJson(`[${long},"tmp-1"]`, lookup).endsWith('",42]')).toBe(true);
});
