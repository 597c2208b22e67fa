import { join } from '../../../../src/core/bytes.js';
import { printJson, textOf } from '../../../../src/core/exact-json.js';
import type { RecordId } from '../../../../src/core/records.js';
import { TEMPORARY_IDS } from '../../../../src/core/temporary-id.js';

export type RealIds = ReadonlyMap<string, RecordId | undefined>;

/** Where a temporary id stands alone in quotes, JSON must get a number if the real id is one. */
const MAYBE_QUOTED = /* @__PURE__ */ (() =>
  new RegExp(`(\\\\?")?(${TEMPORARY_IDS.source})("(?!\\s*:))?`, 'g'))();

/** One character for each byte, so that a place in the text is that place in the body, whatever the body holds. */
export function bytesAsText(body: ArrayBuffer | undefined): string {
  return new TextDecoder('latin1').decode(body);
}

/** Whether ids are looked for in a body of this `Content-Type`. */
export function mayNameRecords(type: string): boolean {
  return /json|form|graphql|^text\//i.test(type);
}

export function withRealIdsInUrl(url: string, realIds: RealIds): string {
  return url.replace(TEMPORARY_IDS, (id) => encodeURIComponent(textOf(realIds.get(id) ?? id)));
}

function spell(real: RecordId, type: string, open = '', close = ''): string {
  if (/urlencoded/i.test(type)) return open + encodeURIComponent(textOf(real)) + close;
  if (!/json|^text\/plain/i.test(type)) return open + textOf(real) + close;
  if (open === '"' && close) return printJson(real);
  return open + JSON.stringify(textOf(real)).slice(1, -1) + close;
}

/** Replaces the ids in JSON, a form or an upload of this `Content-Type`. All else stays byte for byte. */
export function withRealIdsInBody(body: ArrayBuffer, type: string, realIds: RealIds): ArrayBuffer {
  const parts: Uint8Array[] = [];
  let copied = 0;
  for (const { 0: found, 1: open, 2: id = '', 3: close, index } of bytesAsText(body).matchAll(MAYBE_QUOTED)) {
    const real = realIds.get(id);
    if (real === undefined) continue;
    parts.push(
      new Uint8Array(body, copied, index - copied),
      new TextEncoder().encode(spell(real, type, open, close)),
    );
    copied = index + found.length;
  }
  if (!parts.length) return body;
  parts.push(new Uint8Array(body, copied));
  return join(
    parts,
    parts.reduce((sum, { length }) => sum + length, 0),
  );
}
