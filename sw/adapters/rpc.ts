import type { AdapterRequest } from '../../src/core/adapter.js';
import { exactText } from '../../src/core/bytes.js';

/* What the adapters for GraphQL and tRPC have in common. */

/** A larger request is left to the usual rules. The files of an upload do not count. */
export const MAX_REQUEST_BYTES = 1e6;

export const NO_COPY = 'The server cannot be reached, and this device has no copy of the answer.';

/** A body as text, or `undefined` if it is too large or not UTF-8. */
export function textOf({ body = new ArrayBuffer(0) }: AdapterRequest): string | undefined {
  return body.byteLength > MAX_REQUEST_BYTES ? undefined : exactText(body);
}

/** Remembers what `parse` made of a request, as an adapter is asked about one several times. */
export function parsedOnce<T>(parse: (request: AdapterRequest) => T | undefined): typeof parse {
  const known = new WeakMap<AdapterRequest, T>();
  return (request) => {
    const parsed = known.get(request) ?? parse(request);
    if (parsed) known.set(request, parsed);
    return parsed;
  };
}

/** Whether a field or a procedure is named like a login or a logout, which must not be replayed behind a person's back. */
export function changesSession(name: string): boolean {
  const words = name.replace(/([a-z])([A-Z])/g, '$1_$2').toLowerCase();
  return /(^|[._/])(log|sign)_?(in|out)(_user|_with_.*)?$/.test(words);
}

/** 202 is how Holdfast's own client knows a receipt, and every other client takes it for a success. */
export function jsonReceipt(json: string): Response {
  return new Response(json, { status: 202, headers: { 'Content-Type': 'application/json' } });
}
