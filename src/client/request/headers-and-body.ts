import type { AnyOptions } from '../call/options.js';

const IDEMPOTENCY_KEY = 'idempotency-key';
const CONTENT_TYPE = 'content-type';

function randomKey(): string {
  // crypto.randomUUID is missing from insecure pages.
  return crypto.randomUUID?.() ?? crypto.getRandomValues(new Uint32Array(4)).join('-');
}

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
  const isWrite = method !== 'GET' && method !== 'HEAD';
  // On another origin, the header can fail the CORS preflight. Node has no origin, and no preflight.
  const isSameOrigin = url.origin === (globalThis.origin ?? url.origin);
  const isQuoted = idempotencyKey === 'quoted';
  if (typeof idempotencyKey === 'string' && !isQuoted) headers[IDEMPOTENCY_KEY] = idempotencyKey;
  else if (isWrite && (idempotencyKey ?? isSameOrigin))
    headers[IDEMPOTENCY_KEY] ??= isQuoted ? `"${randomKey()}"` : randomKey();
  return headers;
}

/** A call's body as `fetch` takes it. Sets the Content-Type in `headers`. */
export function bodyOf(value: unknown, headers: Record<string, string>): BodyInit {
  // Unlike `instanceof`, the tag also knows a value from another frame, and loads none of Node's lazy globals.
  const kind = (value as Record<symbol, string> | null)?.[Symbol.toStringTag];
  // Only `fetch` knows the boundary.
  if (kind === 'FormData') delete headers[CONTENT_TYPE];
  if (
    typeof value === 'string' ||
    ArrayBuffer.isView(value) ||
    /^(FormData|URLSearchParams|Blob|File|ArrayBuffer|ReadableStream)$/.test(`${kind}`)
  )
    return value as BodyInit;
  headers[CONTENT_TYPE] ??= 'application/json';
  return JSON.stringify(value);
}
