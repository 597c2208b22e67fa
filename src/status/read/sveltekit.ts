import { complaintsIn } from '../../core/complaint.js';
import { outcomeInJson, outcomeInPage } from '../../core/sveltekit-formats.js';
import { type Reading, readPage } from './page.js';
import { readReturned } from './returned.js';

/** Reads the answer to an enhanced form or a remote function. `undefined` for any other JSON. */
export function readSvelteKitJson(text: string): Reading | undefined {
  const outcome = outcomeInJson(text, 200);
  return outcome && 'returned' in outcome ? readReturned(outcome.returned) : undefined;
}

/** Reads the page that answers a plain form. What its action returned says more surely than its markup what is wrong. */
export function readSvelteKitPage(source: string, status: number): Reading {
  const page = readPage(source, status);
  const outcome = outcomeInPage(source, status);
  const problems = outcome && 'returned' in outcome ? complaintsIn(outcome.returned) : [];
  return problems.length ? { ...page, problems } : page;
}
