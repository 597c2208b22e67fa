import { cookies } from 'next/headers';
import { signIn, signOut } from '../actions.js';

export default async function Account() {
  const user = (await cookies()).get('user')?.value;
  return user ? (
    <form id="out" action={signOut}>
      <h1>{`Signed in as ${user}`}</h1>
      <input name="cookie" type="hidden" value="user" />
      <button type="submit">Sign out</button>
    </form>
  ) : (
    <form id="in" action={signIn}>
      <h1>Nobody here</h1>
      <input name="username" aria-label="Name" />
      <input name="password" aria-label="Password" type="password" />
      <button type="submit">Enter</button>
    </form>
  );
}
