import { complaintsIn } from '../../core/complaint.js';
import { readJson } from './json.js';
import type { Reading } from './page.js';

/** Reads what an app's action returned, once it is out of its framework's format. */
export function readReturned(returned: unknown): Reading {
  return {
    problems: complaintsIn(returned),
    text: readJson(typeof returned === 'object' && returned ? returned : [returned ?? null], true).text,
  };
}
