import { readBody } from '../../../src/core/bytes.js';
import type { Draft } from '../hooks.js';
import type { Edit } from './rules/edit.js';
import type { Version } from './rules/versions.js';

/** A larger record or body is neither kept, merged nor shown. Its ETag is still used. */
const MAX_TEXT_BYTES = 256_000;

/** The headers of a write that a read of the same record would not have. */
const OF_THE_WRITE = /^(content-|if-|idempotency-|x-[cx]srf)/;

function textOf(bytes: ArrayBuffer | undefined): string | undefined {
  try {
    const fits = bytes && bytes.byteLength <= MAX_TEXT_BYTES;
    return fits ? new TextDecoder('utf-8', { fatal: true }).decode(bytes) : undefined;
  } catch {
    return undefined;
  }
}

export function editOf(
  { method, headers }: { method: string; headers: HeadersInit },
  body: Draft['body'],
): Edit {
  return { method, type: new Headers(headers).get('content-type') ?? '', text: textOf(body) };
}

export const etagOf = (headers: HeadersInit): string | undefined =>
  new Headers(headers).get('etag') ?? undefined;

export async function versionOf(response: Response): Promise<Version> {
  return { etag: etagOf(response.headers), record: textOf(await readBody(response, MAX_TEXT_BYTES)) };
}

/** The GET of the record that `edit` changes. */
export function readOf({ url, headers, credentials }: Request, init?: RequestInit): Request {
  const shared = [...headers].filter(([name]) => !OF_THE_WRITE.test(name));
  return new Request(url, { ...init, headers: shared, credentials });
}
