import { expect, test } from 'vitest';
import { mayCarryOldCookie } from './login.js';

test("an open tab's cookie is doubted for a minute after a sign-out, and no longer if the clock is set back", () => {
  const login = { signedOut: { at: 0, tabs: ['tab'] } };
  const request = new Request('https://app.test/api/inbox');
  const doubted = [59_000, 61_000, -3_600_000].map((now) => mayCarryOldCookie(login, 'tab', request, now));
  expect(doubted).toEqual([true, false, false]);
});
