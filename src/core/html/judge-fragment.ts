import type { AdapterAnswer, AdapterRequest, Verdict } from '../adapter.js';
import { judgeRedirect } from './judge-page.js';
import { isLoginUrl } from './login-page.js';
import { noticesIn } from './notices.js';
import { closest, type Page, type Tag } from './scan.js';
import { sentFields } from './sent-fields.js';

/** How validation messages are worded. A form's own hints, such as "* required", are not among these. */
export const COMPLAINT =
  /\b((is|are) (required|missing|too \w+)|must (not )?(be|have)|(can(not|['’]t)|could(n['’]t| not)) \w+|already (exists|(been )?taken|in use)|invalid|error|failed|denied|went wrong)\b/i;
/** A fragment with more text than this is content, and only what stands out in it can be a complaint. */
const MAX_MESSAGE_CHARS = 300;
/** Bounds the work on a form with very many fields, and on a fragment that is red all over. */
const MAX_TEXTS = 100;

const isRow = ({ name }: Tag): boolean => name === 'li' || name === 'tr';
const isForm = ({ name }: Tag): boolean => /^(form|input|select|textarea)$/.test(name);

function standsOut({ attributes, hidden }: Tag): boolean {
  const isRed = /\b(red|rose)\b/.test(`${attributes.get('class')} ${attributes.get('style')}`);
  return !hidden && (isRed || attributes.get('role') === 'alert');
}

/** Whether a fragment complains in words, with no class that says so. What the person typed does not count. */
function complains(request: AdapterRequest, { tags, textOf }: Page): boolean {
  const isMessage = textOf().length <= MAX_MESSAGE_CHARS && !tags.some(isRow);
  const texts = isMessage ? [textOf()] : tags.filter(standsOut).slice(0, MAX_TEXTS).map(textOf);
  const typed = sentFields(request)
    .map(({ value }) => value.replace(/\s+/g, ' ').trim())
    .filter((value) => COMPLAINT.test(value))
    .slice(0, MAX_TEXTS);
  return texts.some((text) =>
    COMPLAINT.test(typed.reduce((rest, value) => rest.replaceAll(value, ''), text)),
  );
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
