import { expect, test } from 'vitest';
import {
  ageOf,
  awaitedForMs,
  pageOf,
  showsLogin,
  withChanged,
  withExplained,
  withNamed,
  withOpened,
  witnessAfter,
} from './pages.js';

const opened = (...steps) => steps.reduce((pages, [id, kind]) => withOpened(pages, id, kind, 0), []);

test('a form shows a login only once the server has redirected it, and a plain page never', () => {
  expect(opened(['a', 'form']).some(showsLogin)).toBe(false);
  expect(opened(['a', 'form'], ['a', 'page']).some(showsLogin)).toBe(true);
  expect(opened(['a', 'page'], ['a', 'login']).some(showsLogin)).toBe(false);
});

test('a login that the network fails is none, unless it follows one that was answered', () => {
  const failed = (pages) => withChanged(pages, 'script', { state: 'failed' }).some(showsLogin);
  expect(failed(opened(['script', 'login']))).toBe(false);
  expect(failed(opened(['script', 'login'], ['script', 'login']))).toBe(true);
});

test('a page explains those before it, and none after it', () => {
  const pages = withExplained(opened(['a', 'login'], ['b', 'page'], ['c', 'login']), 'b');
  expect(pages.map(showsLogin)).toEqual([false, false, true]);
  expect(ageOf(pages[0], { named: 'ana' })).toBe('old');
});

test('a page is awaited for 15 s from when it runs, and not for longer if the clock is set back', () => {
  const [page] = opened(['a', 'page']);
  expect([5000, 20_000, -60_000].map((now) => awaitedForMs(page, now))).toEqual([10_000, 0, 0]);
  expect(awaitedForMs({ ...page, ranAt: 19_000 }, 20_000)).toBe(14_000);
});

test('where a navigation has no id, the next unknown tab stands for it', () => {
  const pages = withChanged(opened(['', 'page']), '', { source: 'copy' });
  expect(ageOf(pageOf(pages, 'tab'), { named: 'ana' })).toBe('old');
  expect(withNamed(pages, 'tab', 'ana', 1)).toMatchObject([{ id: 'tab', named: 'ana', source: 'copy' }]);
});

test('no login link or answer to a form is asked for again, and a query only for want of another page', () => {
  const [form, page] = opened(['a', 'form'], ['b', 'page']);
  const at = (path) => `https://app.test${path}`;
  expect(witnessAfter(form, at('/pay'), undefined)).toBe(at('/'));
  expect(witnessAfter(undefined, at('/login?as=ana'), at('/home'))).toBe(at('/home'));
  expect(witnessAfter(page, at('/cart?add=1'), at('/home'))).toBe(at('/home'));
  expect(witnessAfter(page, at('/index.php?title=A'), undefined)).toBe(at('/index.php?title=A'));
  expect(witnessAfter(page, at('/notes'), at('/home'))).toBe(at('/notes'));
});
