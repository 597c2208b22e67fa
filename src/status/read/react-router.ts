import { readSingleFetch } from '../../core/single-fetch.js';
import type { Reading } from './page.js';
import { readReturned } from './returned.js';

/** Reads what an action returned or threw. `undefined` for an answer in any other format. */
export function readReactRouter(text: string): Reading | undefined {
  const result = readSingleFetch(text);
  if (!result) return undefined;
  if ('redirect' in result) return readReturned({ redirect: result.redirect });
  return readReturned(result.error ?? result.data);
}
