import type { AdapterRequest } from '../adapter.js';
import { isObject } from '../config/check.js';
import { isJsonLike } from '../content-type.js';
import { type FormField, formFields } from '../form-fields.js';

/** The text fields of a form, also where a script sends them as one JSON object, as htmx's json-enc does. */
export function sentFields(request: AdapterRequest): Pick<FormField, 'name' | 'value'>[] {
  if (!isJsonLike(request)) return formFields(request);
  try {
    const json: unknown = JSON.parse(new TextDecoder().decode(request.body));
    const entries = isObject(json) ? Object.entries(json) : [];
    return entries.flatMap(([name, value]) => (typeof value === 'string' ? [{ name, value }] : []));
  } catch {
    return [];
  }
}
