import type { AdapterAnswer, AdapterRequest } from '../../../src/core/adapter.js';
import { pageIn } from '../../../src/core/html/answer-page.js';
import { asksForLogin, namesUser } from '../../../src/core/html/login-page.js';
import { isTransient } from '../../../src/core/transient-status.js';
import { forAdapter } from '../messages.js';
import { type Convention, conventionsOf, tokenIn, withToken } from '../rules/csrf-tokens.js';
import type { Reply } from '../rules/verdict.js';
import type { OutboxState } from '../state.js';
import type { Outgoing } from './outgoing.js';
import { visit } from './visit.js';

declare const self: { cookieStore?: { get(name: string): Promise<{ value?: string } | null> } };

/** Writes that are delivered one after another share one reading of their page. */
const PAGE_LIFE_MS = 10_000;

export interface Tokens {
  /**
   * A stored write with the CSRF tokens that are current, or `undefined` if it has none to renew. Where looking for
   * them shows that it cannot go now, this gives the reply that stands in for the server's.
   */
  renew(outgoing: Outgoing, signal: AbortSignal): Promise<AdapterRequest | Reply | undefined>;
  /** The session may have changed. */
  forget(): void;
}

async function readCookie({ cookie }: Convention): Promise<string | undefined> {
  try {
    return (cookie && decodeURIComponent((await self.cookieStore?.get(cookie))?.value ?? '')) || undefined;
  } catch {
    return undefined;
  }
}

/** Why a write must not be sent after this reading of its page, if there is a reason. */
function obstacleIn(request: AdapterRequest, page: AdapterAnswer | 'elsewhere'): Reply | undefined {
  if (page === 'elsewhere') return { status: 0, headers: new Headers(), verdict: 'signed-out' };
  const { status, headers, redirected } = page;
  // A wiki would take the write all the same, as that of an anonymous visitor.
  const isOtherUser = namesUser(pageIn(page), request.user) === false;
  if (isOtherUser || (redirected && asksForLogin(request, page) === 'yes'))
    return { status, headers, verdict: 'signed-out' };
  return status === 401 || isTransient(status) ? { status, headers } : undefined;
}

export function createTokens(state: OutboxState): Tokens {
  const { scope, now } = state;
  const isOwn = (url: string | undefined): url is string => !!url?.startsWith(new URL('/', scope).href);
  let recent: { key: string; at: number; page: AdapterAnswer | 'elsewhere' } | undefined;

  async function readPage(
    outgoing: Outgoing,
    url: string,
    signal: AbortSignal,
  ): Promise<AdapterAnswer | 'elsewhere'> {
    const key = JSON.stringify([url, outgoing.write.user, state.signIns]);
    if (recent?.key !== key || Math.abs(now() - recent.at) > PAGE_LIFE_MS)
      recent = { key, page: await visit(state, outgoing, url, { signal }), at: now() };
    return recent.page;
  }

  async function findToken(
    outgoing: Outgoing,
    request: AdapterRequest,
    convention: Convention,
    signal: AbortSignal,
  ): Promise<string | Reply | undefined> {
    let token = await readCookie(convention);
    // The write's own page may be gone by now.
    for (const url of new Set([request.page, scope].filter(isOwn))) {
      if (token) break;
      const page = await readPage(outgoing, url, signal);
      const obstacle = obstacleIn(request, page);
      if (obstacle || page === 'elsewhere') return obstacle;
      token = tokenIn(pageIn(page), page.url, convention, request.url) ?? (await readCookie(convention));
      if (page.status === 200) break;
    }
    return token;
  }

  return {
    async renew(outgoing, signal) {
      const stored = forAdapter(outgoing);
      if (!isOwn(stored.url) || outgoing.write.init.credentials === 'omit') return undefined;
      let request = stored;
      for (const convention of conventionsOf(stored)) {
        const token = await findToken(outgoing, stored, convention, signal);
        if (typeof token === 'object') return token;
        if (token) request = withToken(request, convention, token);
      }
      return request === stored ? undefined : request;
    },
    forget() {
      recent = undefined;
    },
  };
}
