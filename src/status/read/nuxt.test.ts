import { expect, test } from 'vitest';
import { readNuxt } from './nuxt.js';

const error = (changes) => ({ error: true, statusCode: 400, statusMessage: 'Server Error', ...changes });
const ISSUES = [{ code: 'too_small', path: ['title'], message: 'Too small' }];

test.each([
  [{ message: 'Too short' }, { text: 'Too short' }],
  [{ statusMessage: 'Too short', message: '' }, { text: 'Too short' }],
  [{ message: 'Too short', data: { title: 'Zq' } }, { text: 'Too short' }],
  [
    { message: 'Invalid', data: { errors: { title: ['Taken'] } } },
    { field: 'title', text: 'Taken' },
  ],
  [
    { message: 'Invalid', data: ISSUES },
    { field: 'title', text: 'Too small' },
  ],
  [
    { message: JSON.stringify(ISSUES), data: { name: 'ZodError' } },
    { field: 'title', text: 'Too small' },
  ],
])('the reason in %j is %j', (changes, problem) => {
  expect(readNuxt(error(changes)).problems).toEqual([problem]);
});

test('other JSON is left alone', () => {
  expect(readNuxt({ statusCode: 400, message: ['title is too short'] })).toBeUndefined();
});
