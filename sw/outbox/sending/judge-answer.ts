import type { AdapterRequest } from '../../../src/core/adapter.js';
import { formEncoding } from '../../../src/core/form-fields.js';
import { isHtml } from '../../../src/core/html/answer-page.js';
import { asksForLogin } from '../../../src/core/html/login-page.js';
import { compilePatterns } from '../../../src/core/pattern.js';
import { untilAborted } from '../../../src/link/deadline.js';
import { answerForAdapter, forAdapter, toAnswer } from '../messages.js';
import { conventionsOf } from '../rules/csrf-tokens.js';
import { isRetried, judge } from '../rules/judge.js';
import type { Reply } from '../rules/verdict.js';
import { type Answer, describe } from '../rules/write.js';
import type { OutboxState } from '../state.js';
import type { Outgoing } from './outgoing.js';
import { visit } from './visit.js';

/** Laravel's answer to a token from a session that has ended. */
const PAGE_EXPIRED = 419;

/**
 * A form's first attempt leaves its redirect to the browser, so a worker cannot see where that led. If the page has
 * stopped waiting, all that can be done is to look whether the site now asks for a login, or shows the form's errors.
 */
async function judgeUnseenRedirect(
  state: OutboxState,
  outgoing: Outgoing,
  request: AdapterRequest,
  signal: AbortSignal,
): Promise<Reply['verdict']> {
  const isForm = request.navigation || (request.method === 'POST' && formEncoding(request));
  if (!isForm && !outgoing.route.options.redirectsTo.length) return undefined;
  const page = request.page ? await visit(state, outgoing, request.page, { signal }) : undefined;
  if (page === 'elsewhere' || (page?.redirected && asksForLogin(request, page) === 'yes'))
    return 'signed-out';
  const action = await visit(state, outgoing, request.url, { method: 'HEAD', signal });
  if (action === 'elsewhere') return 'in-doubt';
  if (asksForLogin(request, action) === 'yes') return 'signed-out';
  if (!page || page.redirected || page.status !== 200) return 'applied';
  return (
    state.adapterOf(outgoing.route, request)?.judge?.(request, { ...page, redirected: true }) ?? 'applied'
  );
}

async function judgeByProtocol(
  state: OutboxState,
  outgoing: Outgoing,
  response: Response,
  answer: Answer,
  signal: AbortSignal,
): Promise<Reply['verdict']> {
  const request = forAdapter(outgoing);
  if (response.type === 'opaque') return undefined;
  if (response.type === 'opaqueredirect') return judgeUnseenRedirect(state, outgoing, request, signal);
  if (answer.status === PAGE_EXPIRED && conventionsOf(request).length) return 'signed-out';
  const adapter = state.adapterOf(outgoing.route, request);
  const verdict = judge(request, answerForAdapter(response, answer, request.url), adapter);
  // An upload goes on from where it was, so another attempt repeats nothing.
  if (outgoing.write.upload && verdict === 'in-doubt' && isRetried(answer.status)) return undefined;
  const isOffRoute = outgoing.route.options.redirectsTo.length && response.redirected && isHtml(response);
  return isOffRoute && verdict !== 'signed-out' && response.ok ? 'off-route' : verdict;
}

/** What the route's own options say: `true` for applied, `false` for refused. */
async function judgeByRoute(
  state: OutboxState,
  { write, route }: Outgoing,
  response: Response,
): Promise<boolean | undefined> {
  const { ok, redirected, url } = response;
  const { redirectsTo, accept } = route.options;
  if (
    ok &&
    redirected &&
    compilePatterns(redirectsTo, state.scope)({ url: new URL(url), request: new Request(url) })
  )
    return true;
  try {
    return await accept?.(response.clone(), describe(write));
  } catch (error) {
    state.report(error);
    return false;
  }
}

/**
 * Reads and judges an answer that no page waits for. It never rejects: the server may have taken the write, so
 * a judge that throws or hangs leaves it in doubt, and must not have it sent again.
 */
export async function judgeAnswer(
  state: OutboxState,
  outgoing: Outgoing,
  response: Response,
  signal: AbortSignal,
): Promise<{ reply: Reply; answer: Answer }> {
  const { status, headers, type, ok } = response;
  // The route's test takes its copy of the response before the body is read.
  const accepting = judgeByRoute(state, outgoing, response);
  const answer = await toAnswer(response, signal);

  async function decide(): Promise<Reply['verdict']> {
    const accepted = await (outgoing.route.options.accept ? untilAborted(signal, accepting) : accepting);
    if (accepted) return 'applied';
    const verdict = await judgeByProtocol(state, outgoing, response, answer, signal);
    return accepted === false && ok && verdict !== 'signed-out' ? 'refused' : verdict;
  }

  const verdict = await decide().catch((error): Reply['verdict'] => {
    state.report(error);
    return status < 400 ? 'in-doubt' : undefined;
  });
  return { reply: { status, headers, type, verdict }, answer };
}
