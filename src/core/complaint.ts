import type { Verdict } from './adapter.js';
import { isObject } from './config/check.js';

/* An app's action returns whatever its author likes. These are the shapes in which most of them say no. */

/** One sentence of a refusal. */
export interface Complaint {
  field?: string;
  text: string;
}

const ERRORS = /^(_?errors?|(field|form|server|validation)_?errors?|error_?(message|msg)s?)$/i;
/** These hold a reason only where something else says that the action failed. */
const REASONS = /^(messages?|msg|reason|detail|issues)$/i;
const OUTCOMES = ['success', 'ok', 'valid'];
const MAX_DEPTH = 8;

/** Form libraries such as Superforms return their state under `form`. */
function partsOf(returned: unknown): Record<string, unknown>[] {
  return isObject(returned) ? [returned, returned.form].filter(isObject) : [];
}

/** Empty lists and maps stand for "no errors". */
function holdsAnything(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || !value) return !!value;
  return depth > MAX_DEPTH || Object.values(value).some((inner) => holdsAnything(inner, depth + 1));
}

function isBadStatus(status: unknown): boolean {
  if (typeof status === 'number') return status >= 400 && status < 600;
  return typeof status === 'string' && /^(error|fail(ed|ure)?)$/i.test(status);
}

/** Judges what an action returned, where its framework saw nothing wrong. */
export function judgeReturned(returned: unknown): Verdict {
  const parts = partsOf(returned);
  const says = (outcome: boolean): boolean =>
    parts.some((part) => OUTCOMES.some((key) => part[key] === outcome));
  const hasErrors = parts.some((part) =>
    Object.entries(part).some(([key, value]) => ERRORS.test(key) && holdsAnything(value)),
  );
  if (hasErrors || says(false)) return says(true) ? 'in-doubt' : 'refused';
  // This may also be the state of the record that was saved.
  return parts.some(({ status, statusCode }) => [status, statusCode].some(isBadStatus))
    ? 'in-doubt'
    : 'applied';
}

function sentencesIn(value: unknown, field: string | undefined, depth: number): Complaint[] {
  if (typeof value === 'string') return value.trim() ? [{ field, text: value }] : [];
  if (depth > MAX_DEPTH) return [];
  if (Array.isArray(value)) return value.flatMap((item) => sentencesIn(item, field, depth + 1));
  if (!isObject(value)) return [];
  // An error object, or a validator's issue. Its other members are codes.
  const { message, path } = value;
  if (typeof message === 'string') {
    const named = Array.isArray(path) ? path.filter((step) => typeof step !== 'object').join('.') : '';
    return sentencesIn(message, named || field, depth + 1);
  }
  return Object.entries(value).flatMap(([key, inner]) => {
    const namesField = !ERRORS.test(key) && !/^(issues|properties|fields)$/.test(key);
    return sentencesIn(inner, namesField ? key : field, depth + 1);
  });
}

/** The reasons in what a refusing action returned, without the input that it gives back beside them. */
export function complaintsIn(returned: unknown): Complaint[] {
  if (!isObject(returned)) return sentencesIn(returned, undefined, 0);
  const under = (keys: RegExp): Complaint[] =>
    partsOf(returned)
      .flatMap((part) => Object.entries(part))
      .flatMap(([key, value]) => (keys.test(key) ? sentencesIn(value, undefined, 0) : []));
  const errors = under(ERRORS);
  // A contact form gives back a field called `message`, so it counts only where nothing is called an error.
  return errors.length ? errors : under(REASONS);
}
