import { readDurationMs, readNumber, readTimeMs } from './header-values.js';
import type { Quota } from './quota.js';

/** A separator, an optional key, and a string, byte sequence, token or number (RFC 9651 §3). */
const ITEM = /(;\s*)?(?:([\w-]+)=)?(?:"((?:\\.|[^"\\])*)"|(:[^:]*:|[^\s,;()"=]+))/g;

/**
 * Reads the IETF `RateLimit` and `RateLimit-Policy` fields in the syntax of any draft: a list of names or
 * numbers with parameters, or a dictionary. One lenient scan covers them all.
 */
export function readQuotaField(field: string | null, serverNow: number): Quota[] {
  const members: Map<string, string>[] = [];
  for (const [, isParameter, key, quoted, token = ''] of (field ?? '').slice(0, 4096).matchAll(ITEM)) {
    if (isParameter && !key) continue;
    const name = key?.toLowerCase() ?? (readNumber(token) === undefined ? 'name' : 'limit');
    if (!key || (members.at(-1)?.has(name) ?? true)) members.push(new Map());
    members.at(-1)?.set(name, quoted?.replace(/\\(.)/g, '$1') ?? token);
  }
  return members.map((member) => {
    const get = (...keys: string[]): string | undefined => keys.map((key) => member.get(key)).find(Boolean);
    // Draft 12 writes `a` and `w` for what draft 10 calls `r` and `t`.
    const isDraft12 = member.has('a');
    return {
      name: get('name'),
      limit: readNumber(get('q', 'limit', 'l')),
      remaining: readNumber(get('r', 'a', 'remaining')),
      resetMs: readTimeMs(get(isDraft12 ? 'w' : 't', 'reset') ?? null, serverNow),
      windowMs: (!isDraft12 && readDurationMs(get('w', 'window'))) || undefined,
      unit: get('qu')?.replace(/^requests?$/, '') || undefined,
    };
  });
}
