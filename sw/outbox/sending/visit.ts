import type { AdapterAnswer } from '../../../src/core/adapter.js';
import { answerForAdapter, toAnswer } from '../messages.js';
import type { OutboxState } from '../state.js';
import type { Outgoing } from './outgoing.js';

/**
 * Reads a URL of the app's origin as the write's user. Gives `elsewhere` if it redirects to another origin, as a
 * single sign-on does, and rejects on a network error.
 */
export async function visit(
  state: OutboxState,
  { write, probe }: Outgoing,
  url: string,
  init: { method?: 'HEAD'; signal: AbortSignal },
): Promise<AdapterAnswer | 'elsewhere'> {
  function send(redirect: RequestRedirect): Promise<Response> {
    const request = new Request(url, {
      ...init,
      redirect,
      headers: { Accept: 'text/html' },
      mode: 'same-origin',
      cache: 'no-store',
      credentials: write.init.credentials,
    });
    return state.send(request, { user: write.user, replay: true, probe });
  }

  // To `fetch`, such a redirect is a network error like any other. Only asking again without following tells.
  const response = await send('follow').catch(async (error) => {
    if (!(error instanceof TypeError)) throw error;
    const unfollowed = await send('manual');
    if (unfollowed.type !== 'opaqueredirect') return unfollowed;
    // The network may have come back between the two.
    return send('follow').catch((again) => (again instanceof TypeError ? undefined : Promise.reject(again)));
  });
  return response ? answerForAdapter(response, await toAnswer(response), url) : 'elsewhere';
}
