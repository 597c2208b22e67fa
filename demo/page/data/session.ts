import { USERS, type UserId } from '../../shared/model.js';
import { api, ownCredentials } from './api.js';
import { Cell } from './cell.js';
import { hf } from './holdfast.js';
import { forget, reload } from './resources.js';

export const user = new Cell<UserId>('hiker');

function show(id: string | undefined): void {
  if (id !== user.value) forget('/api/me/');
  user.set(USERS.find((known) => known === id) ?? user.value);
  reload('/api/me/');
}

export async function signIn(id: UserId): Promise<void> {
  const { data: headers } = await api.post<Record<string, string>>('/api/login', { body: { user: id } });
  if (!hf) {
    Object.assign(ownCredentials, headers);
    return show(id);
  }
  await hf.user.signIn({ id, headers });
  // What was written before the first login could reach the server is this user's.
  for (const write of await hf.outbox.list())
    if (write.reason === 'no-owner') await hf.outbox.retry(write.id);
}

/** The worker remembers the login, so only a first visit needs the server. */
export async function startSession(): Promise<void> {
  hf?.on('user', ({ id }) => show(id));
  const known = await hf?.user.current().catch(() => undefined);
  if (known) show(known);
  // If this fails, the first read meets a 401 and the page offers to sign in.
  else await signIn(user.value).catch(() => {});
}
