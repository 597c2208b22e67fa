import { expect, test } from 'vitest';
import { isLogout, kindOf } from './request-kind.js';

const head = (line: string, mode = 'cors', destination = '') => {
  const [method, path] = line.split(' ');
  return { method, url: `https://app.test${path}`, mode, destination } as never;
};

test.each([
  ['GET /notes', 'page'],
  ['GET /blog/login-tips', 'page'],
  ['GET /search?code=1', 'page'],
  ['POST /notes', 'form'],
  ['POST /wp-login.php', 'login'],
  ['GET /users/sign_out', 'login'],
  ['GET /login/magic-link', 'login'],
  ['GET /callback?code=1&state=2', 'login'],
])('the navigation %s is a %s', (line, kind) => {
  expect(kindOf(head(line, 'navigate', 'document'))).toBe(kind);
});

test("a frame's silent renewal is no login", () => {
  expect(kindOf(head('GET /callback?code=1&state=2', 'navigate', 'iframe'))).toBe('page');
});

test.each([
  ['POST /api/auth/signin/email', 'login'],
  ['POST /api/sessions', 'form'],
  ['POST /api/login-attempts', undefined],
  ['POST /api/designs', undefined],
  ['GET /login', undefined],
])("a script's %s is %s", (line, kind) => {
  expect(kindOf(head(line))).toBe(kind);
});

test('a logout is known by its path, or as the deletion of a session', () => {
  const lines = [
    'GET /logout',
    'POST /auth/sign-out',
    'DELETE /session',
    'POST /session',
    'DELETE /sessions/7',
  ];
  expect(lines.map((line) => isLogout(head(line)))).toEqual([true, true, true, false, false]);
});
