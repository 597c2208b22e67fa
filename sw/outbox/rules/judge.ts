import type { Adapter, AdapterAnswer, AdapterRequest, Verdict } from '../../../src/core/adapter.js';
import { isJsonLike } from '../../../src/core/content-type.js';
import { isHtml, isWholePage, pageIn } from '../../../src/core/html/answer-page.js';
import { asksForLogin } from '../../../src/core/html/login-page.js';
import { noticesIn } from '../../../src/core/html/notices.js';

/** No GET is answered with these, so after a redirect they prove that it kept the method. */
const ONLY_FOR_WRITES = [201, 202, 204];

function canonical({ host, pathname, search }: URL): string {
  const path = `${pathname}/`.replace(/\/v\d+(?=\/)/, '').replace(/\/+/g, '/');
  return `${host.replace(/^www\./, '')}${path}${search}`.toLowerCase();
}

/**
 * Whether a redirect only corrected the address: a slash, the scheme, `www`, a version or a language. A 301 or 302
 * does that before the app sees the request, and the browser then turns a POST into a GET.
 */
function isSameAddress(asked: string, reached: string): boolean {
  const [from, to] = [new URL(asked), new URL(reached)];
  from.hash = '';
  if (from.href === to.href) return false;
  const withoutLanguage = new URL(to);
  withoutLanguage.pathname = to.pathname.replace(/^\/[a-z]{2}(-[a-z]{2,4})?\//i, '/');
  return [to, withoutLanguage].some((url) => canonical(url) === canonical(from));
}

/** What can come between any protocol and its server. */
function judgeDetour(request: AdapterRequest, answer: AdapterAnswer): Verdict | undefined {
  const { status, redirected } = answer;
  if (ONLY_FOR_WRITES.includes(status)) return undefined;
  const login = redirected || isHtml(answer) ? asksForLogin(request, answer) : 'no';
  if (login === 'yes' && (redirected || status === 200 || status === 403)) {
    // A sign-up ends at the login too, and says there that it worked.
    return noticesIn(pageIn(answer)).success ? 'in-doubt' : 'signed-out';
  }
  if (status !== 200) return undefined;
  const wasDropped = redirected && request.method === 'POST' && isSameAddress(request.url, answer.url);
  return login === 'maybe' || wasDropped ? 'in-doubt' : undefined;
}

/** Many hosts answer whatever they do not know with their home page and a 200. */
function judgeUnknownProtocol(request: AdapterRequest, answer: AdapterAnswer): Verdict | undefined {
  if (answer.status !== 200 || !isHtml(answer)) return undefined;
  if (answer.redirected || isWholePage(answer)) return 'in-doubt';
  const hasLayout = pageIn(answer).tags.some(({ name }) => /^(h1|main|nav|script|link|meta)$/.test(name));
  return isJsonLike(request) && hasLayout ? 'in-doubt' : undefined;
}

/** What the answer to a replay means. `undefined` leaves that to its status. */
export function judge(
  request: AdapterRequest,
  answer: AdapterAnswer,
  adapter: Adapter | undefined,
): Verdict | undefined {
  return (
    judgeDetour(request, answer) ?? adapter?.judge?.(request, answer) ?? judgeUnknownProtocol(request, answer)
  );
}
