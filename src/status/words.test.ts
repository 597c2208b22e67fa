import { expect, test } from 'vitest';
import { createVoice, parseWords } from './words.js';

test("English words keep English plurals and numbers on another language's page", () => {
  const { say, lang } = createVoice({}, 'ru');
  expect([lang, say('needsYou', { count: 1021 })]).toEqual(['en', '1,021 changes need you.']);
  expect(createVoice({ hide: 'Скрыть' }, 'ru').say('needsYou', { count: 21 })).toBe('21 changes need you.');
});

test('a plural falls back on its other form, and may be one text', () => {
  const { say } = createVoice({ waiting: { one: 'a', other: 'b' }, needsYou: 'c {count}' }, 'pl');
  expect([1, 5].map((count) => say('waiting', { count }))).toEqual(['a', 'b']);
  expect(say('needsYou', { count: 2 })).toBe('c 2');
});

test.each([
  ['pt_BR', 'pt-BR'],
  ['', 'en'],
  ['{{ lang }}', 'en'],
])('the language %j is read as %s', (given, lang) => {
  expect(createVoice({ hide: 'x' }, given).lang).toBe(lang);
});

test.each([
  ['{ hide: 1 }', 'Give JSON'],
  ['{ "hide": 1 }', 'words.hide is 1'],
  ['{ "waiting": { "one": "a" } }', 'words.waiting.other is missing'],
])('%s is refused', (json, message) => {
  expect(() => parseWords(json)).toThrow(message);
});
