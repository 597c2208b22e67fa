import { parseHttpDate } from './date.js';
import { type Directives, deltaMs, directivesOf, tokensOf } from './directives.js';

/** What a response's headers say about its age, worked out once when it arrives. */
export interface Freshness {
  receivedAt: number;
  /** How old it was on arrival. */
  initialAgeMs: number;
  /** The lifetime that the server gave, if it gave one. */
  lifetimeMs: number | undefined;
  /** A tenth of the time since its last change (RFC 9111 section 4.2.2). */
  heuristicMs: number;
  directives: Directives;
}

/** RFC 9111 sections 4.2.1 and 4.2.3. A lifetime that cannot be read means "stale". */
export function freshnessOf(headers: Headers, sentAt: number, receivedAt: number): Freshness {
  const time = (name: string): number | undefined => parseHttpDate(headers.get(name), receivedAt);
  const directives = directivesOf(headers);
  const date = time('date') ?? receivedAt;
  // Date has whole seconds only, so the fraction of the arrival time is not age.
  const apparentAgeMs = receivedAt - (receivedAt % 1000) - date;
  const statedAgeMs = deltaMs(tokensOf(headers.get('age'))[0]) ?? 0;

  let lifetimeMs: number | undefined;
  if ('no-cache' in directives) lifetimeMs = 0;
  else if ('max-age' in directives) lifetimeMs = deltaMs(directives['max-age']) ?? 0;
  else if (headers.has('expires')) lifetimeMs = Math.max(0, (time('expires') ?? date) - date);

  return {
    receivedAt,
    initialAgeMs: Math.max(0, apparentAgeMs, statedAgeMs + receivedAt - sentAt),
    lifetimeMs,
    heuristicMs: Math.max(0, date - (time('last-modified') ?? date)) / 10,
    directives,
  };
}
