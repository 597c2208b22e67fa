import type { AnyOptions } from '../call/options.js';

const KEY = 'idempotency-key';
const TYPE = 'content-type';

/** The headers of a call, with a write's key among them. */
export function headersOf(
  method: string,
  url: URL,
  { headers: given, as = 'json', idempotencyKey }: AnyOptions,
): Record<string, string> {
  const headers: Record<string, string> = as === 'json' ? { accept: 'application/json, */*;q=0.5' } : {};
  for (const name in given) {
    if (given[name] === null) delete headers[name];
    else headers[name] = `${given[name]}`;
  }
  if (typeof idempotencyKey === 'string') headers[KEY] = idempotencyKey;
  // On another origin, the header can fail the CORS preflight.
  else if (!/GET|HEAD/.test(method) && (idempotencyKey ?? url.origin === (globalThis.origin ?? url.origin)))
    // crypto.randomUUID is missing from insecure pages.
    headers[KEY] ??= crypto.randomUUID?.() ?? crypto.getRandomValues(new Uint32Array(4)).join('-');
  return headers;
}

/** A call's body as `fetch` takes it. Sets the Content-Type in `headers`. */
export function bodyOf(value: unknown, headers: Record<string, string>): BodyInit {
  // Unlike `instanceof`, the tag also knows a value from another frame, and loads none of Node's lazy globals.
  const kind = (value as Record<symbol, string> | null)?.[Symbol.toStringTag];
  // Only `fetch` knows the boundary.
  if (kind === 'FormData') delete headers[TYPE];
  if (
    typeof value === 'string' ||
    ArrayBuffer.isView(value) ||
    /^(FormData|URLSearchParams|Blob|File|ArrayBuffer|ReadableStream)$/.test(`${kind}`)
  )
    return value as BodyInit;
  headers[TYPE] ??= 'application/json';
  return JSON.stringify(value);
}
