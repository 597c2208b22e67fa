import { expect, test } from 'vitest';
import { isSameRecord } from './same-record.js';

const bytesOf = (text: string) => new TextEncoder().encode(text).buffer;

test.each([
  ['{"id":1,"text":null,"more":2}', '{"id":1,"text":"a"}', true],
  ['{"data":{"tags":[]}}', '{"data":{"tags":[{"id":1}]}}', true],
  ['{"ok":true}', '{"id":1}', false],
  ['{"data":{"ok":true}}', '{"data":{"id":1}}', false],
  ['{"tags":[1]}', '{"tags":[{"id":1}]}', false],
  ['{"ok":true}', '{}', false],
  ['[]', '[{"id":1}]', false],
  ['{"id":', '{"id":1}', false],
])('%s is the record that was stored as %s: %s', (answer, stored, expected) => {
  expect(isSameRecord(bytesOf(answer), bytesOf(stored))).toBe(expected);
});
