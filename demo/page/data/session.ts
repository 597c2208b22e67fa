import { USERS, type UserId } from '../../shared/model.js';
import { ownHeaders, write } from './api.js';
import { Cell } from './cell.js';
import { hf } from './holdfast.js';
import { forget, reload } from './resources.js';

const KEY = 'holdfast-weather-user';

function asUser(id: string | null | undefined): UserId | undefined {
  return USERS.find((known) => known === id);
}

export const user = new Cell<UserId>('hiker');

function show(id: UserId): void {
  if (id !== user.value) forget('/api/me/');
  user.set(id);
  reload('/api/me/');
}

export async function signIn(id: UserId): Promise<void> {
  const headers: { authorization: string } = await (await write('POST', '/api/login', { user: id })).json();
  if (hf) await hf.user.signIn({ id, headers });
  else Object.assign(ownHeaders, headers);
  if (hf) localStorage.setItem(KEY, id);
  show(id);
}

/** The worker remembers the login, so only a first visit needs the server. */
export async function startSession(): Promise<void> {
  hf?.on('user', ({ id }) => show(asUser(id) ?? user.value));
  const known = hf && asUser(localStorage.getItem(KEY));
  if (known) user.set(known);
  // If this fails, the first read meets a 401 and the page offers to sign in.
  else await signIn(user.value).catch(() => {});
}
