import { ClientError, createClient } from 'holdfast-sw/client';

/** Holdfast's worker adds the user's credentials to each request. Where there is no worker, the page does. */
export const ownCredentials: Record<string, string> = {};

export const api = createClient({
  fetch(input, init) {
    const request = new Request(input, init);
    for (const [name, value] of Object.entries(ownCredentials)) request.headers.set(name, value);
    return fetch(request);
  },
});

/** An error in words for the user. A `ClientError`'s own message is for the developer. */
export function explain(error: Error): string {
  if (!(error instanceof ClientError)) return error.message;
  if (error.code === 'http') return error.problem?.detail ?? `The server answered ${error.status}.`;
  return error.code === 'rate-limited'
    ? 'The budget is used up for the moment.'
    : 'The server is out of reach.';
}
