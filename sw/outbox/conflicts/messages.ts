import { readBody } from '../../../src/core/bytes.js';
import type { Draft } from '../hooks.js';
import type { Edit } from './rules/edit.js';
import type { Version } from './rules/versions.js';

/** A larger record or body is neither kept, merged nor shown. Its ETag is still used. */
const MAX_TEXT_BYTES = 256_000;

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
