import { expect, test } from 'vitest';
import { complaintsIn, judgeReturned } from './complaint.js';

test.each([
  [undefined, 'applied'],
  ['error', 'applied'],
  [{ id: 1, title: 'An error in the report', message: 'Saved' }, 'applied'],
  [{ success: true, error: null, errors: { title: [] } }, 'applied'],
  [{ form: { valid: true, errors: {} } }, 'applied'],
  [{ issues: ['Leak'], errorCount: 2 }, 'applied'],
  [{ error: 'Too short' }, 'refused'],
  [{ error: true }, 'refused'],
  [{ errors: { title: ['Too short'] } }, 'refused'],
  [{ fieldErrors: { title: 'Too short' } }, 'refused'],
  [{ success: false }, 'refused'],
  [{ ok: false, message: 'Taken' }, 'refused'],
  [{ form: { valid: false } }, 'refused'],
  [{ success: true, errors: ['One row was skipped'] }, 'in-doubt'],
  [{ status: 'error' }, 'in-doubt'],
  [{ status: 'failed', message: 'Taken' }, 'in-doubt'],
  [{ status: 400, message: 'Too short' }, 'in-doubt'],
  [{ statusCode: 403 }, 'in-doubt'],
  [{ status: 201, message: 'Saved' }, 'applied'],
])('an action that returns %j is %s', (returned, verdict) => {
  expect(judgeReturned(returned)).toBe(verdict);
});

test.each([
  ['Taken', ['Taken']],
  [{ title: 'Zq', error: 'Too short' }, ['Too short']],
  [{ message: 'Dear all', errors: { title: 'Too short' } }, ['title: Too short']],
  [{ success: false, message: 'Taken' }, ['Taken']],
  [{ error: { code: 'P2002', message: 'Taken' } }, ['Taken']],
  [{ errors: { formErrors: ['Late'], fieldErrors: { title: ['Too short'] } } }, ['Late', 'title: Too short']],
  [{ issues: [{ code: 'too_small', path: ['task', 'title'], message: 'Short' }] }, ['task.title: Short']],
  [{ form: { data: { title: 'Zq' }, errors: { title: { _errors: ['Short'] } } } }, ['title: Short']],
  [{ email: 'a@b.test', missing: true }, []],
])('the reasons in %j are %j', (returned, reasons) => {
  const found = complaintsIn(returned).map(({ field, text }) => (field ? `${field}: ${text}` : text));
  expect(found).toEqual(reasons);
});
