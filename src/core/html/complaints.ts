import type { AdapterRequest } from '../adapter.js';
import type { Page, Tag } from './scan.js';
import { sentFields } from './sent-fields.js';

/** How validation messages are worded. A form's own hints, such as "* required", are not among these. */
export const COMPLAINT =
  /\b((is|are) (required|missing|too \w+)|must (not )?(be|have)|(can(not|['’]t)|could(n['’]t| not)) \w+|already (exists|(been )?taken|in use)|invalid|error|failed|denied|went wrong)\b/i;
/** Bounds the work on a form with very many fields, and on a page that is red all over. */
const MAX_TEXTS = 100;

function standsOut({ attributes, hidden }: Tag): boolean {
  const isRed = /\b(red|rose)\b/.test(`${attributes.get('class')} ${attributes.get('style')}`);
  return !hidden && (isRed || attributes.get('role') === 'alert');
}

/** The texts that are red or announced. Tailwind's sites show errors so, with no class that names them. */
export function textsThatStandOut(
  { tags, textOf }: Page,
  where: (tag: Tag) => boolean = () => true,
): string[] {
  return tags.filter(standsOut).filter(where).slice(0, MAX_TEXTS).map(textOf);
}

/** Whether one of these texts complains in words. What the person typed does not count. */
export function anyComplains(request: AdapterRequest, texts: string[]): boolean {
  const typed = sentFields(request)
    .map(({ value }) => value.replace(/\s+/g, ' ').trim())
    .filter((value) => COMPLAINT.test(value))
    .slice(0, MAX_TEXTS);
  return texts.some((text) =>
    COMPLAINT.test(typed.reduce((rest, value) => rest.replaceAll(value, ''), text)),
  );
}
