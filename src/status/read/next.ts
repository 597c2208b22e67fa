import { appFields, type Entry, isForm, isPlainForm, parseArguments } from '../../core/next/call.js';
import { OPAQUE, outcomeInFlight, readNotation } from '../../core/next/flight.js';
import { outcomeInPage } from '../../core/next/page.js';
import { flatten } from './json.js';
import type { Reading } from './page.js';
import { readReturned } from './returned.js';

function withoutOpaque(value: unknown): unknown {
  const drop = (_key: string, inner: unknown): unknown => (inner === OPAQUE ? null : inner);
  return JSON.parse(JSON.stringify(value ?? null, drop));
}

/** Reads the answer to a server action. A production build does not say what was thrown. */
export function readFlight(text: string): Reading {
  const outcome = outcomeInFlight(text);
  return outcome && 'returned' in outcome
    ? readReturned(withoutOpaque(outcome.returned))
    : { problems: [], text: '' };
}

/** What the action of a form that was sent before hydration returned, if that holds a reason. */
export function problemsInNextPage(source: string): Reading['problems'] {
  const outcome = outcomeInPage(source);
  return outcome && 'returned' in outcome ? readReturned(outcome.returned).problems : [];
}

/** A list in plain text may be any app's, so only the notation that nobody would type is taken for React's. */
const SURELY_NOTATION = /^\$(undefined$|T$|\$|D\d{4}-|[BK]\d+$)/;

/** An action's arguments as entries. What React sends in place of nothing, or of a file, is left out. */
export function readArguments(list: unknown[]): Entry[] {
  return flatten(list.length === 1 ? list[0] : list).flatMap(([name, value]): Entry[] => {
    const text = SURELY_NOTATION.test(value) ? readNotation(value, () => undefined) : value;
    return typeof text === 'string' ? [[name, text]] : [];
  });
}

/** The entries of a multipart body without React's own. Those of any other form are left as they are. */
export function withoutReactFields(entries: Entry[]): Entry[] {
  if (isPlainForm(entries)) return appFields(entries);
  const list = parseArguments(entries.find(([name]) => name === '0')?.[1]);
  if (!list || !entries.every(([name]) => /^(_?\d+_|S?\d+$)/.test(name))) return entries;
  // Beside a form, the other arguments are its state and what the app has bound.
  return list.some(isForm) ? appFields(entries) : readArguments(list);
}
