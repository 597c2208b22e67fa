import { once } from 'node:events';

/**
 * `fetch` for a command. Node 20's never settles if the server closes its first connection at once. Node then
 * has nothing left to wait for, and would end the command with no message and with the code for success.
 */
export async function fetchOrFail(url: URL | string, init: RequestInit): Promise<Response> {
  const watching = new AbortController();
  const abandoned = once(process, 'beforeExit', { signal: watching.signal }).then(() => {
    throw new Error('the server closed the connection');
  });
  try {
    return await Promise.race([fetch(url, init), abandoned]);
  } finally {
    watching.abort();
  }
}
