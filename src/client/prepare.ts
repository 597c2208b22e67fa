import type { Sent } from './client-error.js';
import type { AnyOptions } from './options.js';
import { validate } from './validate.js';

const KEY = 'idempotency-key';
const TYPE = 'content-type';

/** The headers of a call, with a write's key among them. */
export function headersOf(
  method: string,
  url: URL,
  { headers: given = {}, as = 'json', idempotencyKey }: AnyOptions,
): Record<string, string> {
  const headers: Record<string, string> = as === 'json' ? { accept: 'application/json, */*;q=0.5' } : {};
  for (const [name, value] of Object.entries(given)) {
    if (value === null) delete headers[name];
    else headers[name] = `${value}`;
  }
  if (typeof idempotencyKey === 'string') headers[KEY] = idempotencyKey;
  // On another origin, the header can fail the CORS preflight.
  else if (!/GET|HEAD/.test(method) && (idempotencyKey ?? url.origin === (globalThis.origin ?? url.origin)))
    // crypto.randomUUID is missing from insecure pages.
    headers[KEY] ??= '00000000-0000-4000-8000-000000000000'.replace(/0/g, () =>
      ((crypto.getRandomValues(new Uint8Array(1))[0] as number) & 15).toString(16),
    );
  return headers;
}

/** A call's body as `fetch` takes it, after its schema has passed it. Sets the Content-Type in `headers`. */
export async function bodyOf(
  { body, bodySchema }: AnyOptions,
  headers: Record<string, string>,
  sent: Sent,
): Promise<BodyInit | undefined> {
  const value = bodySchema ? await validate(bodySchema, body, 'was not sent: its body is', sent) : body;
  // Only `fetch` knows the boundary.
  if (value instanceof FormData) delete headers[TYPE];
  if (
    value === undefined ||
    typeof value === 'string' ||
    ArrayBuffer.isView(value) ||
    [FormData, URLSearchParams, Blob, ArrayBuffer, ReadableStream].some((kind) => value instanceof kind)
  )
    return value as BodyInit | undefined;
  headers[TYPE] ??= 'application/json';
  return JSON.stringify(value);
}
