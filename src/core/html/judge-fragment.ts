import type { AdapterAnswer, AdapterRequest, Verdict } from '../adapter.js';
import { anyComplains, textsThatStandOut } from './complaints.js';
import { judgeRedirect } from './judge-page.js';
import { isLoginUrl } from './login-page.js';
import { noticesIn } from './notices.js';
import { closest, type Page, type Tag } from './scan.js';

/** A fragment with more text than this is content, and only what stands out in it can be a complaint. */
const MAX_MESSAGE_CHARS = 300;

const isRow = ({ name }: Tag): boolean => name === 'li' || name === 'tr';
const isForm = ({ name }: Tag): boolean => /^(form|input|select|textarea)$/.test(name);

/** Whether a fragment complains in words, with no class that says so. */
function complains(request: AdapterRequest, fragment: Page): boolean {
  const text = fragment.textOf();
  const isMessage = text.length <= MAX_MESSAGE_CHARS && !fragment.tags.some(isRow);
  return anyComplains(request, isMessage ? [text] : textsThatStandOut(fragment));
}

/** A fragment that comes with a 200 is the saved record, unless it says what is wrong. */
export function judgeFragment(request: AdapterRequest, fragment: Page): Verdict {
  const { invalid, error, success } = noticesIn(fragment);
  if (invalid) return 'refused';
  if (!error) return !success && complains(request, fragment) ? 'in-doubt' : 'applied';
  // In a list, an error may be a record's own content.
  const isInRows = !noticesIn({ ...fragment, tags: fragment.tags.filter((tag) => !closest(tag, isRow)) })
    .error;
  return success || (isInRows && !fragment.tags.some(isForm)) ? 'in-doubt' : 'refused';
}

/** Judges an answer that tells the page's script to go to `location`, where the replay cannot follow. */
export function judgeSentTo(request: AdapterRequest, answer: AdapterAnswer, location: string): Verdict {
  let url: string;
  try {
    url = new URL(location, request.page ?? request.url).href;
  } catch {
    return 'in-doubt';
  }
  return isLoginUrl(url) ? 'signed-out' : judgeRedirect(request, { ...answer, url });
}
