import type { ExportedWrite, WriteInfo } from '../../src/link/api/outbox.js';
import type { Write } from './rules/write.js';

function encode(body: ArrayBuffer): Pick<ExportedWrite, 'body' | 'encoding'> {
  try {
    return {
      body: new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(body),
      encoding: 'utf-8',
    };
  } catch {
    const bytes = new Uint8Array(body);
    let binary = '';
    for (let at = 0; at < bytes.length; at += 8192)
      binary += String.fromCharCode(...bytes.subarray(at, at + 8192));
    return { body: btoa(binary), encoding: 'base64' };
  }
}

/** A write as JSON, without its credentials. A damaged record's `body` may be anything. */
export function toExported(write: Write, info: WriteInfo, body: unknown): ExportedWrite {
  const { authorization: _secret, ...headers } = Object.fromEntries(write.headers);
  return { ...info, headers, ...(body instanceof ArrayBuffer && encode(body)) };
}
