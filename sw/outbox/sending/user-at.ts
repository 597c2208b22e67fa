import { readBody } from '../../../src/core/bytes.js';
import { HoldfastError } from '../../../src/core/errors.js';
import { userNamedIn } from '../../../src/core/html/named-user.js';
import { scanHtml } from '../../../src/core/html/scan.js';
import { isTransient } from '../../../src/core/transient-status.js';
import { after } from '../../../src/link/deadline.js';
import { MAX_ANSWER_BYTES } from '../storage/answers.js';

const DEADLINE_MS = 20_000;

async function readPage(
  url: string,
  redirect: RequestRedirect,
  signal: AbortSignal,
): Promise<string | undefined> {
  const headers = { Accept: 'text/html' };
  const response = await fetch(url, { redirect, signal, headers, mode: 'same-origin', cache: 'no-store' });
  const { status } = response;
  // An error page has the tag as often as any other. A failing server's page without one says nothing.
  const body = isTransient(status) ? undefined : await readBody(response, MAX_ANSWER_BYTES);
  const named = body && userNamedIn(scanHtml(new TextDecoder().decode(body)));
  if (named !== undefined || !(isTransient(status) || status >= 500)) return named;
  throw new HoldfastError('user-changed', `${url} cannot say who is signed in just now.`, 'Try again later.');
}

/** Whom the server names in the tag of a page, or else of the app's home page: `null` for nobody. */
export async function userAt(scope: string, url: string): Promise<string | null | undefined> {
  const ending = new AbortController();
  const cancel = after(DEADLINE_MS, () => ending.abort());
  try {
    // A redirect to another origin looks like a network error, so it is only followed once the server has answered.
    const named =
      (await readPage(url, 'manual', ending.signal)) ??
      (await readPage(scope, 'follow', ending.signal).catch((error) =>
        error instanceof TypeError ? undefined : Promise.reject(error),
      ));
    return named === '' ? null : named;
  } finally {
    cancel();
  }
}
