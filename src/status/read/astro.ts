import { readDevalue } from '../../core/devalue.js';
import type { Reading } from './page.js';
import { readReturned } from './returned.js';

/** Reads the answer to a call of an Astro action. `undefined` for any other JSON. */
export function readAstro(json: object, type: string, text: string): Reading | undefined {
  if ('type' in json && /^AstroAction(Input)?Error$/.test(`${json.type}`)) return readReturned(json);
  try {
    return type.includes('+devalue') ? readReturned(readDevalue(text)) : undefined;
  } catch {
    return undefined;
  }
}
