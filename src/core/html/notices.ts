import { closest, type Page, type Tag } from './scan.js';

/** What a page tells a person about the form that they sent, by the class names that frameworks use for it. */
export interface Notices {
  /** A mark that is only used for a form that failed validation. */
  invalid: boolean;
  /** Something is called an error. That may also be the page's own content. */
  error: boolean;
  /** A one-time message, as shown after a redirect, reports an error or warns. */
  flashedProblem: boolean;
  success: boolean;
}

/** Django, Rails, Bootstrap and Laravel, ASP.NET, MediaWiki. */
const INVALID =
  /^(errorlist|errornote|error_explanation|field_with_errors|is-invalid|has-error|validation-summary-errors|field-validation-error|mw-explainconflict)$/;
const ERROR = /(^|[-_])(errors?|errorbox|danger)($|[-_])/;
const WARNING = /(^|[-_])(warning|alert)$/;
const SUCCESS = /(^|[-_])success(box)?($|[-_])/;
const FLASH = /^(flash|messages$|messagelist$)/;
/** Style kits colour buttons and badges with the same words. */
const DECORATION = /^(btn|button|badge|label|bg|border|table|icon|progress|no)[-_]/;

function namesOf({ attributes }: Tag): string[] {
  const names = `${attributes.get('class') ?? ''} ${attributes.get('id') ?? ''}`.toLowerCase().split(/\s+/);
  return names.filter((name) => name && !DECORATION.test(name));
}

function isNamed(tag: Tag, pattern: RegExp): boolean {
  return namesOf(tag).some((name) => pattern.test(name));
}

function isFlash(tag: Tag): boolean {
  return !!closest(tag, (each) => isNamed(each, FLASH));
}

export function noticesIn({ tags, textOf }: Page): Notices {
  const shown = tags.filter(({ hidden, name }) => !hidden && !/^(a|button|html|body)$/.test(name));
  // A red asterisk beside a label says nothing.
  const saying = (pattern: RegExp): Tag[] =>
    shown.filter((tag) => isNamed(tag, pattern) && /[^*]/.test(textOf(tag)));
  const isField = ({ name }: Tag): boolean => /^(input|select|textarea)$/.test(name);
  const errors = saying(ERROR);
  const successes = saying(SUCCESS).filter((tag) => !isNamed(tag, /^text-/));

  return {
    invalid: shown.some(
      (tag) =>
        tag.attributes.get('aria-invalid') === 'true' ||
        (isNamed(tag, INVALID) && (isField(tag) || !!textOf(tag) || isNamed(tag, /^field_with/))),
    ),
    error: errors.length > 0,
    flashedProblem:
      errors.some((tag) => isFlash(tag) || isNamed(tag, /^alert-/)) ||
      saying(WARNING).some((tag) => isFlash(tag) && !isNamed(tag, /^alert-(info|notice|success)$/)),
    success: successes.length > 0,
  };
}
