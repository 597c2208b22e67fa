import { complaintsIn } from '../../core/complaint.js';
import { isObject } from '../../core/config/check.js';
import { parseJson } from './json.js';
import type { Reading } from './page.js';
import { readReturned } from './returned.js';

/** Reads what a server route's `createError` made. `undefined` for any other JSON. */
export function readNuxt(json: object): Reading | undefined {
  if (!isObject(json) || typeof json.statusCode !== 'number' || !('statusMessage' in json)) return undefined;
  const { message, statusMessage, data } = json;
  // `readValidatedBody` gives Zod's issues as JSON in the message.
  const issues = typeof message === 'string' && parseJson(message);
  const sources = [issues, isObject(data) || Array.isArray(data) ? data : undefined, message, statusMessage];
  const problems = sources.map(complaintsIn).find(({ length }) => length) ?? [];
  return { ...readReturned(json), problems };
}
