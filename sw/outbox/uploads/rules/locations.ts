import { join } from '../../../../src/core/bytes.js';
import { bytesAsText } from '../../records/rules/real-ids.js';

/** The `Location` of an upload's receipt, and that which the server gave in the end. */
export type Locations = [temporary: string, real: string];

/** It has the shape that most servers give the real one, so an app that takes its last segment gets a temporary id. */
export function temporaryLocation(endpoint: string, temporaryId: string): string {
  const { origin, pathname } = new URL(endpoint);
  return `${origin}${pathname.replace(/\/$/, '')}/${temporaryId}`;
}

export function idIn(location: string): string {
  const segment = new URL(location).pathname.split('/').findLast(Boolean) ?? '';
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

/** A URL stands in text as it is, or percent-encoded, as in a query or a form. */
function spellings([temporary, real]: Locations): Locations[] {
  return [
    [temporary, real],
    [encodeURIComponent(temporary), encodeURIComponent(real)],
  ];
}

/** Only the query changes: a request keeps its origin, which its lane and its credentials go by. */
export function withRealLocationInUrl(url: string, locations: Locations): string {
  return url.replace(/\?.*/, (query) =>
    spellings(locations).reduce((text, [from, to]) => text.replaceAll(from, () => to), query),
  );
}

function replaceInBytes(body: ArrayBuffer, [from, to]: Locations): ArrayBuffer {
  const between = bytesAsText(body).split(from);
  if (between.length === 1) return body;
  const replacement = new TextEncoder().encode(to);
  let at = 0;
  const parts = between.flatMap(({ length }) => {
    const kept = new Uint8Array(body, at, length);
    at += length + from.length;
    return [kept, replacement];
  });
  return join(
    parts.slice(0, -1),
    body.byteLength + (between.length - 1) * (replacement.length - from.length),
  );
}

/** All else stays byte for byte. */
export function withRealLocationInBody(body: ArrayBuffer, locations: Locations): ArrayBuffer {
  return spellings(locations).reduce(replaceInBytes, body);
}
