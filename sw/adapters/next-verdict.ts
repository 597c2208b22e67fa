import type { AdapterAnswer, AdapterRequest, Verdict } from '../../src/core/adapter.js';
import { judgeReturned } from '../../src/core/complaint.js';
import { isObject } from '../../src/core/config/check.js';
import { isHtml } from '../../src/core/html/answer-page.js';
import { COMPLAINT } from '../../src/core/html/complaints.js';
import { judgeSentTo } from '../../src/core/html/judge-fragment.js';
import { judgeRedirect } from '../../src/core/html/judge-page.js';
import { OPAQUE, outcomeInFlight } from '../../src/core/next/flight.js';
import { outcomeInPage } from '../../src/core/next/page.js';
import { FLIGHT } from './next-router.js';

const GOOD_NEWS = /\b(ok|done|thanks?|success\w*|(sav|add|creat|updat|delet|remov|receiv|submitt)ed|sent)\b/i;
const REMARK = /\s|^(required|invalid|missing|taken)\b/i;
const DENIAL = /\b(no|not|never|unable|already|please)\b|n['’]t\b/i;

/** Whether the action has told Next that a page's data, or a cookie, has changed. Next 15 sends a list of flags. */
export function hasRevalidated(headers: Headers): boolean {
  return /[1-9]/.test(headers.get('x-action-revalidated') ?? '');
}

/** What the action says in words of its own, as against the fields of a record. */
function sentenceOf(returned: unknown): string {
  const said = isObject(returned) && !('id' in returned) ? returned.message : returned;
  return typeof said === 'string' ? said : '';
}

function holdsWords(value: unknown): boolean {
  if (typeof value === 'object' && value) return Object.values(value).some(holdsWords);
  return value === OPAQUE || (typeof value === 'string' && value !== '');
}

/** Whether a value has a phrase in it that is not merely an echo of what was sent. */
function holdsRemark(value: unknown, sent: string): boolean {
  if (typeof value === 'object' && value) return Object.values(value).some((part) => holdsRemark(part, sent));
  return typeof value === 'string' && REMARK.test(value) && !sent.includes(value);
}

/**
 * Next answers 200 whatever an action returns, and has no form for a refusal. So words that we cannot place, such as
 * `{ title: 'Too short' }`, count as success only beside some sign of it. A revalidation is a weak sign, since Next also
 * reports one when middleware has renewed a cookie.
 */
function judgeResult({ body }: AdapterRequest, returned: unknown, revalidated: boolean): Verdict {
  const verdict = judgeReturned(returned);
  if (verdict !== 'applied') return verdict;
  const state = isObject(returned) ? returned : {};
  if (state.ok === true || state.success === true || /^(ok|success)$/.test(String(state.status)))
    return 'applied';
  const sentence = sentenceOf(returned);
  if (returned === false || COMPLAINT.test(sentence) || DENIAL.test(sentence)) return 'in-doubt';
  const hasRecord = [state, state.data].some((part) => isObject(part) && !!part.id);
  const hasChangedData = revalidated && !holdsRemark(returned, new TextDecoder().decode(body));
  return hasChangedData || hasRecord || GOOD_NEWS.test(sentence) || !holdsWords(returned)
    ? 'applied'
    : 'in-doubt';
}

export function judgeAction(request: AdapterRequest, answer: AdapterAnswer): Verdict | undefined {
  const { status, headers, redirected, text = '' } = answer;
  // Each build gives its actions new ids.
  if (headers.has('x-nextjs-action-not-found')) return 'refused';
  const destination = headers.get('x-action-redirect')?.replace(/;(push|replace)$/, '');
  if (destination) return judgeSentTo(request, { ...answer, status: 200, text: '' }, destination);
  // A script's call is redirected only by middleware, before the action has run.
  if (redirected) return request.navigation && isHtml(answer) ? judgeRedirect(request, answer) : 'in-doubt';

  const isFlight = headers.get('content-type')?.startsWith(FLIGHT);
  const outcome = request.navigation ? outcomeInPage(text) : isFlight && outcomeInFlight(text);
  if (!outcome || status === 401) return status < 300 ? 'in-doubt' : undefined;
  // Throwing is a common way to refuse. The action has run, perhaps in part, so it is not repeated unasked.
  if ('thrown' in outcome || status !== 200) return 'refused';
  return judgeResult(request, outcome.returned, hasRevalidated(headers));
}
