import type { Adapter, AdapterAnswer, AdapterRequest, Verdict } from '../../../src/core/adapter.js';
import { isObject } from '../../../src/core/config/check.js';
import { isJsonLike } from '../../../src/core/content-type.js';
import { isHtml, isWholePage, pageIn } from '../../../src/core/html/answer-page.js';
import { asksForLogin } from '../../../src/core/html/login-page.js';
import { noticesIn } from '../../../src/core/html/notices.js';
import { parseJson } from '../../../src/core/json-text.js';

/** No GET is answered with these, so after a redirect they prove that it kept the method. */
const ONLY_FOR_WRITES = [201, 202, 204];

/** By these statuses alone, a write would be sent again. */
export function isRetried(status: number): boolean {
  return [408, 409, 429].includes(status) || status >= 500;
}

/** A site that is down for maintenance may redirect every request, before the app sees it. */
function isMaintenance({ status, headers, url }: AdapterAnswer): boolean {
  return status === 503 && (headers.has('retry-after') || /maintenance/i.test(new URL(url).pathname));
}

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
  const isRedirectedPost = redirected && request.method === 'POST';
  const wasCorrected = isRedirectedPost && isSameAddress(request.url, answer.url);
  // The POST was probably saved, and the failure is that of the page which followed it.
  if (isRetried(status) && isRedirectedPost && !wasCorrected && !isMaintenance(answer)) return 'in-doubt';
  return status === 200 && (login === 'maybe' || wasCorrected) ? 'in-doubt' : undefined;
}

/** Inertia answers a refused write with a 200: the data of the form's page, with the errors among its props. */
function judgeInertia({ text }: AdapterAnswer): Verdict | undefined {
  const page = parseJson(text);
  if (!isObject(page) || !isObject(page.props)) return 'in-doubt';
  const { errors } = page.props;
  return isObject(errors) && Object.keys(errors).length ? 'refused' : undefined;
}

/** Many hosts answer whatever they do not know with their home page and a 200. */
function judgeUnknownProtocol(request: AdapterRequest, answer: AdapterAnswer): Verdict | undefined {
  if (answer.status !== 200) return undefined;
  if (answer.headers.has('x-inertia')) return judgeInertia(answer);
  if (!isHtml(answer)) return undefined;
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
