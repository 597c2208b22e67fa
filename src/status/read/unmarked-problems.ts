import { COMPLAINT } from '../../core/html/complaints.js';
import { closest, type Tag } from '../../core/html/scan.js';
import { findTags, isUnseen, linesOf } from './html.js';

/** As in `class="error"`, `id="title-error"` and `class="text-red-600"`. */
const ERROR_NAME = /(^|[\s_-])(errors?|danger|destructive|red)($|[\s_-])/i;
/** A longer line is the page's content. */
const MAX_LINE = 200;
/** A red asterisk beside a label says nothing. */
const REQUIRED_MARK = '*';

const isForm = ({ name }: Tag): boolean => name === 'form';
const isTyped = ({ name }: Tag): boolean => name === 'textarea';
const isList = ({ name }: Tag): boolean => /^([uo]l|table)$/.test(name);

function isNamedError({ name, attributes }: Tag): boolean {
  return !/^(a|label)$/.test(name) && ERROR_NAME.test(`${attributes.get('class')} ${attributes.get('id')}`);
}

/** The lines of the outermost tags that pass the test, outside those that are left out. */
function linesWhere(main: Tag, test: (tag: Tag) => boolean, isLeftOut: (tag: Tag) => boolean): string[] {
  return findTags(main, (tag) => isLeftOut(tag) || test(tag))
    .filter((tag) => !isLeftOut(tag))
    .flatMap(linesOf)
    .filter((line) => line.length <= MAX_LINE && line !== REQUIRED_MARK);
}

/**
 * The reasons on a page that came with a refusing status, but whose markup follows no framework's convention. They are
 * what is named like an error, or else worded like one.
 */
export function unmarkedProblems(main: Tag): string[] {
  if (!findTags(main, isForm).length) return [];
  const named = linesWhere(main, (tag) => isNamedError(tag) && !findTags(tag, isForm).length, isUnseen);
  if (named.length) return named;
  const isText = ({ name, children }: Tag): boolean =>
    name === 'p' || children.every((child) => typeof child === 'string');
  // A list outside the form holds records, which may say anything.
  const isLeftOut = (tag: Tag): boolean =>
    isUnseen(tag) || isTyped(tag) || (isList(tag) && !closest(tag, isForm));
  return linesWhere(main, isText, isLeftOut).filter((line) => COMPLAINT.test(line));
}
