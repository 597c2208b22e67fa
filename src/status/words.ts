import { demand, fields, isObject, optional, text } from '../core/config/check.js';

/** A text for each plural category of the language. `{count}` stands for the number. */
export type Plural = Partial<Record<Intl.LDMLPluralRule, string>> & { other: string };

const ENGLISH = {
  title: 'Your connection and changes',
  offline: 'You are offline.',
  stalled: 'The connection has stalled.',
  waiting: { one: '{count} change is waiting to be sent.', other: '{count} changes are waiting to be sent.' },
  needsYou: { one: '{count} change needs you.', other: '{count} changes need you.' },
  signIn: 'Sign in again to continue.',
  signInButton: 'Sign in',
  allSent: 'Everything has been sent.',
  hide: 'Hide',
  show: 'Show details',
  offlineBadge: 'Offline',
  stalledBadge: 'Stalled',
  more: 'Show more',
  file: 'Your file of {time}',

  change: 'Your change of {time}',
  openPage: 'Open its page',
  rejected: 'The site did not accept this change.',
  forbidden: 'The site did not allow this change.',
  gone: 'What you changed could not be found. It may have been deleted.',
  conflict: 'This change clashes with what the site has now.',
  tooLarge: 'This change is too large for the site.',
  broken: 'The site had a problem, and may not have saved this change.',
  unconfirmed: 'The site did not confirm this change. It may or may not be saved.',
  network: 'Sending was cut off many times. This change may or may not be saved.',
  expired: 'This change waited too long, so it is no longer sent by itself.',
  dependency: 'This change builds on an earlier one that was not saved.',
  unreadable: 'This change was damaged on this device, and cannot be sent.',
  superseded: 'A later change to the same thing was saved instead.',
  notResumable: 'The site is not set up to take this file. It is still kept on this device.',
  unauthorized: 'You were signed out. Once you sign in, this change is sent by itself.',
  noOwner: 'This change was made while nobody was signed in. Send it if it is yours.',

  changedMeanwhile:
    'Someone else changed this before your change was sent. Which version do you want to keep?',
  changedBeforeDelete: 'You deleted this, but someone else has changed it. Do you still want to delete it?',
  mine: 'Yours',
  theirs: 'Theirs',
  either: 'Their change, which stays either way',
  empty: '(empty)',
  keepMine: 'Keep mine',
  keepTheirs: 'Keep theirs',
  deleteAnyway: 'Delete it anyway',

  answer: 'The site’s full answer',
  entered: 'What you entered',
  text: 'Text',
  copy: 'Copy',
  copied: 'Copied.',
  notCopied: 'Select the text to copy it.',
  download: 'Download {name}',
  unavailable: 'What you entered cannot be shown right now.',

  retry: 'Send again',
  discard: 'Discard',
  cancel: 'Cancel',
  askTwice: 'The site may have this change already. Sending it again could do it twice.',
  askOverwrite: 'Sending this again could undo the later change.',
  askDiscard: 'Discard this change? What you entered will be gone from this device.',
  confirmRetry: 'Yes, send again',
  confirmDiscard: 'Yes, discard',
  actionFailed: 'That did not work. Please try again.',
};

export type Word = keyof typeof ENGLISH;

/**
 * The element's texts. Any that are left out stay English.
 *
 * @example
 * const words: StatusWords = { hide: 'Ausblenden', waiting: { one: '1 wartet.', other: '{count} warten.' } };
 */
export type StatusWords = {
  [Name in Word]?: (typeof ENGLISH)[Name] extends string ? string : string | Plural;
};

/** The words of one language. */
export interface Voice {
  lang: string;
  say(word: Word, values?: { count?: number; time?: number; name?: string }): string;
}

function checkPlural(value: unknown, path: string): unknown {
  if (!isObject(value)) return text(value, path);
  const form = optional(text);
  return fields(value, path, { zero: form, one: form, two: form, few: form, many: form, other: text });
}

export function checkWords(value: unknown, path: string): StatusWords {
  const checks = Object.entries(ENGLISH).map(([word, english]) => [
    word,
    optional(isObject(english) ? checkPlural : text),
  ]);
  fields(value, path, Object.fromEntries(checks));
  return value as StatusWords;
}

/** Reads the JSON of the element's `words` attribute. */
export function parseWords(json: string): StatusWords {
  const path = '<holdfast-status>.words';
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    demand(json, path, false, 'JSON, with keys and strings in double quotes');
  }
  return checkWords(value, path);
}

/** Templates often write `pt_BR`, or nothing, and Intl throws at both. */
function usable(lang: string): string {
  try {
    return Intl.getCanonicalLocales(lang.replaceAll('_', '-'))[0] ?? 'en';
  } catch {
    return 'en';
  }
}

export function createVoice(words: StatusWords, pageLang: string): Voice {
  const isEnglish = !Object.keys(words).length && !/^en\b/.test(pageLang);
  const lang = isEnglish ? 'en' : usable(pageLang);
  return {
    lang,
    say(word, { count, time, name } = {}) {
      const given: string | Plural = words[word] ?? ENGLISH[word];
      const form = (plural: Plural): string =>
        plural[new Intl.PluralRules(words[word] ? lang : 'en').select(count ?? 0)] ?? plural.other;
      const values: Record<string, string | undefined> = {
        count: count?.toLocaleString(lang),
        time: time ? new Date(time).toLocaleString(lang, { dateStyle: 'medium', timeStyle: 'short' }) : '?',
        name,
      };
      return (typeof given === 'string' ? given : form(given)).replace(
        /\{(count|time|name)\}/g,
        (whole, key: string) => values[key] ?? whole,
      );
    },
  };
}
