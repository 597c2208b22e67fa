import type { AdapterAnswer, AdapterRequest, Verdict } from '../adapter.js';
import { isHtml, isWholePage, pageIn } from './answer-page.js';
import { anyComplains, textsThatStandOut } from './complaints.js';
import { noticesIn } from './notices.js';
import { closest, type Tag } from './scan.js';

const THANKS = /^(thanks|thank you|saved|success)\b/i;
const COMPLAINT = /\b(error|invalid|failed|denied|required|already|cannot|must)\b/i;

const isInForm = (tag: Tag): boolean => !!closest(tag, ({ name }) => name === 'form');

/** Whether the form's own page may show errors that no class names: in red, or in a part that never arrived. */
function mayHideErrors(request: AdapterRequest, answer: AdapterAnswer): boolean {
  if (isHtml(answer) && answer.text === undefined) return true;
  const texts = textsThatStandOut(pageIn(answer), isInForm);
  return texts.length > 0 && anyComplains(request, texts);
}

/** Most sites redirect only once they have saved. Laravel also sends a refused form back to its page that way. */
export function judgeRedirect(request: AdapterRequest, answer: AdapterAnswer): Verdict {
  const { origin, search } = new URL(answer.url);
  if (origin !== new URL(request.url).origin || answer.status >= 400) return 'in-doubt';
  const { invalid, error, flashedProblem, success } = noticesIn(pageIn(answer));
  const isBack = answer.url === request.page || answer.url === request.url;
  if (isBack && invalid) return 'refused';
  const complains =
    flashedProblem ||
    (isBack && (error || mayHideErrors(request, answer))) ||
    /[?&]errors?=(?!(0|false)?(&|$))/.test(search);
  return complains && !success ? 'in-doubt' : 'applied';
}

/** With no redirect, the answer is usually the form again, with what is wrong with it. */
export function judgePage({ navigation }: AdapterRequest, answer: AdapterAnswer): Verdict | undefined {
  const page = pageIn(answer);
  const { invalid, error, success } = noticesIn(page);
  const hasForm = page.tags.some(({ name }) => name === 'form');
  if (invalid || (error && hasForm && !success)) return 'refused';
  if (answer.status !== 200 || (!navigation && !isWholePage(answer))) return undefined;
  if (error) return 'in-doubt';
  const thanks = page.tags.some((tag) => tag.name === 'h1' && THANKS.test(page.textOf(tag)));
  if (success || (thanks && !hasForm)) return 'applied';
  return hasForm || isWholePage(answer) || COMPLAINT.test(page.textOf()) ? 'in-doubt' : 'applied';
}
